import { dirname, join } from "node:path";
import { formatCsv } from "../formats/csv-writer.ts";
import { BusyError } from "./exit-codes.ts";
import { filesBelow, hashFile, ifPresent, isDraft, storing, writeDurably } from "./files.ts";
import { beatsUnseen, takeLock } from "./lock.ts";
import {
  LOCK_FILE,
  LOG_FILE,
  REPORT_FILE,
  RESULTS_FILE,
  type RunAttempt,
  type RunRecord,
  SHARDS_FOLDER,
  SOURCES_FOLDER,
  SUMMARY_STEM,
} from "./record.ts";
import { renderReport } from "./report.ts";
import { findingsOf, type Run, viewOf } from "./run.ts";
import { hasSucceeded, isRun, isSound, readRecord, stemsOf, type StoredRun, writeRecord, writeStep } from "./store.ts";

const LONGEST_SLUG = 48;

/** An experiment's name as a part of a file's name. */
export function slugOf(name: string): string {
  return [...name.replace(/[^\p{L}\p{N}_.-]+/gu, "-").replace(/^[-.]+|[-.]+$/g, "")].slice(0, LONGEST_SLUG).join("") ||
    "run";
}

/** Makes a folder that no other process has, named by the experiment and the time in UTC. */
export function claimFolder(
  out: string,
  { name, started, shard }: Pick<RunRecord, "name" | "started" | "shard">,
): string {
  const time = started.replace(/[-:]|\..*/g, "").replace("T", "-");
  const stem = join(out, `${slugOf(name)}-${time}${shard ? `-shard-${shard.index}-of-${shard.count}` : ""}`);
  return storing(out, () => {
    Deno.mkdirSync(out, { recursive: true });
    for (let count = 1;; count++) {
      const folder = count === 1 ? stem : `${stem}-${count}`;
      try {
        // Making a folder is atomic on shared file systems too.
        Deno.mkdirSync(folder);
        return folder;
      } catch (error) {
        if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
      }
    }
  });
}

/** Becomes the only writer of a run. */
export async function lockRun(folder: string): Promise<Disposable> {
  storing(folder, () => Deno.mkdirSync(folder, { recursive: true }));
  const path = join(folder, LOCK_FILE);
  using held = new DisposableStack();
  const lock = held.use(await takeLock(path));
  if (!lock || (isRun(folder) && beatsUnseen(folder, await readRecord(folder), lock.enforced))) {
    throw new BusyError(
      `Another process is at work on ${folder}.`,
      "Wait for it or stop it. One that died on another host counts as gone after a minute.",
    );
  }
  storing(path, () => Deno.utimeSync(path, new Date(), new Date()));
  return held.move();
}

/** Fills an empty folder. `run.json` comes last, so that whatever has one also has its sources. */
export function createRun(folder: string, record: RunRecord, sources: Map<string, Uint8Array>): StoredRun {
  for (const [path, bytes] of sources) writeDurably(join(folder, SOURCES_FOLDER, path), bytes);
  writeDurably(join(folder, LOG_FILE), "");
  writeRecord({ folder, record });
  return { folder, record, steps: new Map() };
}

/** Forgets the steps that failed or were damaged, and the summary unless it rests on sound points. */
function dropUnsound(run: StoredRun): void {
  const unsound = stemsOf(run.record).filter((stem) => !isSound(run, stem));
  for (const stem of unsound.length > 0 ? [...unsound, SUMMARY_STEM] : []) {
    // A record that was left out as altered must go too, before the hash that gives it away is forgotten.
    if (run.steps.has(stem) || Object.hasOwn(run.record.outputs, `${stem}.json`)) remove(run, `${stem}.json`);
    for (const path of Object.keys(run.steps.get(stem)?.files ?? {})) remove(run, path);
    run.steps.delete(stem);
  }
}

/** Takes up a run again, and clears away what would be stale or was left half written. */
export function reopenRun(run: StoredRun, attempt: RunAttempt): void {
  const { record, folder } = run;
  storing(folder, () => {
    for (const path of filesBelow(folder).filter((path) => isDraft(path) && !path.startsWith(`${SHARDS_FOLDER}/`))) {
      remove(run, path);
    }
  });
  dropUnsound(run);
  const laterAttempts = [...record.laterAttempts, attempt];
  run.record = { ...record, status: "started", ended: undefined, laterAttempts, checks: [], failures: [], outputs: {} };
  writeRecord(run);
  for (const path of [RESULTS_FILE, REPORT_FILE]) remove(run, path);
  const log = join(folder, LOG_FILE);
  const logged = ifPresent(() => Deno.readFileSync(log)) ?? new Uint8Array();
  const whole = logged.subarray(0, logged.lastIndexOf(0x0a) + 1);
  if (whole.length < logged.length || logged.length === 0) writeDurably(log, whole);
}

/** Takes over a step from another run of the same plan. Files are never changed in place, so a hard link will do. */
export function adoptStep(run: StoredRun, source: StoredRun, stem: string): void {
  const { sha256: _, ...step } = source.steps.get(stem)!;
  for (const path of Object.keys(step.files)) {
    const [from, to] = [source, run].map(({ folder }) => join(folder, path));
    remove(run, path);
    storing(to, () => Deno.mkdirSync(dirname(to), { recursive: true }));
    try {
      Deno.linkSync(from, to);
    } catch {
      writeDurably(to, Deno.readFileSync(from));
    }
  }
  writeStep(run, stem, step);
}

/** Writes the results, the report and the final record. The status follows from the steps, unless a signal came. */
export function closeRun(run: StoredRun, status?: "interrupted"): Run {
  const { folder, record, steps } = run;
  const stems = stemsOf(record);
  Object.assign(record, findingsOf(run), { ended: new Date().toISOString() });
  const isDone = stems.every((stem) => hasSucceeded(run, stem));
  const outcome = status ?? (record.failures.length > 0 ? "failed" : isDone ? "complete" : "unfinished");
  const view = viewOf(run, outcome);
  const rows = view.results.map((row) => view.columns.map((name) => Object.hasOwn(row, name) ? row[name] : null));
  const outputs = {
    [RESULTS_FILE]: writeDurably(join(folder, RESULTS_FILE), formatCsv(view.columns, rows)),
    [REPORT_FILE]: writeDurably(join(folder, REPORT_FILE), renderReport([view], {})),
    [LOG_FILE]: hashFile(join(folder, LOG_FILE)),
  };
  for (const stem of stems) {
    const step = steps.get(stem);
    if (step) Object.assign(outputs, step.files, { [`${stem}.json`]: step.sha256 });
  }
  Object.assign(record, { status: outcome, outputs });
  writeRecord(run);
  return view;
}

function remove({ folder }: StoredRun, path: string): void {
  storing(join(folder, path), () => ifPresent(() => Deno.removeSync(join(folder, path))));
}
