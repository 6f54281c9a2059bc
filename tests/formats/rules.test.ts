import { gzipSync } from "node:zlib";
import { FileError, InputError, LimitError, readNetwork } from "../../mod.ts";
import { sha256 } from "../../src/core/hash.ts";
import { type InputFile, withScope } from "../../src/core/scope.ts";
import { assert, assertRefused } from "../support/assert.ts";
import { assertNotice, Folder, linksOf, read, testRefusals } from "./files.ts";

const HEADER = "source,target,weight\n";
const REPEATED = `${HEADER}a,b,1\na,b,1\na,b,2\nb,c,+\nb,c,+\nb,c,-\nc,d,unknown\nd,e,dual\n`;

Deno.test("repeats count once, different weights add up, and unknown signs add only nodes", async () => {
  const network = await read(REPEATED);
  assert.equal(linksOf(network), "a>b 3");
  assert.deepEqual(network.names, ["a", "b", "c", "d", "e"]);
  assertNotice(network, /count once: 2 .*line 3/);
  assertNotice(network, /have their sum: 2 .*line 2/);
  assertNotice(network, /cancel.*: 1 \("b" → "c" on line 5/);
  assertNotice(network, /unknown or dual.*: 2 .*line 8/);
  assert.equal(linksOf(await read(`${HEADER}a,b,0.1\na,b,0.2\na,b,-0.3\n`)), "");
});

Deno.test("each of these rules has an option", async () => {
  const links = async (options: object) => linksOf(await read(REPEATED, options));
  assert.equal(await links({ repeats: "sum" }), "a>b 4; b>c 1");
  assert.equal(await links({ conflicts: "first" }), "a>b 1; b>c 1");
  assert.equal(await links({ conflicts: "last" }), "a>b 2; b>c -1");
  assert.equal(await links({ unknownSign: 0.5 }), "a>b 3; c>d 0.5; d>e 0.5");
  assert.equal(await links({ signs: { Dual: -4 } }), "a>b 3; d>e -4");
  assert.equal(await links({ transpose: true }), "b>a 3");
  assert.equal(await links({ directed: false }), "a>b 3; b>a 3");
  assert.equal(await links({ columns: { weight: false } }), "a>b 1; b>c 1; c>d 1; d>e 1");
});

Deno.test("names keep their case, unless asked", async () => {
  const text = `${HEADER}AcrR,acrR,-1\nAcrR,acrA,-1\n`;
  assertNotice(await read(text), /letter case.*"AcrR" and "acrR".*mergeCase/);
  assert.equal(linksOf(await read(text, { mergeCase: true })), "AcrR>AcrR -1; AcrR>acrA -1");
});

const PAIR = `${HEADER}a,b,1\n`;

Deno.test("a node table gives the order, biases, thresholds, groups and unlinked nodes", async () => {
  const network = await read(PAIR, { table: "Nodes\nGroup;Name;Threshold\ng;c;0,5\n;b;-2\ng;a;\n" });
  assert.deepEqual(network.names, ["c", "b", "a"]);
  assert.deepEqual([...network.biases()], [-0.5, 2, 0]);
  assert.deepEqual([...network.members("g")], [0, 2]);
  assert.equal(linksOf(network), "a>b 1");
  assertNotice(network, /Node table: Nodes without links were added: 1 \("c"\)/);
  assertNotice(network, /Empty biases/);
  assertNotice(await read(PAIR, { table: "node,bias,treshold\na,1,2\n" }), /ignored: "treshold"/);
  assertNotice(await read(PAIR, { table: "node,bias\na,1\n" }), /without a row.*"b"/);
  assertNotice(await read(PAIR, { table: "node,group\na,tf\nb,TF\n" }), /separate groups/);
});

Deno.test("a node table's names may be an index, row names, or one of several columns", async () => {
  for (
    const table of [
      ",bias\na,1\nb,2\n",
      '"bias"\n"a" 1\n"b" 2\n',
      "id,label,bias\n7,a,1\n8,b,2\n",
      ",orf,bias\n0,a,1\n1,b,2\n",
    ]
  ) {
    assert.deepEqual([...(await read(PAIR, { table })).biases()], [1, 2], table);
  }
  assert.deepEqual((await read(PAIR, { table: "node\nb\nc\na\n" })).names, ["b", "c", "a"]);
});

Deno.test("the node table beside a file is read, and both are reported with their hashes", async () => {
  using folder = new Folder();
  const packed = gzipSync(PAIR), table = "node,bias\na,1\nb,2\n", files: InputFile[] = [];
  const paths = [folder.write("x.links.csv.gz", packed), folder.write("x.nodes.csv.gz", table)];
  const network = await withScope({ onInputFile: (file) => files.push(file) }, () => readNetwork(paths[0]));
  assert.deepEqual([...network.biases()], [1, 2]);
  assertNotice(network, /x.nodes.csv.gz was read/);
  assert.deepEqual(files.map(({ path, sha256 }) => [path, sha256]), [[paths[0], sha256(packed)], [
    paths[1],
    sha256(table),
  ]]);
  assert.deepEqual([...(await readNetwork(paths[0], { nodes: false })).biases()], [0, 0]);
});

testRefusals({
  "a repeat, if asked": [REPEATED, 3, /"a" → "b" of line 2 comes again/, { repeats: "error" }],
  "a conflict, if asked": [REPEATED, 4, /another weight/, { conflicts: "error" }],
  "an unknown sign, if asked": [REPEATED, 8, /unknown or dual/, { unknownSign: "error" }],
  "a node table without a header": [PAIR, 1, /table.csv.*no bias, threshold or group/, { table: "a,1\nb,2\n" }],
  "a node table of other names": [PAIR, undefined, /"A".*"a".*mergeCase/, { table: "node,bias\nA,1\nB,2\n" }],
  "a node that is listed twice": [PAIR, 3, /also on line 2/, { table: "node,bias\na,1\na,2\n" }],
  "a bias that is no number": [PAIR, 2, /bias "NA" is not a number/, { table: "node,bias\na,NA\n" }],
  "a bias split by its decimal comma": [PAIR, 2, /3 cells where 2/, { table: "node,bias\na,0,5\nb,1,5\n" }],
});

Deno.test("bad paths and options are refused", async () => {
  using folder = new Folder();
  await assertRefused(() => readNetwork(folder.path("none.csv")), FileError, /none.csv: There is no such file/);
  await assertRefused(() => readNetwork(folder.root), FileError, /folder/);
  await assertRefused(() => readNetwork(7 as never), InputError, /path is 7/);
  await assertRefused(() => read(PAIR, { mergecase: true } as never), InputError, /Did you mean "mergeCase"/);
  await assertRefused(() => read(PAIR, { columns: { weight: 0 } }), InputError, /columns.weight is 0/);
  await assertRefused(() => read(PAIR, { encoding: "klingon" }), InputError, /encoding is "klingon"/);
  await assertRefused(() => read(PAIR, { delimiter: "ab" }), InputError, /delimiter is "ab"/);
  await assert.rejects(read(PAIR, { signal: AbortSignal.abort(new RangeError("stop")) }), RangeError);
});

Deno.test("files past the limits are refused", async () => {
  const banner = "%%MatrixMarket matrix coordinate real general\n";
  await assertRefused(() => read(`${banner}3 3 1000000000000\n`), LimitError, /1000000000000 links/);
  await assertRefused(() => read(`${banner}1000000000000 1000000000000 1\n`), LimitError, /1000000000000 nodes/);
  await assertRefused(() => read(`${banner}9000000 9000000 0\n`), LimitError, /so few entries/);
  await assertRefused(() => read(`<graphml>${"<a>".repeat(100)}`), LimitError, /nests too deeply/);
  await assertRefused(() => read(`${"a".repeat(10_001)},b,1\n`), LimitError, /10001 characters/);
  await assertRefused(() => read("a".repeat(17 * 2 ** 20)), LimitError, /too long/);

  const member = gzipSync(new Uint8Array(2 ** 24).fill(10)), bomb = new Uint8Array(64 * member.length);
  for (let at = 0; at < bomb.length; at += member.length) bomb.set(member, at);
  await assertRefused(() => read(bomb), LimitError, /unpacks to too much/);

  using folder = new Folder();
  Deno.truncateSync(folder.write("huge.csv", ""), 2 ** 31 + 1);
  await assertRefused(() => readNetwork(folder.path("huge.csv")), LimitError, /too large/);
});
