import { show } from "../../core/check.ts";
import { columnsNamed } from "./column-names.ts";
import type { Draft } from "./draft.ts";
import { arePlaceholders, countsRows, firstFullRow } from "./header.ts";
import type { Row } from "./rows.ts";
import type { Table } from "./table.ts";
import { looksLikeNumber, looksLikeWeight } from "./weights.ts";

/** No link list without a header has more columns of numbers than this. */
const WIDEST_LINK_LIST = 12;
const BOOLEANS = new Map([["TRUE", 1], ["True", 1], ["FALSE", 0], ["False", 0]]);
const TARGETS_IN_ROWS = /^(?:target|to\b)|rows?\W*(?:are\W*)?target|col\w*\W*(?:are\W*)?(?:regulator|source)/i;

/** Whether a table without a link list's header is a labelled matrix. It refuses a square of bare numbers. */
export function isMatrix(table: Table): boolean {
  const [top, ...body] = rowsOf(table);
  if (body.length === 0) return false;
  const entries = body.slice(0, 50).flatMap(({ cells }) => cells.slice(1, 200));
  const shareOfWeights = entries.filter(isEntry).length / entries.length;
  const isShort = top.cells.length === body[0].cells.length - 1;
  if (!isShort && top.cells.every(looksLikeNumber)) {
    return shareOfWeights === 1 && refuseBareSquare(table, [top, ...body]);
  }

  const labels = body.map(({ cells }) => cells[0]), columns = new Set(top.cells.slice(isShort ? 0 : 1));
  const hasNoCorner = isShort || top.cells[0] === "";
  // R and pandas number the rows and columns of a link list too.
  const isNarrow = columns.size < body.length && columns.size <= WIDEST_LINK_LIST;
  if (hasNoCorner && isNarrow && arePlaceholders([...columns]) && countsRows(body)) return false;
  // With a weight in it, the top row may be the first link of a list without a header.
  if (!hasNoCorner && [...columns].some(looksLikeWeight) && (shareOfWeights < 1 || looksLikeNumber(top.cells[0]))) {
    return false;
  }
  const shared = new Set(labels).intersection(columns).size;
  if (2 * shared > Math.min(labels.length, columns.size)) return shareOfWeights > 0.7;
  return shareOfWeights === 1 && !labels.some(looksLikeNumber) && (hasNoCorner || shared > 0);
}

/** Reads an adjacency matrix, row → column. Rows and columns may each have labels, and need not have the same ones. */
export async function readMatrix(draft: Draft, table: Table): Promise<void> {
  const { file, weights } = draft;
  const [top, next] = rowsOf(table);
  if (!top) return;
  table.noteTitle(top.line);
  const { hasHeader, hasRowLabels, hasCorner, labels } = findLabels(table, top, next), skip = Number(hasRowLabels);
  if (hasCorner) checkOrientation(table, top);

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
      const weight = cell === "0" || cell === "" ? 0 : BOOLEANS.get(cell) ?? weights.weight(cell, line);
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

interface Labels {
  hasHeader: boolean;
  hasRowLabels: boolean;
  hasCorner: boolean;
  /** A cell of the top row for each column. */
  labels: string[];
}

function findLabels(table: Table, top: Row, next?: Row): Labels {
  const filled = top.cells.slice(0, top.cells.findLastIndex(Boolean) + 1);
  // R leaves out the corner.
  const isShort = next !== undefined && next.cells.length > top.cells.length && next.cells.at(-1) !== "";
  const hasHeader = table.file.options.header ?? (isShort || !filled.every(looksLikeNumber));
  const isSquareWithCorner = rowsOf(table).length === filled.length;
  const hasRowLabels = hasHeader &&
    (isShort || filled[0] === "" || !next || !isEntry(next.cells[0]) || isSquareWithCorner);
  const hasCorner = hasRowLabels && !isShort;
  const labels = filled.slice(Number(hasCorner));
  // R calls the rows of a matrix without labels 1, 2, … and its columns V1, V2, ….
  const isBare = hasRowLabels && labels[0] === "V1" && next?.cells[0] === "1" && arePlaceholders(labels);
  return { hasHeader, hasRowLabels, hasCorner, labels: isBare ? labels.map((label) => label.slice(1)) : labels };
}

function rowsOf(table: Table): Row[] {
  return table.sample.slice(table.sample.indexOf(firstFullRow(table)!));
}

function isEntry(cell: string): boolean {
  return cell === "" || BOOLEANS.has(cell) || looksLikeWeight(cell);
}

/** Three links between numbered nodes also make a square, so a small one is in doubt only by its values. */
function refuseBareSquare({ file }: Table, rows: Row[]): false {
  const width = rows[0].cells.length;
  const isNode = (cell: string) => /^\d+$/.test(cell);
  const smallDoubt = rows.some(({ cells }) => !cells.slice(0, 2).every(isNode)) ||
    (width === 3 && rows.every(({ cells }) => cells.every((cell) => Math.abs(Number(cell)) <= 1)));
  // pandas numbers the columns of a matrix that has no labels.
  const isNumbered = width > 3 && rows[0].cells.every((cell, at) => cell === String(at));
  const isSquare = rows.length === width ? width > 3 || smallDoubt : isNumbered && rows.length === width + 1;
  if (width <= WIDEST_LINK_LIST && !isSquare) return false;
  const fix = `Say which, with \`format: "links"\`, or \`format: "matrix"\`${isNumbered ? " and `header: true`" : ""}.`;
  return file.fail(rows[0].line, "These numbers may be a matrix without labels, or a link list.", fix);
}

/** A pivot table has its rows' role in the corner. "gene" says so only where the columns are not the same genes. */
function checkOrientation(table: Table, { cells: [corner, ...columns], line }: Row): void {
  const { file } = table, labels = new Set(columns);
  const namesTargets = TARGETS_IN_ROWS.test(corner) || columnsNamed([corner], "target").length > 0 ||
    (columnsNamed([corner], "eitherEnd").length > 0 &&
      rowsOf(table).slice(1).some(({ cells }) => !labels.has(cells[0])));
  if (file.options.transpose !== undefined || !namesTargets) return;
  const fix = "Use `transpose: true` if the columns act on the rows, and `transpose: false` if not.";
  file.fail(line, `The corner ${show(corner)} suggests that the rows are the targets.`, fix);
}

/** R rewrites column labels, as miR-200 to miR.200 and 7 to X7, which would split those nodes in two. */
function compareLabels({ file, names }: Draft, rows: Set<number>, columns: Set<number>): void {
  const [onlyRows, onlyColumns] = [rows.difference(columns), columns.difference(rows)]
    .map((nodes) => Array.from(nodes, (node) => names[node]));
  if (onlyRows.length + onlyColumns.length === 0) return;
  const total = [...onlyRows, ...onlyColumns].find((name) => /^(?:(?:grand )?totals?|sum|all):?$/i.test(name));
  if (total) file.fail(undefined, `The row or column ${show(total)} seems to hold totals.`, "Remove or rename it.");
  const bare = (name: string) => name.replace(/^X(?=\d)|[^\p{L}\p{N}]/gu, "").toLowerCase();
  const columnByBare = new Map(onlyColumns.map((name) => [bare(name), name]));
  const split = onlyRows.find((name) => columnByBare.has(bare(name)));
  if (split !== undefined && rows.size === columns.size) {
    const problem = `The row ${show(split)} and the column ${show(columnByBare.get(bare(split)))} seem to be one node.`;
    file.fail(undefined, problem, "Spell them alike, or use `mergeCase: true` if only the case differs.");
  }
  const example = show(onlyRows[0] ?? onlyColumns[0]);
  file.notice(`Labels that only a row or only a column has: ${onlyRows.length + onlyColumns.length} (${example}).`);
}
