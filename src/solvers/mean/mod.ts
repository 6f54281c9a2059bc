export { type MeanDynamics, meanDynamics, type MeanOptions } from "./mean-dynamics.ts";
