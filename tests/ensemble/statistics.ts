import type { Network } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";

/** A check this many standard errors wide fails by chance less than once in 100,000 times. */
export const SIGMAS = 4.5;

/** Holds a count of successes to its binomial law. */
export function assertBinomial(successes: number, trials: number, probability: number, label: string): void {
  assertClose(successes, trials * probability, SIGMAS * Math.sqrt(trials * probability * (1 - probability)), label);
}

/** Pearson's test of counts against probabilities. Cells that expect fewer than 10 are pooled. */
export function assertFollows(counts: ArrayLike<number>, probabilities: ArrayLike<number>, label: string): void {
  const total = Array.from(counts).reduce((sum, count) => sum + count, 0);
  const cells = [[0, 0]];
  for (let index = 0; index < Math.max(counts.length, probabilities.length); index++) {
    const seen = counts[index] ?? 0, expected = total * (probabilities[index] ?? 0);
    if (expected >= 10) cells.push([seen, expected]);
    else cells[0] = [cells[0][0] + seen, cells[0][1] + expected];
  }
  const chiSquare = cells.reduce((sum, [seen, expected]) => sum + (seen - expected) ** 2 / Math.max(expected, 1), 0);
  // Wilson and Hilferty's normal approximation.
  const freedom = cells.length, variance = 2 / (9 * freedom);
  const score = (Math.cbrt(chiSquare / freedom) - 1 + variance) / Math.sqrt(variance);
  assert.ok(score < SIGMAS, `${label}: chi-square is ${chiSquare} over ${freedom} cells`);
}

export function histogram(values: Iterable<number>): number[] {
  const counts: number[] = [];
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return Array.from(counts, (count) => count ?? 0);
}

export function poissonLaw(mean: number, length = 40): number[] {
  let term = Math.exp(-mean);
  return Array.from({ length }, (_, count) => count === 0 ? term : term *= mean / count);
}

/** Each node's number of inputs, or of those that pass the test. */
export function inDegrees(network: Network, counts = (_source: number, _target: number) => true): number[] {
  const degrees = new Array(network.size).fill(0);
  for (const [source, target] of network.links()) if (counts(source, target)) degrees[target]++;
  return degrees;
}
