/**
 * Experiments, and the runs that they leave on disk.
 *
 * @module
 */

export type { CsvCell } from "../formats/csv-writer.ts";
export type { NumericArray } from "../formats/npy.ts";
export { BusyError, EXIT_CODES } from "./exit-codes.ts";
export { experiment } from "./experiment.ts";
export { loadRun, type ReportOptions, writeReport } from "./load.ts";
export type { Check, Failure, RunAttempt, RunInput, RunNetwork, RunRecord, RunSources, RunStatus } from "./record.ts";
export type { ResultRow } from "./results.ts";
export type { Point, Run } from "./run.ts";
export type {
  CheckBounds,
  Experiment,
  ExperimentDefinition,
  PointContext,
  PointValues,
  RunOptions,
  Shard,
  StepContext,
  SummaryContext,
  Sweep,
  Swept,
  Table,
  Values,
} from "./types.ts";
