import { join } from "node:path";
import { loadRun } from "../../mod.ts";
import { kernelInfo } from "../../src/native/kernel.ts";
import { assert } from "../support/assert.ts";
import { assertAsUnbroken, Project, ROOT, sweepScript } from "./project.ts";

/** The manual's crontab line, with this machine's paths, started from / with an empty environment. */
async function night(project, budget = "6h") {
  const line = Deno.readTextFileSync(join(ROOT, "docs/unattended.md")).match(/^0 2 \* \* \* (.*)$/m)[1];
  const command = line.replace("/home/ada/.deno/bin/deno", `'${Deno.execPath()}'`)
    .replace("/home/ada/study", `'${project.folder}'`).replace("6h", budget);
  await kernelInfo();
  // Only the places of the caches are passed on, and only where they are not the usual ones.
  const places = ["BOOLCAV_CACHE", "BOOLCAV_KERNEL", "DENO_DIR", "XDG_CACHE_HOME", "NPM_CONFIG_REGISTRY"]
    .filter((name) => Deno.env.has(name)).map((name) => `${name}=${Deno.env.get(name)}`);
  return project.start("env", ["-i", ...places, "/bin/sh", "-c", command.replace("&& ", "&& exec ")], { cwd: "/" });
}

function study(files = {}) {
  return new Project({
    "sweep.ts": sweepScript(),
    "deno.json": "{}",
    "deno.lock": Deno.readTextFileSync(join(ROOT, "deno.lock")),
    ...files,
  });
}

Deno.test("the documented crontab line goes on night after night, and prints nothing", async () => {
  using project = study();
  for (const [budget, code, calls] of [["0.000001s", 6, 1], ["6h", 0, 5], ["6h", 0, 0]]) {
    const { stdout, stderr } = await (await night(project, budget)).expect(code);
    assert.deepEqual([stdout + stderr, project.takeCalls().length, project.runs().length], ["", calls, 1]);
  }
  await assertAsUnbroken(project.runs()[0]);
});

Deno.test("--lock keeps a second copy out, and dies with its process", async () => {
  using project = study({ "wait-2": "" });
  await using first = await night(project);
  await first.reached;
  assert.match((await (await night(project)).expect(7)).stderr, /Another run of sweep holds the lock/);
  await first.kill("SIGKILL").ended;
  assert.equal((await loadRun(project.runs()[0])).status, "killed");
  project.remove("wait-2");
  await (await night(project)).expect(0);
  await assertAsUnbroken(project.runs()[0]);
});

Deno.test("the least permissions are enough, and the absence of each is explained", async () => {
  using project = study();
  const least = ["--allow-read", "--allow-write", "--allow-env", "--allow-ffi"];
  await project.start(Deno.execPath(), ["run", ...least, "sweep.ts", "--quiet"]).expect(0);
  for (const left of least) {
    const args = ["run", ...least.filter((flag) => flag !== left), "sweep.ts", "--quiet"];
    const { stderr } = await project.start(Deno.execPath(), args).expect(5);
    assert.match(stderr, new RegExp(`^SetupError: Deno denied.*${left} flag.*\n$`));
  }
});
