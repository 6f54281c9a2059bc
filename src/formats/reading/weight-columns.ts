import type { ColumnChoice } from "./column-choice.ts";
import { keyOf } from "./column-names.ts";
import { FLAG_KEYS, hiddenSigns } from "./signs.ts";
import { looksLikeNumber, looksLikeWeight, signOfWord, type WeightReader } from "./weights.ts";

/** The columns that make up a link's weight. With none of them, it is 1. */
export interface WeightPlaces {
  weight?: number;
  sign?: number;
  /** Whether the sign column has RACIPE's codes: 1 activates and 2 inhibits. */
  isRacipe?: boolean;
  /** OmniPath's two columns: whether the link stimulates, and whether it inhibits. */
  flags?: [number, number];
  /** Columns that are named like signs and hold none in the sample. Later rows may. */
  watched?: number[];
}

const ONE_OR_TWO = /^[12]$/;
const MOST_NAMES_OFFERED = 8;

/** Finds weights and signs by their header names and their values, and says what it assumed. */
export function placeWeights(choice: ColumnChoice, reader: WeightReader): WeightPlaces {
  const { names, table: { file } } = choice.layout, { columns = {} } = file.options;
  if (columns.weight !== undefined) return { weight: choice.chosen.weight, sign: choice.chosen.sign };
  const weight = choice.only("weight", choice.named("weight"));
  if (columns.sign !== undefined) return { weight, sign: choice.chosen.sign };

  const sign = choice.only("sign", signColumns(choice, reader, weight !== undefined));
  if (sign !== undefined) return placeWithSign(choice, weight, sign);
  const [stimulates, inhibits] = FLAG_KEYS.map((key) => names.map(keyOf).indexOf(key));
  if (stimulates >= 0 && inhibits >= 0) return { weight, flags: [stimulates, inhibits] };
  return { ...placeWithoutSign(choice, reader, weight), watched: choice.named("maybeSign") };
}

function signColumns(choice: ColumnChoice, reader: WeightReader, hasWeight: boolean): number[] {
  if (choice.named("sign").length > 0) return choice.named("sign");
  return choice.named("maybeSign").filter((column) =>
    choice.valuesOf(column).some((cell) => reader.isSign(cell)) ||
    (!hasWeight && choice.holdsOnly(column, (cell) => /^[012]$/.test(cell) || signOfWord(cell) !== undefined))
  );
}

function placeWithSign(choice: ColumnChoice, weight: number | undefined, sign: number): WeightPlaces {
  const { names, table: { file } } = choice.layout, name = choice.nameOf(sign);
  if (keyOf(names[sign]) === "type" && choice.holdsOnly(sign, ONE_OR_TWO)) {
    file.notice(`The column ${name} was read as in RACIPE: 1 activates and 2 inhibits.`);
    return { sign, isRacipe: true };
  }
  if (weight !== undefined) {
    file.notice(`Weights take their size from ${choice.nameOf(weight)} and their sign from ${name}.`);
  }
  return { weight, sign };
}

/** Refuses to leave out a column that plainly holds the signs. */
function placeWithoutSign(choice: ColumnChoice, reader: WeightReader, named: number | undefined): WeightPlaces {
  const { names, table: { file } } = choice.layout;
  const weight = named ??
    choice.only("weight", choice.named("maybeWeight").filter((column) => choice.holdsOnly(column, looksLikeWeight)));
  if (weight !== named) {
    file.notice(`The column ${choice.nameOf(weight!)} was taken as the weight. \`columns\` can pick another.`);
  }
  if (weight !== undefined && choice.valuesOf(weight).some((cell) => reader.showsSign(cell))) return { weight };

  const unused = [...names.keys()].filter((column) => names[column] && column !== weight && choice.isFree(column));
  // Beside a column of weights, negative numbers are some other measure.
  const isHidden = (cell: string) => reader.showsSign(cell) && (weight === undefined || !looksLikeNumber(cell));
  for (const column of unused) {
    const values = choice.valuesOf(column);
    if (!values.some(isHidden) || 2 * values.filter(looksLikeWeight).length <= values.length) continue;
    choice.refuse(...hiddenSigns("column", names[column], weight === undefined ? "weight" : "sign"));
  }
  if (weight === undefined && unused.length > 0) {
    const offered = unused.slice(0, MOST_NAMES_OFFERED).map((column) => choice.nameOf(column)).join(", ");
    file.notice(
      `No column is named as the weight, so every link has the weight 1. \`columns\` can pick from ${offered}.`,
    );
  }
  return { weight };
}
