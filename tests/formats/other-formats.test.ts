import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { assert } from "../support/assert.ts";
import { assertNotice, linksOf, read, testForms, testRefusals } from "./files.ts";

const SIF = { name: "a.sif" };
const banner = (kind: string) => `%%MatrixMarket matrix ${kind}\n% a comment\n`;
const WEIGHT_KEY = '<key id="d0" for="edge" attr.name="weight" attr.type="double"><default>1</default></key>';
const graphml = (body: string, keys = WEIGHT_KEY, direction = "directed") =>
  `<?xml version="1.0"?>\n<graphml>${keys}\n<graph edgedefault="${direction}">\n${body}</graph></graphml>`;
const edge = (source: string, target: string, value?: string) =>
  `<edge source="${source}" target="${target}">${value ? `<data key="d0">${value}</data>` : ""}</edge>\n`;
const NODES = '<node id="a"/><node id="b"/><node id="c"/>\n';
const EDGES = edge("a", "b") + edge("a", "c") + edge("b", "c", "\n -2.5 ");

testForms("a>b 1; a>c 1; b>c -2.5", {
  "a NetworkX edge list": "a b {}\na c {'weight': 1}\nb c {'note': \"it's: {x, y}\", 'weight': np.float64(-2.5)}\n",
  "a NetworkX list with commas and nested values":
    "a,b,{'at': (1, {'weight': 9}), 'weight': 1.0}\na,c,{'sign': '+'}\nb,c,{'weight': 2.5, 'sign': -1}\n",
  "a NetworkX attribute by name": ["a b {'j': 1}\na c {'j': 1}\nb c {'j': -2.5}\n", { columns: { weight: "j" } }],
  "SIF with several targets and lone nodes": ["a pd b c\nb -2.5 c\nc\n", SIF],
  "SIF with tabs and words": ["a\tactivates\tb\na\tinteracts with\tc\nb\t-2.5\tc\nc\t\t\n", SIF],
  "SIF with a header": ["source\tinteraction\ttarget\na\t+\tb\na\t+\tc\nb\t-2.5\tc\n", SIF],
  "a labelled matrix": ",a,b,c\na,0,1,1\nb,0,0,-2.5\nc,0,0,0\n",
  "a matrix with a corner, a title and empty cells": "Weights\nnode;a;b;c\na;;1;1\nb;;;-2,5\nc;;;\n",
  "a matrix whose rows are in another order": "\tc\tb\ta\nb\t-2.5\t0\t0\na\t1\t1\t0\nc\t0\t0\t0\n",
  "R's matrix": '"a" "b" "c"\n"a" 0 1 1\n"b" 0 0 -2.5\n"c" 0 0 0\n',
  "a matrix of regulators by targets": ",b,c\na,1,1\nb,0,-2.5\n",
  "a matrix with column labels only": ["a,b,c\n0,1,1\n0,0,-2.5\n0,0,0\n", { format: "matrix" }],
  "a matrix of targets by regulators": ["rows targets,a,b\nb,1,0\nc,1,-2.5\n", { transpose: true }],
  "GraphML with a default weight": graphml(NODES + EDGES),
  "GraphML in UTF-16": Buffer.from(`\ufeff${graphml(NODES + EDGES)}`, "utf16le"),
  "gzipped GraphML after blank lines": gzipSync(`\n\n${graphml(EDGES + NODES)}`),
  "GraphML with nested graphs": graphml(`<node id="a"><graph><node id="b"/><node id="c"/></graph></node>${EDGES}`),
  "GraphML with names in its data": graphml(
    ["a", "b", "c"].map((name, at) => `<node id="n${at}"><data key="v">${name}</data></node>`).join("") +
      edge("n0", "n1") + edge("n0", "n2") + edge("n1", "n2", "<![CDATA[-2.5]]>"),
    `${WEIGHT_KEY}<key id="v" for="node" attr.name="name"/>`,
  ),
});

testForms("1>2 3; 2>1 -1; 2>2 0.5", {
  "Matrix Market": `${banner("coordinate real general")}2 2 3\n1 2 3\n2 1 -1\n2 2 5e-1\n`,
  "dense Matrix Market, column by column": `${banner("array real general")}2 2\n0\n-1\n3\n0.5\n`,
  "a matrix without labels": ["0 3\n-1 0.5\n", { format: "matrix" }],
  "a matrix labelled with numbers": ",1,2\n1,0,3\n2,-1,0.5\n",
});
testForms("1>1 1; 1>3 1; 3>1 1", {
  "a symmetric pattern": `${banner("coordinate pattern symmetric")}3 3 2\n1 1\n3 1\n`,
  "a dense symmetric matrix": `${banner("array integer symmetric")}3 3\n1\n0\n1\n0\n0\n0\n`,
  "undirected GraphML": graphml(edge("1", "1") + edge("3", "1"), "", "undirected"),
});
testForms("1>2 -4; 2>1 4; 2>3 -5; 3>2 5", {
  "a skew-symmetric matrix": `${banner("coordinate real skew-symmetric")}3 3 2\n2 1 4\n3 2 5\n`,
  "a dense skew-symmetric matrix": `${banner("array real skew-symmetric")}3 3\n4\n0\n5\n`,
});
testForms("TF>gene 2; gene>TF -1", { "a matrix whose labels could be a header": ",TF,gene\nTF,0,2\ngene,-1,0\n" });
testForms("0>1 1; 1>2 1; 2>0 -1", { "three numbered links, which are no matrix": "0,1,1\n1,2,1\n2,0,-1\n" });

testRefusals({
  "NetworkX names with spaces": ["my gene b {'weight': 1}\n", 1, /not two nodes/],
  "a dictionary that is cut short": ["a b {'weight': 1}\nb c {'weight': 1\n", 2, /not two nodes/],
  "NetworkX signs under an unknown name": ["a b {'rho': 1}\nb c {'rho': -0.5}\n", 2, /"rho" seems to hold signs/],
  "an attribute that no link has": ["a b {'w': 1}\n", undefined, /no.*attribute "j"/i, { columns: { weight: "j" } }],
  "a SIF relation that may hide a sign": ["a blocks b\n", 1, /"blocks".*signs/, SIF],
  "a SIF row without a target": ["a b\n", 1, /no target/, SIF],
  "SIF under another name": ["a activates b\nb inhibits c\n", 1, /format: "sif"/],
  "a square of bare numbers": ["0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", 1, /matrix without labels, or a link list/],
  "one with numbered columns": ["0,1,2,3\n0,1,0,0\n0,0,1,0\n0,0,0,1\n1,0,0,0\n", 1, /"matrix"` and `header: true/],
  "a small one": ["0 1 1\n1 0 1\n1 1 0\n", 1, /matrix without labels/],
  "a corner that says the rows are targets": ["cols regulators/rows targets,a,b\na,0,1\nb,0,0\n", 1, /transpose/],
  "labels that R has rewritten": [",miR.200,b\nmiR-200,0,1\nb,1,0\n", undefined, /"miR-200".*"miR.200"/],
  "a matrix with totals": [",a,b\na,0,1\nb,2,0\nTotal,2,1\n", undefined, /totals/],
  "a matrix row that is short": [",a,b,c\na,0,1,1\nb,0,1\nc,0,0,0\n", 3, /3 cells where 4/],
  "a bad entry in a matrix": [",a,b,c\na,0,1,1\nb,0,x,0\nc,0,0,0\n", 3, /"x" is neither/],
  "a repeated label": [",a,b,a\na,0,1,1\nb,0,1,0\n", 1, /Two columns.*"a"/],
  "Matrix Market that is cut short": [`${banner("coordinate real general")}2 2 2\n1 2 3\n`, undefined, /promises 2/],
  "too many entries": [`${banner("coordinate real general")}2 2 1\n1 2 3\n2 1 3\n`, 5, /more entries/],
  "an index from zero": [`${banner("coordinate real general")}2 2 1\n0 1 3\n`, 4, /from 1 to 2/],
  "a matrix that is not square": [`${banner("coordinate real general")}2 3 1\n1 1 3\n`, 3, /2 by 3/],
  "a complex matrix": [`${banner("coordinate complex general")}1 1 1\n1 1 3 4\n`, 1, /banner/],
  "Matrix Market without its banner": ["2 2 1\n1 2 3\n", 1, /banner/, { name: "a.mtx" }],
  "GraphML that is cut short": [graphml(NODES + EDGES).slice(0, -12), 9, /malformed/],
  "entities": [
    `<!DOCTYPE graphml [<!ENTITY e "ha">]>\n<graphml><graph><node id="&e;"/></graph></graphml>`,
    2,
    /entity/,
  ],
  "two graphs": ["<graphml><graph/>\n<graph/></graphml>", 2, /second graph/],
  "a hyperedge": [graphml("<hyperedge/>"), 4, /hyperedge/],
  "two nodes with one id": [graphml(NODES + NODES), 5, /Two nodes.*"a"/],
  "other XML": ['<?xml version="1.0"?><gexf/>', 1, /<gexf>/],
});

Deno.test("nodes without links are kept", async () => {
  assert.deepEqual((await read("a pd b\nc\n", SIF)).names, ["a", "b", "c"]);
  assert.deepEqual((await read(graphml(NODES))).names, ["a", "b", "c"]);
  assert.deepEqual((await read(`${banner("coordinate pattern general")}3 3 0\n`)).names, ["1", "2", "3"]);
});

Deno.test("assumed weights and directions get a notice", async () => {
  assertNotice(await read("a pp b\n", SIF), /weight 1/);
  assertNotice(await read("My title\na\t+\tb\n", SIF), /perhaps a title/);
  assertNotice(await read("a b {'p': 0.1}\n"), /weight 1.*"p"/);
  assertNotice(await read("a b {'score': 0.1}\n"), /score.*as the weight/);
  const undirected = graphml(edge("a", "b"), "", "undirected");
  assertNotice(await read(undirected), /undirected act both ways/);
  assert.equal(linksOf(await read(undirected, { directed: true })), "a>b 1");
});

Deno.test("a node table goes by the numbers of a matrix's nodes", async () => {
  const matrix = `${banner("coordinate pattern general")}2 2 1\n1 2\n`;
  assert.deepEqual([...(await read(matrix, { table: "node,bias\n2,5\n1,4\n" })).biases()], [4, 5]);
  await assert.rejects(read(matrix, { table: "node,bias\n0,5\n1,4\n" }), /no node "0".*from 1 to 2/);
});
