export type { Attractor, Transients } from "./attractor.ts";
export {
  attractorOverlap,
  type OverlapDistribution,
  overlapDistribution,
  type OverlapOptions,
  pairedOverlaps,
} from "./overlap.ts";
export { findAttractors } from "./search.ts";
export type { AttractorOptions, AttractorSearch } from "./types.ts";
