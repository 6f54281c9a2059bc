import { Network, type Protocol } from "../../mod.ts";
import cases from "../fixtures/cases.json" with { type: "json" };

/** A small network with activations from slow, literal code. Rows are times. */
export interface ReferenceCase {
  name: string;
  network: Network;
  protocol: Protocol;
  exact: number[][];
  ota: number[][];
  pair: number[][];
  equilibrium?: number[];
}

export const REFERENCE_CASES: ReferenceCase[] = cases.map(({ size, links, bias, beta, initial, steps, ...rest }) => ({
  ...rest,
  network: Network.fromLinks({ size, links, bias }),
  protocol: { beta: typeof beta === "string" ? Number(beta) : beta, initial, steps },
}));
