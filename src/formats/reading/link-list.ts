import { show } from "../../core/check.ts";
import type { Draft } from "./draft.ts";
import {
  checkHeaderIsClear,
  chosenNames,
  findHeader,
  firstFullRow,
  isOneShort,
  type Layout,
  layOut,
  linkHeaderTest,
} from "./header.ts";
import { type LinkPlaces, placeColumns } from "./link-columns.ts";
import { type Row, SPACES } from "./rows.ts";
import { hiddenSigns } from "./signs.ts";
import type { Table } from "./table.ts";
import type { Remark } from "./text-file.ts";
import { looksLikeWeight } from "./weights.ts";

/** How the comments of SNAP and KONECT call a graph undirected. */
const UNDIRECTED_GRAPH = /^\s*(?:#\s*undirected graph\b|%\s*sym\s)/i;

const HEADER_AGAIN: Remark = (where) => `Rows that repeat the header were skipped: ${where}.`;
const LONE_NODE: Remark = (where) => `Rows with a source and nothing else add a node and no link: ${where}.`;

/** Reads a row for each link. In RACIPE's .topo, the sign is 1 for activation and 2 for inhibition. */
export async function readLinkList(draft: Draft, table: Table, isTopo: boolean): Promise<void> {
  const { file } = draft;
  const layout = layOut(table, chooseHeader(table)), { header, names } = layout;
  if (file.options.header === undefined) checkHeaderIsClear(layout);
  if (isOneShort(names, layout.body)) {
    const fix = "If the first cell names the row, number the columns, as in `columns: { source: 2, target: 3 }`. " +
      "If not, complete the header, or put quotes round numbers with a decimal comma.";
    file.fail(layout.body[0].line, `The rows have ${names.length + 1} cells where ${names.length} are expected.`, fix);
  }
  const places = placeColumns(layout, draft.weights, isTopo);
  const [needed, width] = widthsOf(layout, places);
  const weightOf = weightReader(draft, layout, places), watchSigns = signWatcher(draft, layout, places);
  const isUndirected = (await file.head()).slice(0, 10).some((text) => UNDIRECTED_GRAPH.test(text));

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
    const undirected = places.direction === undefined ? isUndirected : /^(?:un|false|0)/i.test(cells[places.direction]);
    watchSigns(row);
    draft.link(source, target, weightOf(row), line, undirected);
  }, { header, preview: (rows) => draft.expect(rows, places.source, places.target) });
}

function chooseHeader(table: Table): Row | undefined {
  const { options } = table.file;
  if (options.header === false) return undefined;
  const found = findHeader(table, linkHeaderTest(options)), first = firstFullRow(table);
  if (found || options.header || chosenNames(options.columns ?? {}).length > 0) return found ?? first;

  if (!first) return undefined;
  if (first.cells.includes("shared interaction")) {
    table.file.fail(
      first.line,
      "Cytoscape's edge table has no source and target.",
      "Export the network as GraphML or SIF.",
    );
  }

  // Text above a column of weights is a header, though one whose names tell nothing. So is a row with no corner.
  const column = (typeof options.columns?.weight === "number" ? options.columns.weight : 3) - 1;
  const below = table.sample[table.sample.indexOf(first) + 1]?.cells ?? [], top = first.cells[column];
  const isOverWeights = top && !looksLikeWeight(top) && looksLikeWeight(below[column] ?? "") && !options.signs;
  if (!isOverWeights && !(first.cells[0] === "" && below[0] && !options.columns)) return undefined;
  table.file.fail(
    first.line,
    `${
      show(first.cells.join(" ").trim())
    } looks like a header, but does not say which column is the source and the target.`,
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
  const { weights, signs } = draft, { weight, sign, flags, isRacipe } = places;
  const hint = header ? "" : ' If this is not the weight column, set `columns`, or `format: "sif"`.';
  if (sign === undefined && !flags) {
    return ({ cells, line }) => weight === undefined ? 1 : weights.weight(cells[weight], line, hint);
  }
  return ({ cells, line }) => {
    const signed = flags
      ? signs.flags(cells[flags[0]], cells[flags[1]], line)
      : signs[isRacipe ? "racipe" : "plain"](cells[sign!], line);
    return weight === undefined ? signed : weights.withSign(weights.weight(cells[weight], line), signed, line);
  };
}

/** Refuses a sign that first comes below the sample, in a column that was therefore left out. */
function signWatcher({ file, weights }: Draft, { names }: Layout, { watched = [] }: LinkPlaces): (row: Row) => void {
  const last = watched.map(() => "");
  return ({ cells, line }) => {
    for (let at = 0; at < watched.length; at++) {
      const cell = cells[watched[at]] ?? "";
      if (cell !== last[at] && weights.isSign(cell)) {
        file.fail(line, ...hiddenSigns("column", names[watched[at]], "sign"));
      }
      last[at] = cell;
    }
  };
}
