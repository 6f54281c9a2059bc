import type { Kind } from "./plan.ts";

/** What the kernel needs for a run, or for one sweep. */
export interface Cost {
  operations: number;
  /** The messages that are held at once. */
  messageBytes: number;
  /** The tables of the hardest node, which each thread may need. */
  scratchBytes: number;
}

/** The kernel works on this many of a node's trajectories at once. */
const LANES = 4;
/** What setting up an input, or a value of the sum, costs beside one multiply-add. */
const SETUP = 200;

/** The cost of the sweep that ends at `time`. It `sends` messages unless it is the last. */
export function sweepCost(kinds: readonly Kind[], stride: number, time: number, sends: boolean): Cost {
  const own = Math.floor(time / stride) + 1, updates = Math.ceil(time / stride), felt = Math.ceil((time - 1) / stride);
  const pasts = Math.max(LANES, 2 ** felt), trajectories = pasts * 2 ** (own - felt);
  const cost = { operations: 0, messageBytes: 0, scratchBytes: 0 };
  for (const { count, returned, values } of kinds) {
    const last = values.length - 1, oneWay = values.length - returned;
    let rule = 0;
    for (let done = 0, states = 2; done < updates; done++, states *= 2) rule = values[last] * (rule + states);
    let operations = trajectories * (sends && returned > 1 ? 2 : 1) * (rule + 8 * updates * values[last]);
    let tables = 3 * Math.max(2, values[last]) ** updates + 3 * updates * values[last];
    values.forEach((sums, input) => {
      const passes = input < oneWay ? LANES : pasts + (sends ? 2 * trajectories : 0);
      operations += passes * (input < last ? 2 * sums : 2) ** updates + SETUP * (sums + 1);
      tables += sums ** updates + 2 ** updates + (input < last ? (2 * sums) ** Math.ceil(updates / 2) : 0);
    });
    cost.operations += count * operations;
    cost.messageBytes += count * (64 + (sends ? 8 * 2 ** own * (1 + returned * 2 ** updates) : 0));
    cost.scratchBytes = Math.max(cost.scratchBytes, 8 * LANES * tables);
  }
  return cost;
}

/** The cost of all sweeps. */
export function runCost(kinds: readonly Kind[], stride: number, steps: number): Cost {
  const at = (time: number) => sweepCost(kinds, stride, time, time < steps);
  if (stride > steps) {
    const { operations, messageBytes, scratchBytes } = at(1);
    return { operations: steps * operations, messageBytes: 2 * messageBytes, scratchBytes };
  }
  const total = { operations: 0, messageBytes: 0, scratchBytes: 0 };
  let earlierBytes = 0;
  for (let time = 1; time <= steps && Number.isFinite(total.operations); time++) {
    const { operations, messageBytes, scratchBytes } = at(time);
    total.operations += operations;
    total.messageBytes = Math.max(total.messageBytes, earlierBytes + messageBytes);
    total.scratchBytes = scratchBytes;
    earlierBytes = messageBytes;
  }
  return total;
}
