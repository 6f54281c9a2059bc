import { show, suggest } from "../../core/check.ts";
import { columnsNamed, keyOf, type Role } from "./column-names.ts";
import { countsRows, type Layout } from "./header.ts";
import { looksLikeNumber, looksLikeWeight, signOfWord, type WeightReader } from "./weights.ts";

/** The place of each role in a row, counted from 0. */
export interface LinkPlaces {
  source: number;
  target: number;
  weight?: number;
  sign?: number;
  /** Whether the sign column has RACIPE's codes. */
  isRacipe?: boolean;
  /** OmniPath's two columns: whether the link stimulates, and whether it inhibits. */
  flags?: [number, number];
  /** Gephi's column that says "Directed" or "Undirected". */
  direction?: number;
}

const ALL_COLUMNS_FIX = "Say which columns to read, as in `columns: { source: 1, target: 2, weight: 3 }`.";
/** Whole numbers this large are times or PubMed identifiers. */
const IDENTIFIER = /^\d{7,}$/;

/** Decides which column holds what, or refuses where that would be a guess. */
export function placeColumns(layout: Layout, weights: WeightReader, isTopo: boolean): LinkPlaces {
  const places = layout.header ? placeByName(layout, weights, isTopo) : placeByPosition(layout, isTopo);
  const used = [places.source, places.target, places.weight, places.sign].filter((place) => place !== undefined);
  if (new Set(used).size < used.length) refuse(layout, "One column has been given two roles.", ALL_COLUMNS_FIX);
  return places;
}

function placeByPosition(layout: Layout, isTopo: boolean): LinkPlaces {
  const { body, table: { file } } = layout, { columns } = file.options;
  const width = body[0]?.cells.findLastIndex(Boolean) + 1;
  const [source = 0, target = 1, weight, sign] = (["source", "target", "weight", "sign"] as const)
    .map((role) => chosen(layout, role));
  const hasThird = width > 2 || valuesOf(layout, 2).length > 0;
  const third = hasThird && columns?.weight === undefined && ![source, target, sign].includes(2) ? 2 : undefined;
  if (isTopo) return { source, target, sign: sign ?? weight ?? 2, isRacipe: true };
  if (columns || body.length === 0) return { source, target, weight: weight ?? third, sign };

  if (width > 3 && body.length > 3 && countsRows(body)) {
    refuse(layout, "There is no header, and the first column may be an index or the sources.", ALL_COLUMNS_FIX);
  }
  if (third && valuesOf(layout, third).every((cell) => IDENTIFIER.test(cell))) {
    const fix = "Use `columns: { weight: 3 }` if they are weights, and `columns: { weight: false }` if not.";
    refuse(layout, "There is no header, and the third column looks like times or identifiers.", fix);
  }
  const rest = width > 3 ? " Later columns were ignored." : third ? "" : " Every link has the weight 1.";
  const roles = third ? "source, target, weight" : "source, target";
  file.notice(`There is no header, so the columns are ${roles}, from line ${body[0].line} on.${rest}`);
  return { source, target, weight: third };
}

function placeByName(layout: Layout, weights: WeightReader, isTopo: boolean): LinkPlaces {
  const { names, table: { file } } = layout, { columns = {} } = file.options;
  const picked = (["source", "target", "weight", "sign"] as const).map((role) => chosen(layout, role));
  const free = (role: Role) => columnsNamed(names, role).filter((column) => !picked.includes(column));
  const end = (role: "source" | "target") => only(layout, role, free(role).length ? free(role) : free("eitherEnd"));
  const isKnown = picked[0] !== undefined || picked[1] !== undefined || free("source").length + free("target").length;
  const offset = names[0] === "" ? 1 : 0;
  const source = picked[0] ?? (isKnown ? end("source") : offset),
    target = picked[1] ?? (isKnown ? end("target") : offset + 1);
  if (source === undefined || target === undefined) {
    refuse(layout, `The header has no column for the ${source === undefined ? "source" : "target"}.`, ALL_COLUMNS_FIX);
  }
  picked.push(source, target);

  const holds = (column: number, test: (cell: string) => boolean) => allAre(valuesOf(layout, column), test);
  const direction = free("maybeSign").find((column) => holds(column, (cell) => /^(un)?directed$/i.test(cell)));
  const ends = { source, target, direction };
  if (columns.weight !== undefined || columns.sign) {
    const weight = picked[2] ?? (columns.weight === false ? undefined : only(layout, "weight", free("weight")));
    return isTopo ? { ...ends, sign: picked[3] ?? weight, isRacipe: true } : { ...ends, weight, sign: picked[3] };
  }

  const isCode = (cell: string) => cell === "1" || cell === "2";
  const type = free("maybeSign").find((column) => keyOf(names[column]) === "type" && holds(column, isCode));
  if (isTopo) return { ...ends, sign: type ?? free("sign")[0] ?? offset + 2, isRacipe: true };

  const holdsSigns = (column: number) =>
    valuesOf(layout, column).some((cell) => weights.isSignWord(cell)) ||
    holds(column, (cell) => /^[+-]?[01]$/.test(cell));
  const signs = free("sign").length ? free("sign") : free("maybeSign").filter((at) => at === type || holdsSigns(at));
  const sign = columns.sign === false ? undefined : only(layout, "sign", signs);
  const weight = only(layout, "weight", free("weight")) ??
    (sign === undefined
      ? only(layout, "weight", free("maybeWeight").filter((column) => holds(column, looksLikeWeight)))
      : undefined);
  if (sign !== undefined && sign !== type && holds(sign, isCode) && valuesOf(layout, sign).includes("2")) {
    const fix = `Use \`format: "topo"\` if 2 is inhibition, and \`columns: { weight: ${
      sign + 1
    } }\` if it is a weight.`;
    refuse(layout, `The column ${show(names[sign])} holds only 1 and 2.`, fix);
  }
  const flags = ["isstimulation", "isinhibition"].map((key) => names.map(keyOf).indexOf(key)) as [number, number];
  if (weight === undefined && sign === undefined && !flags.includes(-1)) return { ...ends, flags };
  if (!isKnown && weight === undefined && sign === undefined && names[offset + 2]) {
    return { ...ends, weight: offset + 2 };
  }

  const places = { ...ends, weight, sign, isRacipe: sign !== undefined && sign === type };
  explain(layout, places, weights);
  return places;
}

/** Says what was made of the header, and refuses to leave out a column that plainly holds the signs. */
function explain(layout: Layout, places: LinkPlaces, weights: WeightReader): void {
  const { names, table: { file } } = layout, { weight, sign, isRacipe } = places;
  if (isRacipe) file.notice(`The column ${show(names[sign!])} was read as in RACIPE: 1 activates and 2 inhibits.`);
  if (weight !== undefined && sign !== undefined) {
    file.notice(`Weights take their size from ${show(names[weight])} and their sign from ${show(names[sign])}.`);
  }
  if (sign !== undefined || file.options.columns?.sign === false) return;
  const isSigned = (cell: string) => weights.isSignWord(cell) || (/^[-−]/.test(cell) && looksLikeNumber(cell));
  if (weight !== undefined && valuesOf(layout, weight).some(isSigned)) return;

  const used = Object.values(places), unused = [...names.keys()].filter((at) => names[at] && !used.includes(at));
  const signed = unused.find((column) => {
    const values = valuesOf(layout, column);
    const isWord = (cell: string) => /[^-]/.test(cell) && weights.isSignWord(cell);
    return allAre(values, (cell) => looksLikeNumber(cell) || signOfWord(cell) !== undefined) &&
      values.some((cell) => isWord(cell) || (weight === undefined && cell !== "-" && isSigned(cell)));
  });
  if (signed !== undefined) {
    const role = weight === undefined ? "weight" : "sign", name = show(names[signed]);
    const fix = `Use \`columns: { ${role}: ${name} }\` to read it, or \`columns: { ${role}: false }\` to ignore it.`;
    refuse(layout, `The column ${name} seems to hold signs, but its name does not say so.`, fix);
  }
  if (weight === undefined && unused.length > 0) {
    const listed = unused.slice(0, 8).map((column) => show(names[column])).join(", ");
    file.notice(
      `No column is named as the weight, so every link has the weight 1. \`columns\` can pick from ${listed}.`,
    );
  } else if (weight !== undefined && columnsNamed(names, "maybeWeight").includes(weight)) {
    file.notice(`The column ${show(names[weight])} was taken as the weight. \`columns\` can pick another.`);
  }
}

/** The column that the user chose for a role. */
function chosen(layout: Layout, role: "source" | "target" | "weight" | "sign"): number | undefined {
  const { names, body, table } = layout, column = table.file.options.columns?.[role];
  if (column === undefined || column === false) return undefined;
  if (typeof column === "number") {
    const width = names.length || (body[0]?.cells.length ?? column);
    if (column > width) refuse(layout, `There is no column ${column} for the ${role}.`, `Choose from 1 to ${width}.`);
    return column - 1;
  }
  const exact = [...names.keys()].filter((at) => names[at] === column);
  const matches = exact.length > 0 ? exact : [...names.keys()].filter((at) => keyOf(names[at]) === keyOf(column));
  return only(layout, role, matches) ?? refuse(layout, `There is no column ${show(column)}.`, suggest(column, names));
}

function only(layout: Layout, role: string, candidates: number[]): number | undefined {
  if (candidates.length <= 1) return candidates[0];
  const [first, second] = candidates.map((column) => show(layout.names[column]));
  const fix = `Say which, as in \`columns: { ${role}: ${first === second ? candidates[0] + 1 : first} }\`.`;
  refuse(layout, `Both ${first} and ${second} could be the ${role}.`, fix);
}

function valuesOf({ body }: Layout, column: number): string[] {
  return body.map(({ cells }) => cells[column]).filter(Boolean);
}

function allAre(values: string[], test: (cell: string) => boolean): boolean {
  return values.length > 0 && values.every(test);
}

function refuse({ table, header, firstLine }: Layout, problem: string, fix: string): never {
  return table.file.fail(header?.line ?? firstLine, problem, fix);
}
