import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { show } from "../../../src/core/check.ts";
import { InputError } from "../../../src/core/errors.ts";
import { shortPath } from "../../../src/experiment/files.ts";
import { parseValue, splitSetting } from "../../../src/experiment/flags.ts";
import { DEFAULT_OUT } from "../../../src/experiment/intent.ts";
import { canonical } from "../../../src/experiment/json.ts";
import { type ListedRun, listRuns } from "../../../src/experiment/listing.ts";
import { formatValues, plural } from "../../../src/experiment/text.ts";
import { formatColumns, printResult } from "../output.ts";

interface Filters {
  name?: string;
  status?: string;
  where?: string[];
  since?: string;
  last?: number;
  json?: boolean;
}

export async function list(folder: string | undefined, filters: Filters): Promise<void> {
  if (folder !== undefined && !existsSync(folder)) throw new InputError(`${folder} does not exist.`, "Check its path.");
  const matches = matcherFor(filters);
  const { last = Infinity } = filters;
  const { runs, unreadable } = await listRuns(resolve(folder ?? DEFAULT_OUT));
  for (const message of unreadable) console.error("%s", `warning: ${message}`);

  const shown = runs.filter(matches).slice(-last);
  const data = shown.map(({ record, ...state }) => {
    const { name, started, seed, parameters, sweep, repeats, shard } = record;
    return { ...state, name, started, seed, parameters, sweep, repeats, shard, failedChecks: failedChecks(record) };
  });
  const table = formatColumns([["run", "status", "points", "seed", "set"], ...shown.map(row)]);
  const none = runs.length > 0 ? "No run matches." : `There is no run in ${folder ?? DEFAULT_OUT}.`;
  printResult(filters, data, shown.length > 0 ? table : none);
}

function matcherFor({ name = "", status, where = [], since }: Filters): (run: ListedRun) => boolean {
  const earliest = since === undefined ? -Infinity : Date.parse(since);
  if (since !== undefined && (!/^\d{4}-\d\d/.test(since) || Number.isNaN(earliest))) {
    throw new InputError(`--since is ${show(since)}.`, "Give a date such as 2026-03-01, or 2026-03-01T18:00.");
  }
  const settings = where.map((setting) => splitSetting("--where", setting));
  return (run) => {
    const { record } = run;
    const has = ([parameter, text]: [string, string]) => {
      const fixed = Object.entries({ seed: record.seed, ...record.parameters }).map(([key, value]) =>
        [key, [value]] as const
      );
      const values = new Map([...fixed, ...Object.entries(record.sweep)]).get(parameter) ?? [];
      return values.some((value) => canonical(value) === canonical(parseValue(text, [value])));
    };
    return record.name.includes(name) && run.status === (status ?? run.status) &&
      Date.parse(record.started) >= earliest && settings.every(has);
  };
}

function row({ folder, status, pointsEnded, pointCount, record }: ListedRun): string[] {
  const failed = failedChecks(record);
  const state = failed > 0 ? `${status}, ${plural(failed, "check")} failed` : status;
  return [
    shortPath(folder),
    state,
    `${pointsEnded}/${pointCount}`,
    String(record.seed),
    formatValues(record.overrides.set).slice(0, 60),
  ];
}

function failedChecks({ checks }: ListedRun["record"]): number {
  return checks.filter(({ outcome }) => outcome === "failed").length;
}
