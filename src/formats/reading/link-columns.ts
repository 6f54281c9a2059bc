import { show } from "../../core/check.ts";
import { ColumnChoice } from "./column-choice.ts";
import { keyOf } from "./column-names.ts";
import { countsRows, type Layout } from "./header.ts";
import { PLAIN_RELATION } from "./sif.ts";
import { placeWeights, type WeightPlaces } from "./weight-columns.ts";
import { looksLikeWeight, type WeightReader } from "./weights.ts";

/** The place of each role in a row, counted from 0. */
export interface LinkPlaces extends WeightPlaces {
  source: number;
  target: number;
  /** Gephi's column that says "Directed" or "Undirected", or one named "directed" that says true or false. */
  direction?: number;
}

const ALL_COLUMNS_FIX = "Say which columns to read, as in `columns: { source: 1, target: 2, weight: 3 }`.";
/** Whole numbers this large are times or PubMed identifiers. */
const IDENTIFIER = /^\d{7,}$/;
const TRUTH = /^(?:true|false|[01])$/i;

/** Decides which column holds what, or refuses where that would be a guess. */
export function placeColumns(layout: Layout, weights: WeightReader, isTopo: boolean): LinkPlaces {
  const choice = new ColumnChoice(layout), { chosen } = choice;
  const namesAnEnd = choice.named("source").length + choice.named("target").length > 0;
  const isByName = layout.header && (namesAnEnd || (chosen.source !== undefined && chosen.target !== undefined));
  const places = isByName ? placeByName(choice, weights, isTopo) : placeByPosition(choice, weights, isTopo);
  if (!isTopo) return places;
  const { source, target, weight, sign } = places;
  const fix = "Give each link 1 for activation or 2 for inhibition.";
  return { source, target, isRacipe: true, sign: sign ?? weight ?? choice.refuse("There is no Type column.", fix) };
}

function placeByName(choice: ColumnChoice, weights: WeightReader, isTopo: boolean): LinkPlaces {
  const [source, target] = (["source", "target"] as const).map((role) => {
    const own = choice.named(role);
    return choice.chosen[role] ?? choice.take(
      choice.only(role, own.length > 0 ? own : choice.named("eitherEnd")) ??
        choice.refuse(`The header has no column for the ${role}.`, ALL_COLUMNS_FIX),
    );
  });
  const { names } = choice.layout;
  if (choice.chosen.source === undefined) checkSourceIsNode(choice, source, target);
  if (isTopo) {
    const signs = [choice.chosen.sign, choice.chosen.weight, ...choice.named("maybeSign"), ...choice.named("sign")];
    return { source, target, sign: signs.find((column) => column !== undefined) ?? choice.named("weight")[0] };
  }
  const direction = choice.named("maybeSign").find((column) => choice.holdsOnly(column, /^(?:un)?directed$/i)) ??
    [...names.keys()].find((column) => keyOf(names[column]) === "directed" && choice.holdsOnly(column, TRUTH));
  if (direction !== undefined) choice.take(direction);
  return { source, target, direction, ...placeWeights(choice, weights) };
}

/** In "miRNA, target, source", the source is the database that the row came from. */
function checkSourceIsNode(choice: ColumnChoice, source: number, target: number): void {
  const { names } = choice.layout;
  if (source < target || keyOf(names[source]) !== "source") return;
  const targets = new Set(choice.valuesOf(target));
  if (choice.valuesOf(source).some((name) => targets.has(name))) return;
  const rivals = [...names.keys()].filter((column) =>
    column < source && names[column] && choice.isFree(column) && !choice.holdsOnly(column, looksLikeWeight)
  );
  choice.only("source", [...rivals, source]);
}

/** An index before two columns of numbered nodes would pass for sources, and the targets for weights. */
function mayHoldNodes(choice: ColumnChoice, column: number): boolean {
  const values = new Set(choice.valuesOf(column)), before = new Set(choice.valuesOf(column - 1));
  return choice.holdsOnly(column, /^\d+$/) && values.size > 2 && values.intersection(before).size > 1;
}

function placeByPosition(choice: ColumnChoice, weights: WeightReader, isTopo: boolean): LinkPlaces {
  const { chosen, layout: { names, body, table: { file } } } = choice, { columns, header } = file.options;
  const first = names[0] === "" ? 1 : 0, third = first + 2;
  const [source, target] = [chosen.source ?? choice.take(first), chosen.target ?? choice.take(first + 1)];
  const hasWeights = columns?.weight === undefined && choice.isFree(third) && choice.valuesOf(third).length > 0;
  const places = { source, target, weight: hasWeights ? third : chosen.weight, sign: chosen.sign };
  if (names.length > 0 || body.length === 0) return places;
  if (columns || isTopo) {
    if (header === undefined) file.notice(`There is no header, so line ${body[0].line} is the first link.`);
    return places;
  }

  const hasMore = choice.valuesOf(third + 1).length > 0;
  if (body.length > 3 && countsRows(body) && (hasMore || mayHoldNodes(choice, third))) {
    choice.refuse("There is no header, and the first column may be an index or the sources.", ALL_COLUMNS_FIX);
  }
  if (hasWeights && choice.holdsOnly(target, (cell) => weights.isSignWord(cell) || PLAIN_RELATION.test(cell))) {
    const fix = 'Use `format: "sif"` for source, relation and target, or else name them with `columns`.';
    choice.refuse("There is no header, and the second column looks like relations.", fix);
  }
  if (choice.holdsOnly(third, IDENTIFIER)) {
    const fix = "Use `columns: { weight: 3 }` if they are weights, and `columns: { weight: false }` if not.";
    choice.refuse("There is no header, and the third column looks like times or identifiers.", fix);
  }

  const rest = hasMore ? " Later columns were ignored." : hasWeights ? "" : " Every link has the weight 1.";
  const roles = hasWeights ? "source, target, weight" : "source, target";
  const link = `${body[0].cells.slice(0, 2).map(show).join(" → ")} on line ${body[0].line}`;
  file.notice(`There is no header, so the columns are ${roles}, and the first link is ${link}.${rest}`);
  return places;
}
