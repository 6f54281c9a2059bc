import type { Draft } from "./draft.ts";
import { SPACES } from "./rows.ts";
import { Table } from "./table.ts";
import type { Remark, TextFile } from "./text-file.ts";

/** The relations of Cytoscape and Pathway Commons that say nothing of a sign. */
export const PLAIN_RELATION =
  /^(?:pp|pd|pr|rc|cr|gl|pm|mp|regulates|interacts(?:.with)?|in-complex-with|controls-.*)$/i;

const LONE_WORDS: Remark = (where) =>
  `Rows of words without a delimiter, perhaps a title or a link typed with spaces, are each one node: ${where}.`;
const UNWEIGHTED: Remark = (where) =>
  `Links whose relation gives no sign have the weight 1: ${where}. To change that, use \`signs: { pd: -1 }\`.`;

/** Names may hold spaces only in a file that has tabs. One that went through a spreadsheet may have commas. */
export function sifTable(file: TextFile, head: readonly string[]): Table {
  const found = Table.open(file, head, () => false);
  if (file.options.delimiter !== undefined) return found;
  const tabbed = head.some((text) => text.trim().includes("\t"));
  if (tabbed) return new Table(file, "\t", head);
  return found.sample.some(({ cells }) => cells.length > 2) ? found : new Table(file, SPACES, head);
}

/** Reads rows of a source, a relation and any number of targets. A name alone is a node without links. */
export async function readSif(draft: Draft, table: Table): Promise<void> {
  const { file, weights } = draft;
  await table.forEach(table.sample[0]?.line ?? 1, ({ cells: [name, relation = "", ...rest], line }) => {
    const source = draft.nodeInCell(name, line), targets = rest.filter(Boolean);
    if (targets.length === 0 && relation === "") {
      if (table.delimiter !== SPACES && name.includes(" ")) file.tally(LONE_WORDS, line);
      return;
    }
    if (targets.length === 0) {
      file.fail(line, "The row has no target.", 'Write source, relation and target, or use `format: "links"`.');
    }
    const isPlain = weights.own(relation) === undefined && PLAIN_RELATION.test(relation);
    const weight = isPlain ? 1 : weights.weight(relation, line);
    for (const target of targets) {
      if (isPlain) file.tally(UNWEIGHTED, line);
      draft.link(source, draft.nodeInCell(target, line), weight, line);
    }
  });
}
