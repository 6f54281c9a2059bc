import { show } from "../../core/check.ts";
import type { Draft } from "./draft.ts";
import { countsRows, firstFullRow } from "./header.ts";
import type { Row } from "./rows.ts";
import type { Table } from "./table.ts";
import { looksLikeNumber, looksLikeWeight } from "./weights.ts";

/** No link list without a header has more columns of numbers than this. */
const WIDEST_LINK_LIST = 12;
const TARGETS_IN_ROWS = /^(?:target|to\b)|rows?\W*(?:are\W*)?target|col\w*\W*(?:are\W*)?(?:regulator|source)/i;

/** Whether a table without a link list's header is a labelled matrix. It refuses a square of bare numbers. */
export function isMatrix(table: Table): boolean {
  const [top, ...body] = rowsOf(table);
  if (body.length === 0 || !body.slice(0, 50).every(({ cells }) => cells.slice(1, 200).every(isEntry))) return false;
  const width = body[0].cells.length, labels = body.map(({ cells }) => cells[0]);
  const isShort = top.cells.length === width - 1;
  if (!isShort && top.cells.every(looksLikeNumber)) return refuseBareSquare(table, [top, ...body]);

  const columns = new Set(top.cells.slice(isShort ? 0 : 1));
  if (new Set(labels).size < labels.length && [...columns].some(looksLikeNumber)) return false;
  if (2 * labels.filter((label) => columns.has(label)).length > Math.min(labels.length, columns.size)) return true;
  const isNamed = ![...columns].some(looksLikeWeight) && !labels.some(looksLikeNumber);
  return (isNamed && columns.size > 1) || (top.cells[0] === "" && !countsRows(body));
}

/** Reads an adjacency matrix, row → column. Rows and columns may each have labels, and need not have the same ones. */
export async function readMatrix(draft: Draft, table: Table): Promise<void> {
  const { file, weights } = draft;
  const [top, next] = rowsOf(table);
  if (!top) return;
  table.noteTitle(top.line);
  const filled = top.cells.slice(0, top.cells.findLastIndex(Boolean) + 1);
  const isShort = next !== undefined && next.cells.length > top.cells.length && next.cells.at(-1) !== "";
  const hasHeader = file.options.header ?? (isShort || !filled.every(looksLikeNumber));
  const hasRowLabels = hasHeader && (isShort || filled[0] === "" || !isEntry(next?.cells[0] ?? "x") ||
    table.sample.at(-1) === rowsOf(table)[filled.length - 1]);
  const labels = filled.slice(hasRowLabels && !isShort ? 1 : 0), skip = Number(hasRowLabels);
  if (hasRowLabels && !isShort) checkOrientation(draft, top);

  if (!hasHeader) draft.numberNodes(labels.length, top.line);
  const columns = labels.map((label, at) => hasHeader ? draft.nodeInCell(label, top.line) : at);
  const columnSet = new Set(columns), rows = new Set<number>();
  if (columnSet.size < columns.length) {
    const twice = labels[columns.findIndex((node, at) => node !== at)];
    file.fail(top.line, `Two columns are labelled ${show(twice)}.`, "Give each its own label.");
  }
  await table.forEach(top.line + Number(hasHeader), (row) => {
    const { cells, line } = row;
    table.checkWidth(row, skip + columns.length, skip + columns.length);
    const source = hasRowLabels ? draft.nodeInCell(cells[0], line) : columns[rows.size] ?? refuseShape(line);
    if (rows.has(source)) file.fail(line, `Two rows are labelled ${show(cells[0])}.`, "Give each its own label.");
    rows.add(source);
    for (let at = 0; at < columns.length; at++) {
      const cell = cells[skip + at];
      const weight = cell === "0" || cell === "" ? 0 : weights.weight(cell, line);
      if (weight !== 0) draft.link(source, columns[at], weight, line);
    }
  });
  if (!hasRowLabels && rows.size < columns.length) refuseShape(undefined);
  draft.listed = [...draft.names.keys()];
  compareLabels(draft, rows, columnSet);

  function refuseShape(line: number | undefined): never {
    const problem = `The matrix has ${columns.length} columns, another number of rows, and no row labels.`;
    return file.fail(line, problem, "Make it square, or label its rows and columns.");
  }
}

function rowsOf(table: Table): Row[] {
  return table.sample.slice(table.sample.indexOf(firstFullRow(table)!));
}

function isEntry(cell: string): boolean {
  return cell === "" || looksLikeWeight(cell);
}

/** Three links between numbered nodes also make a square, so a small one is in doubt only by its values. */
function refuseBareSquare({ file }: Table, rows: Row[]): false {
  const width = rows[0].cells.length;
  const isNode = (cell: string) => /^\d+$/.test(cell);
  const smallDoubt = rows.some(({ cells }) => !cells.slice(0, 2).every(isNode)) ||
    (width === 3 && rows.every(({ cells }) => cells.every((cell) => Math.abs(Number(cell)) <= 1)));
  if (width <= WIDEST_LINK_LIST && (rows.length !== width || (width <= 3 && !smallDoubt))) return false;
  const fix = 'Say which, with `format: "matrix"` or `format: "links"`.';
  return file.fail(rows[0].line, "These numbers may be a matrix without labels, or a link list.", fix);
}

function checkOrientation({ file }: Draft, { cells: [corner], line }: Row): void {
  if (file.options.transpose !== undefined || !TARGETS_IN_ROWS.test(corner)) return;
  const fix = "Use `transpose: true` if the columns act on the rows, and `transpose: false` if not.";
  file.fail(line, `The corner ${show(corner)} suggests that the rows are the targets.`, fix);
}

/** R rewrites column labels, as miR-200 to miR.200 and 7 to X7, which would split those nodes in two. */
function compareLabels({ file, names }: Draft, rows: Set<number>, columns: Set<number>): void {
  const [onlyRows, onlyColumns] = [rows.difference(columns), columns.difference(rows)]
    .map((nodes) => Array.from(nodes, (node) => names[node]));
  if (onlyRows.length + onlyColumns.length === 0) return;
  const bare = (name: string) => name.replace(/^X(?=\d)|[^\p{L}\p{N}]/gu, "");
  const columnByBare = new Map(onlyColumns.map((name) => [bare(name), name]));
  const split = onlyRows.find((name) => columnByBare.has(bare(name)));
  if (split !== undefined && file.options.format === undefined) {
    const problem = `The row ${show(split)} and the column ${show(columnByBare.get(bare(split)))} may be one node.`;
    file.fail(undefined, problem, 'Spell them alike, or keep them apart with `format: "matrix"`.');
  }
  const example = show(onlyRows[0] ?? onlyColumns[0]);
  file.notice(`Labels that only a row or only a column has: ${onlyRows.length + onlyColumns.length} (${example}).`);
}
