import { show } from "../../core/check.ts";
import { STRENGTH } from "../../network/wiring.ts";
import type { TextFile } from "./text-file.ts";

/** The weight of a link whose sign is unknown or dual. */
export const UNKNOWN = NaN;

const ACTIVATING = "activation activator activates activate activating activated activatory stimulation stimulates " +
  "stimulatory induction inducer induces promotes enhances increases increase positive pos plus up upregulation " +
  "upregulates + -> → ->>";
const REPRESSING = "repression repressor represses repress repressing repressed repressive inhibition inhibitor " +
  "inhibits inhibit inhibiting inhibited inhibitory suppression suppresses decreases decrease negative neg minus down " +
  "downregulation downregulates - -| ⊣ --|";
const UNSIGNED = "unknown dual both ambiguous undefined unspecified unclear binding binds ? +- -+ +/- -/+ ± " +
  "na n/a #n/a <na> nan null none";

const SIGN_WORDS = new Map<string, number>([
  ["", UNKNOWN],
  ...([[ACTIVATING, 1], [REPRESSING, -1], [UNSIGNED, UNKNOWN]] as const)
    .flatMap(([words, weight]) => words.split(" ").map((word) => [word, weight] as const)),
]);

const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MARKS = [".", ","] as const;
/** For each decimal mark, a number without and with groups of thousands. "1,250" fits both marks. */
const FORMS = {
  ".": [PLAIN_NUMBER, /^[+-]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?$/],
  ",": [/^[+-]?(?:\d*,)?\d+(?:e[+-]?\d+)?$/i, /^[+-]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?$/],
};
const DECIMAL_FIX = 'Say which is the decimal mark, with `decimal: ","` or `decimal: "."`.';

export function looksLikeNumber(cell: string): boolean {
  const text = simplify(cell);
  return MARKS.some((mark) => FORMS[mark].some((form) => form.test(text)));
}

/** 1, -1 or `UNKNOWN` for a built-in word, and `undefined` for any other text. */
export function signOfWord(cell: string): number | undefined {
  return SIGN_WORDS.get(wordOf(cell));
}

export function looksLikeWeight(cell: string): boolean {
  return cell !== "" && (looksLikeNumber(cell) || signOfWord(cell) !== undefined);
}

/** Reads one file's numbers and sign words, and holds them all to one decimal mark. */
export class WeightReader {
  readonly #ownWords: Map<string, number>;
  readonly #wordCache = new Map<string, number>();
  #point?: [line: number, cell: string];
  #comma?: [line: number, cell: string];
  #commaIsDecimal = false;

  constructor(private readonly file: TextFile) {
    this.#ownWords = new Map(Object.entries(file.options.signs ?? {}).map(([word, sign]) => [wordOf(word), sign]));
  }

  /** The weight that the user's `signs` give to this text. */
  own(cell: string): number | undefined {
    return this.#ownWords.size === 0 ? undefined : this.#ownWords.get(wordOf(cell));
  }

  /** Whether the cell is a word with a sign, the user's words included. */
  isSignWord(cell: string): boolean {
    return this.own(cell) !== undefined || Math.abs(signOfWord(cell) ?? 0) === 1;
  }

  /** Whether the cell marks a column such as "type" as one of signs. A 1 does not, since it may be any code. */
  isSign(cell: string): boolean {
    return this.isSignWord(cell) || /^-1(?:[.,]0+)?$/.test(simplify(cell));
  }

  /** Whether the cell would be missed if it were ignored: a sign word, or a negative number. A dash may mean "none". */
  showsSign(cell: string): boolean {
    return cell !== "-" && (this.isSignWord(cell) || (simplify(cell).startsWith("-") && looksLikeNumber(cell)));
  }

  /** A number, a sign word's 1 or -1, or `UNKNOWN`. `hint` adds to the advice for a cell that is none of these. */
  weight(cell: string, line: number, hint = ""): number {
    const known = (this.#wordCache.size > 0 ? this.#wordCache.get(cell) : undefined) ?? this.own(cell) ??
      this.#tryNumber(cell, line);
    if (known !== undefined) return known;
    const sign = signOfWord(cell) ?? this.file.fail(
      line,
      `The weight ${show(cell)} is neither a number nor a known sign word.`,
      `Correct it, or give it a weight with \`signs: { ${show(cell)}: 1 }\`.${hint}`,
    );
    if (this.#wordCache.size < SIGN_WORDS.size) this.#wordCache.set(cell, sign);
    return sign;
  }

  /** A weight under a sign that is given apart from it. */
  withSign(weight: number, sign: number, line: number): number {
    if (weight < 0 && sign > 0) {
      const fix = "Correct one of them, or ignore the signs with `columns: { sign: false }`.";
      this.file.fail(line, `The weight ${weight} is negative, and the link's sign is positive.`, fix);
    }
    return Math.abs(weight) * Math.sign(sign);
  }

  /** A number and nothing else. `what` names it in a message. */
  number(what: string, cell: string, line: number): number {
    return this.#tryNumber(cell, line) ??
      this.file.fail(line, `The ${what} ${show(cell)} is not a number.`, "Write it like -0.25 or 1e-4.");
  }

  /** Refuses the file if its commas could mean thousands. Only the whole file can tell. */
  end(): void {
    if (!this.#comma || this.file.options.decimal) return;
    const [line, cell] = this.#comma;
    if (this.#point) {
      const problem = `${show(cell)} and ${show(this.#point[1])} on line ${this.#point[0]} differ in decimal mark.`;
      this.file.fail(line, problem, DECIMAL_FIX);
    }
    if (!this.#commaIsDecimal) {
      this.file.fail(line, `The comma in ${show(cell)} could mark decimals or thousands.`, DECIMAL_FIX);
    }
  }

  #tryNumber(cell: string, line: number): number | undefined {
    const isPlain = this.file.options.decimal !== "," && PLAIN_NUMBER.test(cell);
    if (isPlain && !this.#point && cell.includes(".")) this.#point = [line, cell];
    const plain = isPlain ? cell : this.#withPoint(simplify(cell), line);
    if (plain === undefined) return undefined;
    const value = Number(plain);
    if (Math.abs(value) <= STRENGTH.max!) return value;
    this.file.fail(line, `The number ${show(cell)} is too large.`, `Keep its size within ${STRENGTH.max}.`);
  }

  /** The number as JavaScript spells it. */
  #withPoint(text: string, line: number): string | undefined {
    const { decimal } = this.file.options;
    const marks = MARKS.filter((mark) => FORMS[mark].some((form) => form.test(text)));
    if (marks.length === 0) return undefined;
    if (decimal && !marks.includes(decimal)) {
      this.file.fail(line, `The number ${show(text)} does not fit the decimal mark ${show(decimal)}.`, DECIMAL_FIX);
    }
    const mark = decimal ?? marks.find((mark) => text.includes(mark)) ?? marks[0];
    if (marks.length === 1 || text.includes(mark)) {
      if (mark === ".") this.#point ??= [line, text];
      else this.#comma ??= [line, text];
      this.#commaIsDecimal ||= mark === "," && marks.length === 1;
    }
    return text.split(mark).map((part) => part.replace(/[.,' ]/g, "")).join(".");
  }
}

/** Folds full-width digits, odd spaces and every kind of dash into ASCII. A superscript is no digit, so it stays. */
function simplify(cell: string): string {
  return cell.replace(/[\uff01-\uff5e\u00a0\u202f\u2009]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2010-\u2015\u2212]/g, "-").replace(/^'(?=[+-])/, "");
}

function wordOf(cell: string): string {
  return simplify(cell).toLowerCase().replace(/(?<=[a-z])[-_ ](?=[a-z])|(?<=[a-z])\.$/g, "");
}
