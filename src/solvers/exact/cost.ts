import type { ResolvedProtocol } from "../../protocol/protocol.ts";

/** The most multiply-adds that a solver of exponential cost takes on: of the order of half an hour on one core. */
export const MOST_OPERATIONS = 2e12;

/** A big count, for messages. */
export function showCount(count: number): string {
  return Number.isFinite(count) ? count.toExponential(1).replace("e+", "e") : "over 1e308";
}

/** Marks the nodes that may keep their state on a tie, and so read it as if through a self-link. */
export function keepers({ beta, ties, interventions, steps }: ResolvedProtocol): Uint8Array {
  const keeps = new Uint8Array(beta.length);
  if (ties !== "keep") return keeps;
  beta.forEach((value, node) => keeps[node] = Number(value === Infinity));
  for (const { kind, value, from, nodes } of interventions) {
    if (kind !== "beta" || value !== Infinity || from > steps) continue;
    if (nodes) nodes.forEach((node) => keeps[node] = 1);
    else keeps.fill(1);
  }
  return keeps;
}
