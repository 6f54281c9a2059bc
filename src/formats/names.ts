// How node and group names cross a table. The reader tidies away differences that nobody can see, or else one gene
// would become two nodes. The writer marks a name that holds such characters on purpose.

export const LONGEST_NAME = 10_000;

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g;
const NO_BREAK_SPACE = /[\u00a0\u202f]/g;
const BEYOND_ASCII = /[\u0080-\uffff]/;
// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\p{Surrogate}]/u;

/** Whether XML and text files can hold the name. */
export function isPrintable(name: string): boolean {
  return name !== "" && !UNPRINTABLE.test(name);
}

/** The text to put in a table so that {@link tidyName} gives `name`. */
export function protectName(name: string): string {
  return tidy(name) === name ? name : `'${name}`;
}

/** The name that a table's text stands for. */
export function tidyName(text: string): string {
  const tidied = tidy(text);
  if (tidied === text) return text;
  return text.startsWith("'") ? text.slice(1) : tidied.trim();
}

function tidy(text: string): string {
  return BEYOND_ASCII.test(text) ? text.replace(INVISIBLE, "").replace(NO_BREAK_SPACE, " ").normalize("NFC") : text;
}
