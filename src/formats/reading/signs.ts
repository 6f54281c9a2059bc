import { show } from "../../core/check.ts";
import type { TextFile } from "./text-file.ts";
import { UNKNOWN, type WeightReader } from "./weights.ts";

/** OmniPath's two columns, as `keyOf` gives them: whether a link stimulates, and whether it inhibits. */
export const FLAG_KEYS = ["isstimulation", "isinhibition"];

const RACIPE_CODES = new Map([["1", 1], ["2", -1]]);
const YES_OR_NO = new Map([["1", 1], ["true", 1], ["0", 0], ["false", 0]]);

/** The problem and the fix where signs stand under a name that does not say so. */
export function hiddenSigns(kind: "column" | "attribute", name: string, role: "weight" | "sign"): [string, string] {
  return [
    `The ${kind} ${show(name)} seems to hold signs, but its name does not say so.`,
    `Use \`columns: { ${role}: ${show(name)} }\` to read it, or \`columns: { ${role}: false }\` to ignore it.`,
  ];
}

/** Reads the signs that a file gives apart from its weights. */
export class SignReader {
  /** The first line of each of the first three distinct values. */
  readonly #lines = new Map<number, number>();

  constructor(private readonly file: TextFile, private readonly weights: WeightReader) {}

  /** A number or a sign word. */
  plain(cell: string, line: number): number {
    const sign = this.weights.weight(cell, line), lines = this.#lines;
    if (lines.size < 3 && !lines.has(sign) && !Number.isNaN(sign)) lines.set(sign, line);
    return sign;
  }

  racipe(cell: string, line: number): number {
    return this.#decode(RACIPE_CODES, "1 (activation) or 2 (inhibition)", cell, line);
  }

  flags(stimulates: string, inhibits: string, line: number): number {
    const isSet = (cell: string) => this.#decode(YES_OR_NO, "true or false", cell, line);
    return isSet(stimulates) - isSet(inhibits) || UNKNOWN;
  }

  /** Refuses signs that may be codes. Files are often sorted by sign, so only the whole file can tell. */
  end(): void {
    if (this.#lines.size !== 2 || !this.#lines.has(1)) return;
    const chosen = Object.values(this.file.options.signs ?? {});
    for (const code of [0, 2]) {
      if (!this.#lines.has(code) || chosen.includes(code)) continue;
      const fix =
        `Use \`signs: { ${code}: -1 }\` if ${code} is inhibition, and \`signs: { ${code}: ${code} }\` if it is a weight.`;
      this.file.fail(this.#lines.get(code), `The signs are only 1 and ${code}.`, fix);
    }
  }

  #decode(codes: Map<string, number>, meaning: string, cell: string, line: number): number {
    return this.weights.own(cell) ?? codes.get(cell.toLowerCase().replace(/\.0+$/, "")) ??
      this.file.fail(line, `${show(cell)} is not ${meaning}.`, `Correct it, or use \`signs: { ${show(cell)}: 1 }\`.`);
  }
}
