import { looksLikeNumber } from "./weights.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** The header names that tell a column's role, in the form that `keyOf` gives. */
export const COLUMN_NAMES = {
  source: words(
    "source src from tf regulator transcriptionfactor sourcenode fromnode fromnodeid sourceid fromid sourcename " +
      "sourcegene tfname tfsymbol tfgene regulatorname regulatorygene regulatorgene upstream parent pre presynaptic " +
      "node1 nodea gene1 genea protein1 proteina entitya interactora id1",
  ),
  target: words(
    "target tgt dst dest destination to tg regulated regulatee targetnode tonode tonodeid targetid toid targetname " +
      "targetgene targetsymbol regulatedgene regulatedname downstream child post postsynaptic " +
      "node2 nodeb gene2 geneb protein2 proteinb entityb interactorb id2",
  ),
  /** Stands for whichever end has no column of its own. */
  eitherEnd: words("gene genename genesymbol"),
  weight: words("weight weights w edgeweight linkweight strength coupling coefficient coef"),
  sign: words("sign signs mor effect mode modeofregulation regulation polarity"),
  /** These count only where nothing better is there. */
  maybeWeight: words("value score rating importance"),
  /** These count only where they hold signs. */
  maybeSign: words(
    "type interaction interactiontype edgetype regulationtype relation relationship direction function action arrow",
  ),
  node: words("node name id gene label nodeid nodename genename symbol genesymbol vertex protein"),
  bias: words("bias biases"),
  threshold: words("threshold thresholds"),
  group: words("group groups"),
  groupOrder: words("grouporder"),
} as const;

export type Role = keyof typeof COLUMN_NAMES;

/** A header name without its case, spaces and punctuation. */
export function keyOf(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The columns, counted from 0, whose names have this role. */
export function columnsNamed(header: readonly string[], role: Role): number[] {
  return header.flatMap((name, column) => COLUMN_NAMES[role].has(keyOf(name)) ? [column] : []);
}

export function isLinkHeader(cells: readonly string[]): boolean {
  const ends = (["source", "target", "eitherEnd"] as const).filter((role) => columnsNamed(cells, role).length > 0);
  return ends.length >= 2 && !cells.some(looksLikeNumber);
}
