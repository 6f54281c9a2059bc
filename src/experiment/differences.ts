import { basename } from "node:path";
import { sha256 } from "../core/hash.ts";
import { type Change, changesIn, definitionChanges, environmentChanges, hashChanges, inputChanges } from "./changes.ts";
import { ArrayBytes, canonical, encode } from "./json.ts";
import { planPoints } from "./plan.ts";
import { pointStem, SUMMARY_STEM } from "./record.ts";
import { cellsOf } from "./results.ts";
import { findingsOf, resultOf } from "./run.ts";
import { hasSucceeded, type StoredRun } from "./store.ts";
import { formatMeasured, plural } from "./text.ts";
import type { Values } from "./types.ts";

export interface Differences {
  /** In parameters, code, inputs and machine. */
  causes: Change[];
  /** How many steps succeeded in both runs. A step is a point or the summary. */
  compared: number;
  /** In the values, arrays, checks and files of those steps. */
  results: Change[];
  /** The steps that succeeded in only one of the runs. */
  onlyFirst: string[];
  onlySecond: string[];
}

/** Points are matched by their swept values and repeat, so the two sweeps need not be the same. */
export function compareRuns(first: StoredRun, second: StoredRun): Differences {
  const [before, after] = [succeededSteps(first), succeededSteps(second)];
  const shared = [...before].filter(([key]) => after.has(key));
  const only = (steps: typeof before, others: typeof before) =>
    [...steps].filter(([key]) => !others.has(key)).map(([, { label }]) => label);
  return {
    causes: [
      ...definitionChanges(first.record, second.record),
      ...inputChanges(findingsOf(first).inputs, findingsOf(second).inputs),
      ...environmentChanges(first.record, second.record),
    ],
    compared: shared.length,
    results: shared.flatMap(([key, { stem, label }]) => {
      const [one, other] = [contentOf(first, stem), contentOf(second, after.get(key)!.stem)];
      return [
        ...changesIn(`${label}: `, one.values, other.values),
        ...changesIn(`${label}: check `, one.checks, other.checks),
        ...hashChanges(`${label}: file `, one.files, other.files),
      ];
    }),
    onlyFirst: only(before, after),
    onlySecond: only(after, before),
  };
}

function succeededSteps(run: StoredRun): Map<string, { stem: string; label: string }> {
  const points = planPoints(run.record).map(({ index, swept, repeat, label }) =>
    [canonical([swept, repeat]), { stem: pointStem(index), label: label || "the point" }] as const
  );
  const steps = [...points, [SUMMARY_STEM, { stem: SUMMARY_STEM, label: "the summary" }] as const];
  return new Map(steps.filter(([, { stem }]) => hasSucceeded(run, stem)));
}

function contentOf(run: StoredRun, stem: string): Record<"values" | "checks" | "files", Values> {
  const { files, checks } = run.steps.get(stem)!;
  const saved = Object.entries(files).filter(([path]) => path !== `${stem}.bin`);
  return {
    values: Object.fromEntries(cellsOf(resultOf(run, stem), describeList)),
    checks: Object.fromEntries(checks.map((check, at) => [
      `${at + 1} (${check.claim})`,
      `${check.outcome}, ${formatMeasured(check, String)}`,
    ])),
    files: Object.fromEntries(saved.map(([path, hash]) => [basename(path), hash])),
  };
}

function describeList(list: unknown): string {
  const arrays = new ArrayBytes();
  const json = JSON.stringify(encode(list, "The list", arrays));
  const hash = sha256(json, arrays.parts.map((part) => sha256(part)).join());
  return `${plural((list as ArrayLike<unknown>).length, "value")} with hash ${hash.slice(0, 12)}`;
}
