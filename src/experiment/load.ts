import type { Run } from "./run.ts";
import type { Values } from "./types.ts";

/**
 * Reads a run from its folder, whether it has ended or not. It runs none of the run's code. A newer format than this
 * version knows is refused.
 *
 * @example
 * ```ts
 * import { loadRun } from "../../mod.ts";
 *
 * for (const folder of Deno.args) {
 *   const run = await loadRun(folder);
 *   console.log(run.status, run.record.parameters, run.results);
 * }
 * ```
 */
export async function loadRun<Parameters = Values, Result = Values>(
  folder: string | URL,
): Promise<Run<Parameters, Result>> {
  return await (await import("./run.ts")).openRun(folder) as Run<Parameters, Result>;
}

/** The heading of a report. */
export interface ReportOptions {
  /** By default the experiment's name, or the number of runs. */
  title?: string;
  /** A paragraph of plain text below the title. */
  description?: string;
}

/**
 * Writes one HTML file that needs no other, with the figures, checks, parameters, results and provenance of the runs.
 * Each run already has such a report of its own.
 *
 * @example
 * ```ts
 * import { loadRun, writeReport } from "../../mod.ts";
 *
 * const runs = await Promise.all(Deno.args.map((folder) => loadRun(folder)));
 * if (runs.length > 0) await writeReport("report.html", runs, { title: "This week's runs" });
 * ```
 */
export async function writeReport(
  path: string | URL,
  runs: readonly Run<unknown, unknown>[],
  options: ReportOptions = {},
): Promise<void> {
  (await import("./report.ts")).saveReport(path, runs as Run[], options);
}
