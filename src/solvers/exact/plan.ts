import { countBits } from "../../core/bits.ts";
import type { Wiring } from "../../network/wiring.ts";

/** How the kernel takes one step, and what that costs. */
export interface Plan {
  /** The order in which the nodes get their new states. */
  order: Uint32Array;
  /** For each node, a mask of the nodes that its update reads. */
  reads: Uint32Array;
  operations: number;
  bytes: number;
}

/** The last nodes of an order. */
interface Ending {
  order: number[];
  placed: number;
  read: number;
  operations: number;
}

const BEAM_WIDTH = 48;
/** The kernel's tables always span this many old nodes, which fill its vectors. */
const LANE_BITS = 3;
/** The scratch that the kernel gives each further thread, where the tables are big. */
const THREAD_BYTES = 2 ** 25;

/** Plans a step of a network of up to 31 nodes. */
export function planStep({ starts, sources }: Wiring, keeps: Uint8Array, threads: number): Plan {
  const size = keeps.length;
  const reads = Uint32Array.from(keeps, (keeping, node) => {
    const inputs = sources.subarray(starts[node], starts[node + 1]);
    return inputs.reduce((mask, source) => mask | 1 << source, keeping << node);
  });
  const { order, operations } = cheapOrder(reads);
  let read = 0, tables = 0, chances = 0;
  for (const node of order.toReversed()) {
    tables += 2 * tableSize(read);
    chances += 2 ** Math.min(size, countBits(reads[node]) + LANE_BITS);
    read |= reads[node];
  }
  const forThreads = (threads - 1) * Math.min(8 * tables, Math.max(THREAD_BYTES, operations / 16));
  return {
    order: Uint32Array.from(order),
    reads,
    // Each new state also costs a call, a reordering and its share of the means.
    operations: operations + 32 * 2 ** size,
    bytes: 8 * (2 * 2 ** size + tables + chances) + forThreads,
  };
}

/**
 * The node at depth d costs 2^d tables over the old nodes that it and the later ones read. A beam search from the
 * back looks for an order that keeps those few.
 */
function cheapOrder(reads: Uint32Array): Ending {
  let beam: Ending[] = [{ order: [], placed: 0, read: 0, operations: 0 }];
  for (let depth = reads.length - 1; depth >= 0; depth--) {
    const longer = new Map<number, Ending>();
    for (const ending of beam) {
      reads.forEach((mask, node) => {
        const placed = ending.placed | 1 << node, read = ending.read | mask;
        const operations = ending.operations + 2 ** depth * tableSize(read);
        if (placed === ending.placed || operations >= (longer.get(placed)?.operations ?? Infinity)) return;
        longer.set(placed, { order: [node, ...ending.order], placed, read, operations });
      });
    }
    const outlook = ({ operations, read }: Ending) => operations + 2 ** depth * tableSize(read);
    beam = [...longer.values()].sort((a, b) => outlook(a) - outlook(b)).slice(0, BEAM_WIDTH);
  }
  return beam[0];
}

function tableSize(read: number): number {
  return 2 ** Math.max(LANE_BITS, countBits(read));
}
