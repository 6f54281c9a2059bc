import type { NetworkParts } from "../../network/network.ts";

/** These mirror the limits in `kernels/src/average`. */
const ALWAYS_TABLED = 4;
const MOST_TABLED = 12;
const TABLE_BUDGET = 2 ** 24;
const LATTICE_ALLOWANCE = 2 ** 16;
const MOST_CELLS = 2 ** 23;

const TABLE_ENTRY_BYTES = 16;
const HUB_BYTES = 192;
/** The bytes for each node and each link: in all, and in the copy that watching for a steady state keeps. */
const CLOSURE_BYTES = {
  ota: { node: 64, link: 60, steadyNode: 48, steadyLink: 16 },
  pair: { node: 128, link: 288, steadyNode: 80, steadyLink: 128 },
};

/** An upper estimate of the memory that a closure needs, besides its recording. */
export function closureBytes(
  { starts, sources, bias }: NetworkParts,
  { closure, hubResolution, steadyTolerance }: {
    closure: "ota" | "pair";
    hubResolution: number;
    steadyTolerance?: number;
  },
  threads: number,
): number {
  let smallTables = 0, largeTables = 0, hubs = 0, allScratch = 0, mostInputs = 0;
  for (let node = 0; node < bias.length; node++) {
    const inputs = starts[node + 1] - starts[node];
    // One of the inputs may be a self-link, which no table lists.
    if (inputs <= ALWAYS_TABLED + 1) smallTables += 1 << Math.min(inputs, ALWAYS_TABLED);
    if (inputs <= ALWAYS_TABLED) continue;
    if (inputs <= MOST_TABLED + 1) largeTables += 1 << inputs;
    hubs += HUB_BYTES + 8 * inputs;
    allScratch += scratchBytes(inputs, hubResolution);
    mostInputs = Math.max(mostInputs, inputs);
  }
  const { node, link, steadyNode, steadyLink } = CLOSURE_BYTES[closure];
  const copies = steadyTolerance === undefined ? 0 : 1;
  return bias.length * (node + copies * steadyNode) + sources.length * (link + copies * steadyLink) +
    TABLE_ENTRY_BYTES * (smallTables + Math.min(largeTables, TABLE_BUDGET)) + hubs +
    Math.min(allScratch, threads * scratchBytes(mostInputs, hubResolution));
}

/** A hub's two working lists, and one for each halving of its inputs. */
function scratchBytes(inputs: number, resolution: number): number {
  const cells = Math.max(LATTICE_ALLOWANCE, Math.min(MOST_CELLS, resolution * inputs)) + 12 * inputs;
  return 8 * cells * (4 + 32 - Math.clz32(inputs)) + 256 * inputs;
}
