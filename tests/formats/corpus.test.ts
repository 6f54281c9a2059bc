// These files are other people's, so they are not in the project. BOOLCAV_CORPUS names the folder that has them.
import { resolve } from "node:path";
import { readNetwork } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";
import { boolcavJson } from "../cli/boolcav.ts";
import { Folder } from "./files.ts";

const CORPUS = Deno.env.get("BOOLCAV_CORPUS") ?? "";

/** Nodes, links, self-links, the largest in-degree, and the sum of the weights to four decimals. */
const COUNTS = {
  "collectri.csv": [6956, 43178, 462, 254, 31474],
  "trrust_rawdata.human.tsv": [2862, 4652, 14, 78, 1222],
  "soc-sign-bitcoinalpha.csv": [3783, 24186, 0, 398, 35407],
  "grnsight_yeast21.sif": [21, 31, 4, 6, -4.1046],
  "grnsight_yeast21.graphml": [21, 31, 4, 6, -4.1047],
  "yeast21_networkx_default.edgelist": [21, 31, 4, 6, -4.1047],
  "EMT_RACIPE.topo": [22, 82, 4, 13, -14],
  "karate.mtx": [34, 156, 0, 17, 156],
};

for (const [name, counts] of Object.entries(COUNTS)) {
  Deno.test(`${name} gives its known counts, and compare runs on it`, { ignore: !CORPUS }, async () => {
    const path = resolve(CORPUS, name), network = await readNetwork(path), links = [...network.links()];
    const inDegrees = Map.groupBy(links, ([, target]) => target).values().map(({ length }) => length);
    const selfLinks = links.filter(([source, target]) => source === target).length;
    const sum = links.reduce((sum, link) => sum + link[2], 0);
    assertClose([network.size, network.linkCount, selfLinks, Math.max(...inDegrees), sum], counts, 5e-5);

    // Nodes start independent, so theory is exact at the first step and only sampling noise is left.
    using folder = new Folder();
    const { errors } = await boolcavJson(folder, "compare", path, "--beta=2", "--steps=1", "--seed=1");
    for (const { rms, noise } of errors) assert.ok(rms < 2 * noise, `${rms} against noise of ${noise}`);
  });
}
