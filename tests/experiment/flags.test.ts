import { existsSync } from "node:fs";
import { InputError, loadRun } from "../../mod.ts";
import { parseFlags } from "../../src/experiment/flags.ts";
import { assert, assertRefused } from "../support/assert.ts";
import { MOD, Project, sweepScript } from "./project.ts";

const definition = {
  name: "flags",
  parameters: { size: 1, label: "a", on: false, any: null, times: [1], shape: { x: 1 } },
  sweep: { beta: [1], closure: ["ota"], pair: [[1, 2]], panel: [{ x: 1 }] },
};
const parse = (...args) => parseFlags(import.meta, definition, args).options;

Deno.test("--set reads a value as the type that the script gives it", () => {
  for (
    const [setting, value] of [
      ["size=1e3", 1000],
      ["size=-inf", -Infinity],
      ["size=NaN", NaN],
      ["size=", ""],
      ["size=0x10", "0x10"],
      ["label=007,a=b", "007,a=b"],
      ["on=true", true],
      ["any=null", null],
      ["any=word", "word"],
      ["times=1,2", [1, 2]],
      ["times=[]", []],
      ['shape={"inf":Infinity,"b":"NaN"}', { inf: Infinity, b: "NaN" }],
      ['shape={"$ref":"$1","$number":"2"}', { $ref: "$1", $number: "2" }],
      ["beta=2", [2]],
      ["beta=.5, 2,Infinity", [0.5, 2, Infinity]],
      ["beta=[1,inf]", [1, Infinity]],
      ["closure=ota,1", ["ota", "1"]],
      ['closure="a,b","c"', ["a,b", "c"]],
      ["pair=[3,4]", [[3, 4]]],
      ["pair=[3,4],[5,6]", [[3, 4], [5, 6]]],
      ['panel={"x":2,"y":3}', [{ x: 2, y: 3 }]],
    ]
  ) assert.deepEqual(parse("--set", setting).set, { [setting.split("=")[0]]: value }, setting);
});

Deno.test("shards and times are read, or refused", async () => {
  assert.deepEqual(parse("--shard", "2/5", "--seed", "-3"), { shard: { index: 2, count: 5 }, seed: -3, set: {} });
  for (const [text, seconds] of [["90", 90], ["1.5m", 90], ["1h30m", 5400], ["2d", 172800]]) {
    assert.equal(parse("--time-budget", text).timeBudget, seconds);
  }
  for (
    const flag of ["--shard=2", "--time-budget=1h30", "--time-budget=1:30", "--time-budget=", "--seed=", "--set=size"]
  ) {
    await assertRefused(() => parse(flag), InputError, new RegExp(`^${flag.split("=")[0]} is`));
  }
});

Deno.test("help, a dry run and a mistake write nothing and show no stack", async () => {
  using project = new Project({ "sweep.ts": sweepScript() });
  assert.match((await project.script(0, "sweep.ts", "--help")).stdout, /--resume.*beta +0.5,2,Infinity/s);
  const { stdout } = await project.script(0, "sweep.ts", "--dry-run", "--set", "beta=3,inf", "--repeats", "1");
  assert.equal(stdout, "sweep: 2 points to run, with size=40 note=\n  beta=3\n  beta=Infinity\n");
  assert.match((await project.script(2, "sweep.ts", "--sed", "1")).stderr, /Did you mean .*--seed/);
  const { stderr } = await project.script(2, "sweep.ts", "--set", "size=1,2");
  assert.equal(
    stderr,
    "InputError: size is [ 1, 2 ]. Give a number. Only a parameter in sweep takes several values.\n",
  );
  assert.ok(!existsSync(project.path("runs")));
});

Deno.test("an imported experiment waits to be run, prints no result, and its run replays", async () => {
  using project = new Project({
    "sweep.ts": sweepScript(),
    "caller.ts": `import sweep from "./sweep.ts";
      const run = await sweep.run({ seed: 2, set: { size: 9, beta: [3] } });
      console.log(run.summary.count, run.points[0].parameters.size);`,
  });
  const { stdout, stderr } = await project.script(0, "caller.ts", "--its-own-flag");
  assert.deepEqual([stdout, project.runs().length], ["2 9\n", 1]);
  assert.match(stderr, /^sweep: 2 points, seed 2, in runs.*^2\/2 /ms);
  assert.doesNotMatch(stderr, /\r/);
  await project.boolcav(0, "replay", project.runs()[0]);
});

Deno.test("a failed check sets the exit code, and --json stays JSON", async () => {
  using project = new Project({
    "check.ts": `import { experiment } from "${MOD}";
      await experiment(import.meta, { name: "c", run: (_, { check }) => ({ v: 1 / 0, ok: check("Small", 2, { max: 1, reason: "r" }) }) });`,
  });
  const outcome = JSON.parse((await project.script(3, "check.ts", "--json")).stdout);
  assert.deepEqual([outcome.exitCode, outcome.results], [3, [{ v: "Infinity", ok: false }]]);
  assert.equal((await loadRun(outcome.folder)).checks[0].outcome, "failed");
});
