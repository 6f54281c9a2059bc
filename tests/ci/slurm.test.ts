import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { loadRun } from "../../mod.ts";
import { assertAsUnbroken, Project, readIn, sweepScript } from "../experiment/project.ts";
import { assert } from "../support/assert.ts";

/** `.ci/slurm start` sets it. A Slurm that merely happens to be there may be someone's real cluster. */
const ignore = !Deno.env.get("BOOLCAV_TEST_SLURM");
const AWKWARD = `it's "a" $(false); 100%a`;

async function until(what, holds) {
  for (const deadline = Date.now() + 300_000; !await holds(); await sleep(200)) {
    assert.ok(Date.now() < deadline, `Gave up waiting until ${what}.`);
  }
}

function slurmOf(project) {
  const call = async (command, ...args) => (await project.start(command, args).expect(0)).stdout;
  return {
    call,
    submit: async (...args) => JSON.parse((await project.boolcav(0, "submit", "--json", ...args)).stdout),
    drained: ({ merge }) =>
      until("the merge has ended", async () => !(await call("squeue", "-h", "-o", "%i")).split("\n").includes(merge)),
  };
}

Deno.test("a Slurm array with a requeued task gives the results of a local run", { ignore }, async () => {
  using project = new Project({ [`${AWKWARD}.ts`]: sweepScript(), "wait-Infinity": "" });
  const { call, submit, drained } = slurmOf(project);
  const options = ["--partition", "short", "--time", "9", "--mem", "1G", "--account", "lab", "--cpus", "2"];
  const { folder, tasks, jobs } = await submit(`${AWKWARD}.ts`, "--seed", "7", "--out", AWKWARD, ...options);
  assert.equal(tasks, 4, "six points, held to MaxArraySize");

  // Task 0 has points 0 and 4, and waits in the second.
  const log = "slurm/task-0.log", task = `${jobs.array}_0`;
  await until("task 0 waits", () => existsSync(`${folder}/${log}`) && readIn(folder, log).includes("reached"));
  const job = await call("scontrol", "show", "job", task);
  for (const fact of ["Partition=short", "TimeLimit=00:09:00", "MinMemoryNode=1G", "Account=lab"]) {
    assert.ok(job.includes(fact), `${fact} in ${job}`);
  }
  await call("scontrol", "requeue", task);
  await until(
    "task 0 is queued again",
    async () => (await call("squeue", "-h", "-j", task, "-o", "%T")).includes("PENDING"),
  );
  project.remove("wait-Infinity");
  await drained(jobs);

  assert.equal((await loadRun(folder)).status, "complete", readIn(folder, "slurm/merge.log"));
  await assertAsUnbroken(folder);
  assert.deepEqual(project.takeCalls().sort(), [
    "0.5/0",
    "0.5/1",
    "2/0",
    "2/1",
    "Infinity/0",
    "Infinity/0",
    "Infinity/1",
  ]);
  assert.match(readIn(folder, log), /1 of 2 points left/);
  for (const line of readIn(folder, "log.jsonl").trim().split("\n")) assert.equal(JSON.parse(line).threads, 2);
  await project.boolcav(0, "verify", folder);
});

Deno.test("the merge job names a failed point, and submitting again does only that one", { ignore }, async () => {
  using project = new Project({ "sweep.ts": sweepScript(), "throw-2": "" });
  const { submit, drained } = slurmOf(project);
  const refused = await project.boolcav(5, "submit", "sweep.ts", "--seed", "7", "--partition", "absent");
  assert.match(refused.stderr, /invalid partition.*Nothing is queued/is);

  const [folder] = project.runs();
  await drained((await submit("sweep.ts", "--resume", folder, "--tasks", "2")).jobs);
  assert.match(readIn(folder, "slurm/merge.log"), /asked to fail.*Missing points:\n +2 +beta=2 repeat=0\n/s);
  project.remove("throw-2");
  project.takeCalls();
  await drained((await submit("sweep.ts", "--resume", folder)).jobs);
  assert.deepEqual(project.takeCalls(), ["2/0"]);
  await assertAsUnbroken(folder);
});
