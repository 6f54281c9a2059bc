import { show } from "../../core/check.ts";
import type { ColumnRoles, ReadOptions } from "../read-options.ts";
import { columnsNamed, isLinkHeader, keyOf } from "./column-names.ts";
import type { Row } from "./rows.ts";
import { type HeaderTest, MOST_TITLE_ROWS, type Table } from "./table.ts";
import { looksLikeNumber, looksLikeWeight, signOfWord } from "./weights.ts";

/** A table's header, if it has one, and the sample's rows below it. */
export interface Layout {
  table: Table;
  header?: Row;
  /** A name for each cell of a row. Empty without a header. */
  names: string[];
  body: Row[];
  firstLine: number;
}

/** A link list's header has the usual names, or those that the user gave. */
export function linkHeaderTest({ columns = {} }: ReadOptions): HeaderTest {
  const wanted = chosenNames(columns).map(keyOf);
  return (cells) => isLinkHeader(cells) || (wanted.length > 0 && wanted.every((key) => cells.map(keyOf).includes(key)));
}

export function chosenNames(columns: ColumnRoles): string[] {
  return Object.values(columns).filter((column) => typeof column === "string");
}

/** The header that the test finds below any title, or in the comment above the first row. */
export function findHeader({ sample, lastComment }: Table, isHeader: HeaderTest): Row | undefined {
  let linksAbove = 0;
  for (const row of sample.slice(0, MOST_TITLE_ROWS)) {
    if (isHeader(row.cells) && !holdsSign(row, sample[sample.indexOf(row) + 1])) return row;
    // One line of a title may end in a number. Two such lines are data.
    if (looksLikeWeight(row.cells[2] ?? "") && ++linksAbove === 2) break;
  }
  const fits = lastComment?.cells.length === sample[0]?.cells.length;
  return lastComment && fits && isHeader(lastComment.cells) ? lastComment : undefined;
}

/** Tells the link "TF, gene, activation" from a header: the next row has a sign word in the same place. */
function holdsSign({ cells }: Row, next?: Row): boolean {
  const isWord = (cell = "") => cell !== "" && signOfWord(cell) !== undefined;
  return cells.some((cell, column) => isWord(cell) && (!next || isWord(next.cells[column])));
}

/** The first row with more than one filled cell. What stands above it is a title. */
export function firstFullRow({ sample }: Table): Row | undefined {
  return sample.slice(0, MOST_TITLE_ROWS).find(({ cells }) => cells.filter(Boolean).length > 1) ?? sample[0];
}

export function layOut(table: Table, header: Row | undefined): Layout {
  const firstLine = header ? header.line + 1 : firstFullRow(table)?.line ?? 1;
  const body = table.sample.filter((row) => row.line >= firstLine);
  table.noteTitle(header?.line ?? firstLine);
  const names = header?.cells ?? [];
  if (!hasRowNames(table, names, body)) return { table, header, body, firstLine, names };
  table.file.notice("The first column has no header, and was skipped as row numbers.");
  return { table, header, body, firstLine, names: ["", ...names] };
}

/** Whether the first column holds rising whole numbers, as the index of pandas or R does, filtered or not. */
export function countsRows(rows: readonly Row[]): boolean {
  return rows.every(({ cells: [cell] }, at) => /^\d+$/.test(cell) && (at === 0 || +cell > +rows[at - 1].cells[0]));
}

/** Whether these are the names that columns get for want of any: V1, V2, … in R, and 0, 1, … in pandas. */
export function arePlaceholders(cells: readonly string[]): boolean {
  const [, stem, start] = /^(V|X|Var|Col(?:umn)?[ _]?|)([01])$/i.exec(cells[0] ?? "") ?? [];
  return stem !== undefined && cells.every((cell, at) => cell === stem + (Number(start) + at));
}

/** Refuses a table whose first row could be a header as well as a link. */
export function checkHeaderIsClear({ table, header, body }: Layout): void {
  // Small examples call their nodes gene1, gene2, gene3, …, and some files call their columns so.
  const shapeOf = (cell: string) => keyOf(cell).replace(/\d+/g, "0");
  const [first, ...rest] = header ? [header, ...body] : body;
  if (rest.length === 0 || first.isComment) return;
  const isPlaceholder = arePlaceholders(first.cells) || /^(?:u v|i j)$/.test(first.cells.join(" "));
  if (!isPlaceholder && first.cells.some(looksLikeWeight)) return;
  const nodes = new Set(
    rest.flatMap(({ cells }) => cells.join() === first.cells.join() ? [] : cells.slice(0, 2).map(shapeOf)),
  );
  const unlikeNodes = first.cells.filter((cell) => !nodes.has(shapeOf(cell)));
  const roles = ["source", "target", "eitherEnd", "weight", "sign"] as const;
  const isInDoubt = header
    ? first.cells.length === 2 && unlikeNodes.length < 2
    : (isPlaceholder && unlikeNodes.length === first.cells.length) ||
      roles.some((role) => columnsNamed(unlikeNodes, role).length > 0) ||
      (!first.cells.some(looksLikeWeight) && rest.every(({ cells }) => cells.slice(0, 2).every(looksLikeNumber)));
  if (!isInDoubt) return;
  const fix = "Say which, with `header: true` or `header: false`.";
  table.file.fail(first.line, `${show(first.cells.join(" "))} may be a header or a link.`, fix);
}

/** Whether every row has one cell more than the header. */
export function isOneShort(names: readonly string[], body: readonly Row[]): boolean {
  return names.length > 0 && body.length > 0 &&
    body.every(({ cells }) => cells.length === names.length + 1 && cells.at(-1) !== "");
}

/**
 * R's write.table gives its row names no header, so every row is one cell longer. A last column without a name, or a
 * decimal comma in a comma-separated file, does the same and must not pass for it.
 */
function hasRowNames({ delimiter, file }: Table, names: readonly string[], body: readonly Row[]): boolean {
  if (!isOneShort(names, body)) return false;
  const { source, target } = file.options.columns ?? {};
  if ([source, target].every((column) => typeof column === "number" && column > 1)) return true;
  if (delimiter === "," && body.every(({ cells }) => /^-?\d+,\d+$/.test(cells.slice(-2).join()))) return false;
  if (new Set(body.map(({ cells }) => cells[0])).size < body.length) return false;
  const isNumbered = body.every(({ cells }) => /^\d+$/.test(cells[0]));
  return isNumbered && (body.every((row) => row.startsWithQuote) || !looksLikeNumber(body[0].cells[1]));
}
