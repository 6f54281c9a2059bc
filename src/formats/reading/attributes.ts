import { show, suggest } from "../../core/check.ts";
import { COLUMN_NAMES, keyOf, type Role } from "./column-names.ts";
import type { Draft } from "./draft.ts";
import type { Remark } from "./text-file.ts";
import { hiddenSigns, looksLikeNumber, signOfWord } from "./weights.ts";

export type Attributes = readonly (readonly [name: string, value: string])[];

const MOST_NAMES_KEPT = 100;

const SCORE_TAKEN: Remark = (where) =>
  `Links whose score, value, rating or importance was taken as the weight: ${where}. \`columns\` can pick another.`;

/** Finds weights among the named attributes of links, as GraphML and NetworkX have them. */
export class AttributeWeights {
  readonly #keys = new Map<string, string>();
  readonly #found = new Set<string>();

  constructor(private readonly draft: Draft) {
    const { source, target, weight, sign } = draft.file.options.columns ?? {};
    if (source !== undefined || target !== undefined || typeof weight === "number" || typeof sign === "number") {
      const fix = 'Name only the weight or the sign, as in `columns: { weight: "score" }`.';
      draft.file.fail(undefined, "This format has attributes and no columns.", fix);
    }
  }

  weightOf(attributes: Attributes, line: number): number {
    const { file, weights } = this.draft, { columns = {} } = file.options;
    let weight = this.#pick(attributes, "weight", columns.weight, line);
    // Whoever names the weight gets it as it is, unless they name a sign too.
    const signName = columns.weight === undefined ? columns.sign : columns.sign ?? false;
    let sign = this.#pick(attributes, "sign", signName, line);
    if (columns.weight === undefined && columns.sign === undefined) {
      const isSign = (text: string) =>
        weights.isSignWord(text) || /^[+-]?1$/.test(text) || (weight === undefined && signOfWord(text) !== undefined);
      sign ??= this.#valuesOf(attributes, "maybeSign").find((text) => text !== "" && isSign(text));
      if (sign === undefined && weight === undefined) {
        weight = this.#valuesOf(attributes, "maybeWeight").find(looksLikeNumber);
        if (weight === undefined) this.#refuseHiddenSign(attributes, line);
        else file.tally(SCORE_TAKEN, line);
      }
    }
    if (weight === undefined && sign === undefined) {
      if (columns.weight !== false) file.tally(this.#unweighted, line);
      return 1;
    }
    if (weight === undefined || sign === undefined) return weights.weight((weight ?? sign)!, line);
    return weights.withSign(weights.weight(weight, line), weights.weight(sign, line), line);
  }

  /** Refuses a chosen attribute that no link had. */
  end(): void {
    const { file } = this.draft;
    for (const name of Object.values(file.options.columns ?? {})) {
      if (typeof name !== "string" || this.#found.has(name)) continue;
      file.fail(undefined, `No link has the attribute ${show(name)}.`, suggest(name, [...this.#keys.keys()]));
    }
  }

  readonly #unweighted: Remark = (where) => {
    const names = [...this.#keys.keys()].slice(0, 8).map(show).join(", ");
    return `Links without a weight have the weight 1: ${where}.${names && ` \`columns\` can pick from ${names}.`}`;
  };

  #refuseHiddenSign(attributes: Attributes, line: number): void {
    const { file, weights } = this.draft, [name] = attributes.find(([, value]) => weights.showsSign(value)) ?? [];
    if (name !== undefined) file.fail(line, ...hiddenSigns("attribute", name, "weight"));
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

  #valuesOf(attributes: Attributes, role: Role): string[] {
    return attributes.filter(([name]) => COLUMN_NAMES[role].has(this.#keyOf(name))).map(([, value]) => value);
  }

  #keyOf(name: string, remember = true): string {
    const key = this.#keys.get(name) ?? keyOf(name);
    if (remember && this.#keys.size < MOST_NAMES_KEPT) this.#keys.set(name, key);
    return key;
  }
}
