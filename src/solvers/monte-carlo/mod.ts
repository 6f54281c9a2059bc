export { monteCarlo, type MonteCarloOptions } from "./monte-carlo.ts";
export type { SampledDynamics } from "./sampled-dynamics.ts";
export type { TimeAverage } from "./time-average.ts";
