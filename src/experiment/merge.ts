import { dirname, join, resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { type Change, definitionChanges, hashChanges, listChanges } from "./changes.ts";
import { ifPresent, writeDurably } from "./files.ts";
import { adoptStep, claimFolder, closeRun, createRun, lockRun, reopenRun } from "./folder.ts";
import { canonical } from "./json.ts";
import { planPoints } from "./plan.ts";
import { describeAttempt } from "./provenance.ts";
import { type Attempt, LOG_FILE, pointStem, type RunRecord, SHARDS_FOLDER, SOURCES_FOLDER } from "./record.ts";
import { entryOf, relaunch } from "./relaunch.ts";
import { distinct, findingsOf, openRun, type Run, runFolder } from "./run.ts";
import { LIBRARY_ROOT } from "./sources.ts";
import {
  hasSucceeded,
  isFinished,
  isRun,
  isSound,
  lacksOnlySummary,
  readRun,
  runsBelow,
  type StoredRun,
} from "./store.ts";
import { verifyRun } from "./verify.ts";

export interface Merge {
  run: Run;
  /** The points that no shard has finished, each with the shard that it belongs to. */
  missing: { index: number; at: string; shard?: string }[];
}

/**
 * Joins shards, and runs the summary once all points are there. Each path is a shard, a folder of shards, or a run
 * whose shares they are. Without such a run a new one is made below `out`, by default beside the shards.
 */
export async function mergeRuns(paths: readonly string[], out?: string): Promise<Merge> {
  const { whole, shards } = await gather(paths);
  const model = whole ?? shards[0];
  for (const shard of shards) requireAlike(model, shard);
  requireSameInputs([model, ...shards]);

  const folder = whole?.folder ??
    claimFolder(resolve(out ?? dirname(model.folder)), { ...model.record, shard: undefined });
  const run = shards.length > 0 ? await absorb(folder, shards) : model;
  if (lacksOnlySummary(run)) {
    const { root } = run.record.library;
    await relaunch(run, entryOf(root) ? root : LIBRARY_ROOT, [`--resume=${folder}`, "--quiet"]);
  }
  const count = shards.at(-1)?.record.shard?.count;
  const missing = planPoints(run.record).filter(({ index }) => !hasSucceeded(run, pointStem(index)))
    .map(({ index, label }) => ({ index, at: label, shard: count ? `${index % count + 1}/${count}` : undefined }));
  return { run: await openRun(folder), missing };
}

async function gather(paths: readonly string[]): Promise<{ whole?: StoredRun; shards: StoredRun[] }> {
  const shardsIn = async (folder: string) => (await readAll(runsBelow(folder))).filter(({ record }) => record.shard);
  const folders = [...new Set(paths.map(runFolder))];
  const named = await readAll(folders.filter(isRun));
  const [whole, another] = named.filter(({ record }) => !record.shard);
  if (another) {
    throw new InputError(`Neither ${whole.folder} nor ${another.folder} is a shard.`, "Give at most one such run.");
  }
  const shards = named.filter(({ record }) => record.shard);
  for (const folder of folders.filter((folder) => !isRun(folder))) {
    const found = await shardsIn(folder);
    if (found.length === 0) throw new InputError(`${folder} holds no shard.`, "Give runs that were made with --shard.");
    shards.push(...found);
  }
  if (whole) shards.push(...await shardsIn(join(whole.folder, SHARDS_FOLDER)));
  return { whole, shards: shards.sort((a, b) => a.record.started.localeCompare(b.record.started)) };
}

async function readAll(folders: readonly string[]): Promise<StoredRun[]> {
  const runs = [];
  for (const folder of folders) runs.push(await readRun(folder));
  return runs;
}

function requireAlike(model: StoredRun, shard: StoredRun): void {
  refuseIfAny(definitionChanges(model.record, shard.record), `${model.folder} and ${shard.folder}`);
}

function requireSameInputs(runs: readonly StoredRun[]): void {
  const first = new Map<string, { sha256: string; folder: string }>();
  for (const run of runs) {
    const own = Map.groupBy(findingsOf(run).inputs, ({ path }) => path);
    for (const [path, [{ sha256 }]] of own) {
      const earlier = first.get(path) ?? { sha256, folder: run.folder };
      first.set(path, earlier);
      refuseIfAny(
        hashChanges("input ", { [path]: earlier.sha256 }, { [path]: sha256 }),
        `${earlier.folder} and ${run.folder}`,
      );
    }
  }
}

function refuseIfAny(changes: Change[], pair: string): void {
  if (changes.length === 0) return;
  throw new InputError(
    `${pair} are not parts of one sweep. What differs:${listChanges(changes)}`,
    "Name only the shards that belong together.",
  );
}

async function absorb(folder: string, shards: StoredRun[]): Promise<StoredRun> {
  using _lock = await lockRun(folder);
  const run = isRun(folder) ? await readRun(folder) : createWhole(folder, shards);
  if (isFinished(run)) return run;
  const later = [...run.record.laterAttempts, ...shards.flatMap(({ record }) => attemptsOf(record))];
  const own = canonical(attemptsOf(run.record)[0]);
  run.record.laterAttempts = distinct(later, canonical).filter((attempt) => canonical(attempt) !== own);
  reopenRun(run, describeAttempt());

  const taken = new Map(shards.map((shard) => [shard, new Set<number>()]));
  const holders = Map.groupBy(
    shards.flatMap((shard) => [...shard.steps.keys()].map((stem) => ({ stem, shard }))),
    ({ stem }) => stem,
  );
  for (const { index } of planPoints(run.record)) {
    const stem = pointStem(index);
    if (hasSucceeded(run, stem)) continue;
    const candidates = holders.get(stem)?.map(({ shard }) => shard) ?? [];
    const source = candidates.find((shard) => isSound(shard, stem)) ??
      candidates.findLast((shard) => !hasSucceeded(shard, stem));
    if (!source) continue;
    adoptStep(run, source, stem);
    taken.get(source)!.add(index);
  }
  const logs = [...taken].map(([shard, indices]) => logOf(shard).filter((line) => indices.has(pointOf(line))).join(""));
  writeDurably(join(folder, LOG_FILE), [logOf(run).join(""), ...logs]);
  closeRun(run);
  return run;
}

function createWhole(folder: string, shards: StoredRun[]): StoredRun {
  const isIntact = (shard: StoredRun) =>
    !verifyRun(shard).damaged.some(({ path }) => path.startsWith(`${SOURCES_FOLDER}/`));
  const model = shards.find(isIntact);
  if (!model) {
    Deno.removeSync(folder, { recursive: true });
    throw new InputError("The stored sources of every shard are damaged.", "`boolcav verify` names the files.");
  }
  const paths = Object.keys(model.record.sources.files);
  const sources = new Map(paths.map((path) => [path, Deno.readFileSync(join(model.folder, SOURCES_FOLDER, path))]));
  return createRun(
    folder,
    { ...structuredClone(model.record), shard: undefined, status: "started", outputs: {} },
    sources,
  );
}

function attemptsOf({ started, command, cwd, machine, versions, laterAttempts }: RunRecord): Attempt[] {
  return [{ started, command, cwd, machine, versions }, ...laterAttempts];
}

/** The whole lines of a run's log, each with its line end. */
function logOf({ folder }: StoredRun): string[] {
  return ifPresent(() => Deno.readTextFileSync(join(folder, LOG_FILE)))?.match(/[^\n]*\n/g) ?? [];
}

function pointOf(line: string): number {
  return Number(line.match(/"point":(\d+)/)?.[1]);
}
