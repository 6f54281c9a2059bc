import { withStandardErrors } from "../../analysis/sampling-errors.ts";
import { checkNumber } from "../../core/check.ts";
import { InputError } from "../../core/errors.ts";
import type { Job } from "../../native/kernel.ts";
import type { Nodes } from "../../network/nodes.ts";

/** Averages over the replicas and the times after a burn-in, with errors that respect autocorrelation. */
export interface TimeAverage {
  /** The share of the time that each node is on. */
  readonly activation: Float64Array;
  /** The standard error of `activation`. */
  readonly standardError: Float64Array;
  /** The mean of `activation` over a group, or over all nodes. */
  mean(group?: string): number;
  /** The standard error of `mean`. */
  meanError(group?: string): number;
}

/** The times after the burn-in, cut into batches whose spread gives the errors. */
export interface Window {
  burnIn: number;
  /** For each replica. */
  batches: number;
  batchLength: number;
  replicas: number;
}

/** From this many replicas on, each is one batch. These are independent, however slow the dynamics. */
const ENOUGH_REPLICAS = 16;
const WANTED_BATCHES = 32;
/** A batch must be worth this many independent draws. It then spans ten correlation times, and errors are within 5%. */
const FEWEST_DRAWS_IN_A_BATCH = 5;

export function chooseWindow(burnIn: number, steps: number, replicas: number): Window {
  if (steps === 0) throw new InputError("burnIn is given, and steps is 0.", "Run at least one step to average over.");
  const length = steps - checkNumber("burnIn", burnIn, { integer: true, min: 0, max: steps - 1 });
  const batches = replicas >= ENOUGH_REPLICAS ? 1 : Math.min(length, Math.ceil(WANTED_BATCHES / replicas));
  return { burnIn, batches, batchLength: Math.floor(length / batches), replicas };
}

/** The kernel's arguments for a time average, and a way to read it once the kernel has run. */
export function prepareTimeAverage(
  nodes: Nodes,
  window: Window,
): Job & { read(): { timeAverage: TimeAverage; notices: string[] } } {
  const { size } = nodes;
  // Each node, then the number of nodes on in each group, and last in the whole network.
  const averages = new Float64Array(size + nodes.groupNames.length + 1);
  const averageErrors = new Float64Array(averages.length);
  const groupVariances = new Float64Array(nodes.groupNames.length + 1);
  const groupMean = (values: Float64Array) => (group?: string) => {
    const { slot, members } = nodes.slotOf(group);
    return values[size + slot] / members;
  };
  return {
    inputs: { burnIn: window.burnIn, batches: window.batches },
    outputs: { averages, averageErrors, groupVariances },
    read() {
      const activation = withStandardErrors(averages.slice(0, size), () => averageErrors.slice(0, size));
      const standardError = averageErrors.slice(0, size);
      const timeAverage = { activation, standardError, mean: groupMean(averages), meanError: groupMean(averageErrors) };
      // The variances at single times, in the same order.
      const variances = averages.map((share, at) => at < size ? share * (1 - share) : groupVariances[at - size]);
      return { timeAverage, notices: shortBatchNotices(averageErrors, variances, window) };
    },
  };
}

/** Groups count too: their means can drift slowly while each single node is quick. */
function shortBatchNotices(errors: Float64Array, variances: Float64Array, window: Window): string[] {
  const { batches, batchLength, replicas } = window;
  if (batches === 1) return [];
  const slow = errors.filter((error, at) => error ** 2 * batches * replicas * FEWEST_DRAWS_IN_A_BATCH > variances[at]);
  return slow.length === 0 ? [] : [
    `The time average's errors may be too small: ${slow.length} of the nodes and means change too slowly for ` +
    `batches of ${batchLength} steps. Run more steps, or at least ${ENOUGH_REPLICAS} replicas.`,
  ];
}
