import { findLink, type Wiring } from "../../network/wiring.ts";

/** How the kernel goes through each node's inputs. */
export interface Plan {
  /** The links, with each node's one-way inputs first, and equal weights together. */
  order: Uint32Array;
  /** For each link, its place among the returned inputs of its source, or `ONE_WAY`. */
  tables: Uint32Array;
  /** Whether any node has a self-link. */
  hasSelfLinks: boolean;
  /** The nodes, gathered by what their updates cost. */
  kinds: Kind[];
}

/** Nodes whose updates cost the same. */
export interface Kind {
  /** One of them. */
  node: number;
  count: number;
  /** The number of inputs that are returned. */
  returned: number;
  /** For each input but a self-link, a bound on how many values the sum of those before it takes. */
  values: number[];
}

const ONE_WAY = 2 ** 32 - 1;
/** Below the slack within which the kernel counts two sums as one. */
const ROUNDING = 1e-15;
/** Weights are not looked at for a common step any finer than this share of them. */
const FINEST_STEP = 2 ** -24;

export function planSweeps(wiring: Wiring): Plan {
  const { starts, sources, weights } = wiring;
  const order = new Uint32Array(sources.length).map((_, link) => link);
  const tables = new Uint32Array(sources.length).fill(ONE_WAY);
  const returns = new Int32Array(sources.length);
  const kinds = new Map<string, Kind>();
  let hasSelfLinks = false;
  for (let node = 0; node + 1 < starts.length; node++) {
    const links = order.subarray(starts[node], starts[node + 1]);
    for (const link of links) returns[link] = sources[link] === node ? -1 : findLink(wiring, node, sources[link]);
    const rank = (link: number) => Number(returns[link] >= 0);
    links.sort((a, b) => rank(a) - rank(b) || Math.abs(weights[a]) - Math.abs(weights[b]) || a - b);

    const sizes: number[] = [];
    let returned = 0;
    for (const link of links) {
      if (returns[link] >= 0) tables[returns[link]] = returned++;
      if (sources[link] === node) hasSelfLinks = true;
      else sizes.push(Math.abs(weights[link]));
    }
    const values = countSums(sizes), key = `${returned} ${values}`;
    if (!kinds.has(key)) kinds.set(key, { node, count: 0, returned, values });
    kinds.get(key)!.count++;
  }
  return { order, tables, hasSelfLinks, kinds: [...kinds.values()] };
}

/** A run of n equal weights multiplies the sums by at most n + 1, and multiples of one step stay on its lattice. */
function countSums(sizes: number[]): number[] {
  const values = [1];
  let beforeRun = 1, run = 0, total = 0, step = sizes[0];
  for (let at = 0; at + 1 < sizes.length; at++) {
    if (sizes[at] !== sizes[at - 1]) [beforeRun, run] = [values[at], 0];
    total += sizes[at];
    step = commonStep(step, sizes[at]);
    values.push(Math.min(beforeRun * (++run + 1), Math.round(total / step) + 1));
  }
  return values;
}

/** The largest step of which both are whole multiples, to within rounding, or else 0. */
function commonStep(step: number, size: number): number {
  if (step === 0) return 0;
  // Euclid's algorithm. Its remainders gather rounding errors, so each only proposes a divisor of `step`.
  let larger = size, rest = step;
  while (rest > FINEST_STEP * step) {
    const finer = step / Math.round(step / rest);
    if (Math.abs(size - finer * Math.round(size / finer)) <= ROUNDING * size) return finer;
    [larger, rest] = [rest, Math.abs(larger - rest * Math.round(larger / rest))];
  }
  return 0;
}
