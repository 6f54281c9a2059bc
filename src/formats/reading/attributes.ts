import { show, suggest } from "../../core/check.ts";
import { COLUMN_NAMES, keyOf, type Role } from "./column-names.ts";
import type { Draft } from "./draft.ts";
import { FLAG_KEYS, hiddenSigns } from "./signs.ts";
import type { Remark } from "./text-file.ts";
import { looksLikeNumber, signOfWord } from "./weights.ts";

export type Attributes = readonly (readonly [name: string, value: string])[];

const MOST_NAMES_KEPT = 100;

const SCORE_TAKEN: Remark = (where) =>
  `Links whose score, value, rating or importance was taken as the weight: ${where}. \`columns\` can pick another.`;

/** Finds weights among the named attributes of links, as GraphML and NetworkX have them. */
export class AttributeWeights {
  readonly #keys = new Map<string, string>();
  readonly #found = new Set<string>();
  /** For attributes such as "type": those that gave a sign, and the first value of each that was passed over. */
  readonly #signed = new Set<string>();
  readonly #passedOver = new Map<string, [line: number, value: string]>();
  /** The first sign word under an unknown name. It matters only if the weights show no signs of their own. */
  #hidden?: [line: number, name: string];
  #showsSigns = false;

  constructor(private readonly draft: Draft) {
    const { source, target, weight, sign } = draft.file.options.columns ?? {};
    if (source !== undefined || target !== undefined || typeof weight === "number" || typeof sign === "number") {
      const fix = 'Name only the weight or the sign, as in `columns: { weight: "score" }`.';
      draft.file.fail(undefined, "This format has attributes and no columns.", fix);
    }
  }

  weightOf(attributes: Attributes, line: number): number {
    const { file, weights, signs } = this.draft, { columns = {} } = file.options;
    let weight = this.#pick(attributes, "weight", columns.weight, line);
    // Whoever names the weight gets it as it is, unless they name a sign too.
    const signName = columns.weight === undefined ? columns.sign : columns.sign ?? false;
    const signText = this.#pick(attributes, "sign", signName, line);
    let sign = signText === undefined ? undefined : signs.plain(signText, line);
    if (columns.weight === undefined && columns.sign === undefined) {
      sign ??= this.#findSign(attributes, weight !== undefined, line);
      if (sign === undefined && weight === undefined) {
        weight = this.#withRole(attributes, "maybeWeight").find(([, value]) => looksLikeNumber(value))?.[1];
        if (weight !== undefined) file.tally(SCORE_TAKEN, line);
      }
      if (sign === undefined) this.#lookForHiddenSign(attributes, weight, line);
    }
    if (weight !== undefined) {
      return sign === undefined
        ? weights.weight(weight, line)
        : weights.withSign(weights.weight(weight, line), sign, line);
    }
    if (sign === undefined && columns.weight !== false) file.tally(this.#unweighted, line);
    return sign ?? 1;
  }

  /** Refuses signs that were missed, and a chosen attribute that no link had. */
  end(): void {
    const { file } = this.draft;
    for (const [name, [line, value]] of this.#passedOver) {
      if (!this.#signed.has(name)) continue;
      const fix = `Use \`columns: { sign: ${
        show(name)
      } }\` to read them all as signs, or \`columns: { sign: false }\` for none.`;
      file.fail(line, `The attribute ${show(name)} holds signs, and also ${show(value)}.`, fix);
    }
    if (this.#hidden && !this.#showsSigns) {
      file.fail(this.#hidden[0], ...hiddenSigns("attribute", this.#hidden[1], "sign"));
    }
    for (const name of Object.values(file.options.columns ?? {})) {
      if (typeof name !== "string" || this.#found.has(name)) continue;
      file.fail(undefined, `No link has the attribute ${show(name)}.`, suggest(name, [...this.#keys.keys()]));
    }
  }

  readonly #unweighted: Remark = (where) => {
    const names = [...this.#keys.keys()].slice(0, 8).map(show).join(", ");
    return `Links without a weight have the weight 1: ${where}.${names && ` \`columns\` can pick from ${names}.`}`;
  };

  /** The sign from OmniPath's flags, or from an attribute such as "type". */
  #findSign(attributes: Attributes, hasWeight: boolean, line: number): number | undefined {
    const { weights, signs } = this.draft;
    for (const [name, value] of this.#withRole(attributes, "maybeSign")) {
      if (value === "") continue;
      const isOne = /^\+?1(?:\.0+)?$/.test(value);
      if (weights.isSign(value) || (!hasWeight && (isOne || signOfWord(value) !== undefined))) {
        if (signOfWord(value) === undefined || weights.isSign(value)) this.#signed.add(name);
        return signs.plain(value, line);
      }
      if (!isOne && !this.#passedOver.has(name)) this.#passedOver.set(name, [line, value]);
    }
    const [stimulates, inhibits] = FLAG_KEYS.map((key) => attributes.find(([name]) => this.#keyOf(name) === key));
    return stimulates && inhibits && signs.flags(stimulates[1], inhibits[1], line);
  }

  /** Beside a weight, a negative number is some other measure, and only a word is taken for a sign. */
  #lookForHiddenSign(attributes: Attributes, weight: string | undefined, line: number): void {
    const { file, weights } = this.draft;
    this.#showsSigns ||= weight !== undefined && weights.showsSign(weight);
    if (weight !== undefined && (this.#showsSigns || this.#hidden)) return;
    const [name] =
      attributes.find(([, value]) =>
        value !== weight && weights.showsSign(value) && (weight === undefined || !looksLikeNumber(value))
      ) ?? [];
    if (name === undefined) return;
    if (weight === undefined) file.fail(line, ...hiddenSigns("attribute", name, "weight"));
    this.#hidden = [line, name];
  }

  #pick(attributes: Attributes, role: "weight" | "sign", chosen: unknown, line: number): string | undefined {
    if (chosen === false) return undefined;
    const wanted = typeof chosen === "string" ? this.#keyOf(chosen, false) : undefined;
    const matches = attributes.filter(([name]) =>
      wanted === undefined ? COLUMN_NAMES[role].has(this.#keyOf(name)) : this.#keyOf(name) === wanted
    );
    if (matches.some(([, value]) => value !== matches[0][1])) {
      const [first, second] = matches.map(([name]) => show(name));
      const fix = `Say which, as in \`columns: { ${role}: ${first} }\`.`;
      this.draft.file.fail(line, `Both ${first} and ${second} could be the ${role}.`, fix);
    }
    if (matches.length > 0 && typeof chosen === "string") this.#found.add(chosen);
    return matches[0]?.[1];
  }

  #withRole(attributes: Attributes, role: Role): Attributes {
    return attributes.filter(([name]) => COLUMN_NAMES[role].has(this.#keyOf(name)));
  }

  #keyOf(name: string, remember = true): string {
    const key = this.#keys.get(name) ?? keyOf(name);
    if (remember && this.#keys.size < MOST_NAMES_KEPT) this.#keys.set(name, key);
    return key;
  }
}
