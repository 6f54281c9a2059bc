import { show } from "../../core/check.ts";
import type { Draft } from "./draft.ts";
import {
  checkHeaderIsClear,
  chosenNames,
  findHeader,
  firstFullRow,
  type Layout,
  layOut,
  linkHeaderTest,
} from "./header.ts";
import { type LinkPlaces, placeColumns } from "./link-columns.ts";
import { type Row, SPACES } from "./rows.ts";
import type { Table } from "./table.ts";
import type { Remark } from "./text-file.ts";
import { looksLikeWeight, UNKNOWN } from "./weights.ts";

const RACIPE_CODES = new Map([["1", 1], ["2", -1]]);
const YES_OR_NO = new Map([["1", 1], ["true", 1], ["0", 0], ["false", 0]]);

const HEADER_AGAIN: Remark = (where) => `Rows that repeat the header were skipped: ${where}.`;
const LONE_NODE: Remark = (where) => `Rows with a source and nothing else add a node and no link: ${where}.`;

/** Reads a row for each link. In RACIPE's .topo, the sign is 1 for activation and 2 for inhibition. */
export async function readLinkList(draft: Draft, table: Table, isTopo: boolean): Promise<void> {
  const { file } = draft;
  const layout = layOut(table, chooseHeader(table)), { header, names } = layout;
  if (file.options.header === undefined) checkHeaderIsClear(layout);
  const places = placeColumns(layout, draft.weights, isTopo);
  const [needed, width] = widthsOf(layout, places);
  const weightOf = weightReader(draft, layout, places);

  await table.forEach(layout.firstLine, (row) => {
    const { cells, line } = row;
    if (cells[0] === header?.cells[0] && cells.join() === header.cells.join() && names.length > 1) {
      return file.tally(HEADER_AGAIN, line);
    }
    table.checkWidth(row, needed, width);
    if (cells.length > names.length && header && splitsNumber(table, cells, places.weight)) {
      file.fail(line, "The weight seems to be split at a decimal comma.", "Put it in quotes, or write a point.");
    }
    const source = draft.nodeInCell(cells[places.source], line);
    if (cells[places.target] === "" && cells.filter(Boolean).length === 1) return file.tally(LONE_NODE, line);
    const target = draft.nodeInCell(cells[places.target], line);
    const undirected = places.direction !== undefined && /^un/i.test(cells[places.direction]);
    draft.link(source, target, weightOf(row), line, undirected);
  }, header);
}

function chooseHeader(table: Table): Row | undefined {
  const { options } = table.file;
  if (options.header === false) return undefined;
  const found = findHeader(table, linkHeaderTest(options)), first = firstFullRow(table);
  if (found || options.header || chosenNames(options.columns ?? {}).length > 0) return found ?? first;

  // Text above a column of weights is a header, though one whose names tell nothing.
  const column = (typeof options.columns?.weight === "number" ? options.columns.weight : 3) - 1;
  const [top, next] = [first, first && table.sample[table.sample.indexOf(first) + 1]].map((row) => row?.cells[column]);
  if (!top || !next || looksLikeWeight(top) || !looksLikeWeight(next) || options.signs) return undefined;
  table.file.fail(
    first!.line,
    `${show(first!.cells.join(" "))} looks like a header, but does not say which column is the source and the target.`,
    "Use `header: true` if they are source, target and weight in that order, or name them with `columns`. " +
      'For a link, use `header: false`, and for a matrix, `format: "matrix"`.',
  );
}

/** The fewest and the most cells of a row. Spaces cannot show an empty cell, and only tabs never occur within one. */
function widthsOf({ table, names, body }: Layout, places: LinkPlaces): [number, number] {
  const { source, target, weight = 0, sign = 0, direction = 0, flags = [] } = places;
  const needed = Math.max(source, target, weight, sign, direction, ...flags) + 1;
  if (names.length > 0) return [table.delimiter === SPACES ? names.length : needed, names.findLastIndex(Boolean) + 1];
  if (table.delimiter === "\t") return [needed, needed > 2 || table.file.options.columns ? Infinity : 2];
  const width = Math.max(needed, body[0]?.cells.length ?? 0);
  return [Math.max(needed, (body[0]?.cells.findLastIndex(Boolean) ?? 0) + 1), width];
}

/** If the row's last cell is empty, a decimal comma adds no filled cell past the header. */
function splitsNumber({ delimiter }: Table, cells: string[], weight?: number): boolean {
  return delimiter === "," && weight !== undefined && /^-?\d+,\d+$/.test(`${cells[weight]},${cells[weight + 1]}`);
}

function weightReader(draft: Draft, { header }: Layout, places: LinkPlaces): (row: Row) => number {
  const { file, weights } = draft, { weight, sign, flags, isRacipe } = places;
  const hint = header ? "" : ' If this is not the weight column, set `columns`, or `format: "sif"`.';
  const coded = (codes: Map<string, number>, meaning: string, cell: string, line: number) =>
    weights.own(cell) ?? codes.get(cell.toLowerCase().replace(/\.0+$/, "")) ??
      file.fail(line, `${show(cell)} is not ${meaning}.`, `Correct it, or use \`signs: { ${show(cell)}: 1 }\`.`);

  if (flags) {
    return ({ cells, line }) =>
      coded(YES_OR_NO, "true or false", cells[flags[0]], line) -
        coded(YES_OR_NO, "true or false", cells[flags[1]], line) || UNKNOWN;
  }
  if (sign === undefined) {
    return ({ cells, line }) => weight === undefined ? 1 : weights.weight(cells[weight], line, hint);
  }
  return ({ cells, line }) => {
    const signed = isRacipe
      ? coded(RACIPE_CODES, "1 (activation) or 2 (inhibition)", cells[sign], line)
      : weights.weight(cells[sign], line);
    return weight === undefined ? signed : weights.withSign(weights.weight(cells[weight], line), signed, line);
  };
}
