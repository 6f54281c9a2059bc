import { createHash } from "node:crypto";
import { join } from "node:path";
import { experiment, InputError, loadRun, monteCarlo, Network, readNetwork, VERSION, writeReport } from "../../mod.ts";
import { withoutCredentials } from "../../src/experiment/provenance.ts";
import { assert, assertRefused } from "../support/assert.ts";
import { captureErrors, MOD, Project, readIn } from "./project.ts";

const gitIn = (project, ...args) =>
  project.start("git", ["-c", "user.name=t", "-c", "user.email=t@example.org", ...args]).expect(0);
const hashOf = (path) => createHash("sha256").update(Deno.readFileSync(path)).digest("hex");

Deno.test("run.json is there before the work starts, and ends up with every hash", async () => {
  using project = new Project({
    "links.csv": "source,target,weight\na,b,1\na,b,1\nb,a,-1\n",
    "own.txt": "1",
    "early": "",
  });
  using errors = captureErrors();
  let early, network;
  const run = await project.run({
    inputs: [project.path("early")],
    async run(_, { seed, input, saveArray }) {
      early = await loadRun(project.runs()[0]);
      input(project.path("own.txt"));
      network = await readNetwork(project.path("links.csv"));
      const dynamics = await monteCarlo(network, { beta: Infinity, steps: 2 }, { replicas: 8, seed });
      await monteCarlo(Network.fromLinks({ size: 40, links: [] }), { beta: Array(40).fill(1), steps: 1 }, {
        replicas: 8,
        seed,
      });
      saveArray("last", dynamics.at(2));
    },
  }, { threads: 3, quiet: false });
  assert.deepEqual([early.status, early.seed, early.exitCode], ["running", 1, 6]);

  const record = JSON.parse(readIn(run.folder, "run.json"));
  assert.deepEqual([record.format, record.status, record.versions.boolcav], [1, "complete", VERSION]);
  assert.deepEqual([record.versions.deno, record.versions.stream, record.machine.threads], [Deno.version.deno, 1, 3]);
  assert.match(record.versions.rustc, /^rustc 1\./);
  assert.ok(record.started <= record.ended && record.machine.cpu && record.machine.instructionSet);
  assert.deepEqual(
    record.inputs,
    ["early", "own.txt", "links.csv"].map((name) => ({ path: project.path(name), sha256: hashOf(project.path(name)) })),
  );
  assert.deepEqual(record.networks[0], { sha256: network.sha256, size: 2, linkCount: 2 });
  const written = ["last.npy", "log.jsonl", "points/0.json", "report.html", "results.csv"];
  assert.deepEqual(record.outputs, Object.fromEntries(written.map((name) => [name, hashOf(join(run.folder, name))])));

  const [first, second] = readIn(run.folder, "log.jsonl").trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual([first.solver, first.point, first.threads], ["monteCarlo", 0, 3]);
  assert.deepEqual(first.settings.protocol, { beta: { $number: "Infinity" }, steps: 2 });
  assert.equal(first.settings.seed, '1/"point"/"{}"/0');
  assert.deepEqual(Object.keys(second.settings.protocol.beta), ["length", "sha256"]);
  assert.equal(network.notices.length, 1);
  assert.ok(errors.lines.some((line) => line.startsWith("notice:") && line.endsWith(network.notices[0])));
});

Deno.test("a run keeps its local imports and git state, and neither packages nor secrets", async () => {
  using project = new Project({
    "deno.json": JSON.stringify({ imports: { boolcav: MOD, "@/": "./lib/", distance: "npm:leven@4.1.0" } }),
    "work/main.ts": `import { experiment } from "boolcav";
      import distance from "distance";
      import { a } from "@/a.ts";
      // import "./commented.ts";
      await experiment(import.meta, { name: "s", run: async () => ({ sum: a + (await import("./late.ts")).b + distance("a", "") }) });`,
    "work/late.ts": `import data from "./data.json" with { type: "json" }; export const b: number = data.b;`,
    "work/data.json": `{ "b": 20 }`,
    "work/commented.ts": "",
    "lib/a.ts": `export { a } from "./inner.ts";`,
    "lib/inner.ts": `export const a = 100;`,
  });
  const git = (...args) => gitIn(project, ...args);
  await git("init", "-q");
  await git("remote", "add", "origin", "https://me:secret-token@example.org/lab/work.git");
  await git("add", "work", "lib");
  await git("commit", "-qm", "Start");
  project.write("work/commented.ts", "// changed");
  await project.start(Deno.execPath(), ["run", "-A", "work/main.ts"], { env: { KEY: "secret-value" } }).expect(0);

  const { folder, record, results } = await loadRun(project.runs()[0]);
  assert.deepEqual(results, [{ sum: 121 }]);
  const kept = ["lib/a.ts", "lib/inner.ts", "work/data.json", "work/late.ts", "work/main.ts"];
  assert.deepEqual(record.sources.files, Object.fromEntries(kept.map((name) => [name, hashOf(project.path(name))])));
  for (const name of kept) assert.equal(readIn(folder, `sources/${name}`), project.read(name));
  assert.equal(record.sources.imports.distance, "npm:leven@4.1.0");
  const { commit, dirty, remote } = record.git;
  assert.deepEqual([commit, dirty], [(await git("rev-parse", "HEAD")).stdout.trim(), true]);
  assert.equal(remote, "https://example.org/lab/work.git");
  for (const name of ["run.json", "report.html"]) assert.doesNotMatch(readIn(folder, name), /secret/);

  for (const name of ["work", "lib", "deno.json"]) project.remove(name);
  assert.match((await project.boolcav(0, "replay", folder)).stdout, /bit-identical/);
});

Deno.test("a repository is dirty if a source is untracked, and not for the runs in it", async () => {
  using project = new Project({ "script.ts": "" });
  await gitIn(project, "init", "-q");
  const isDirty = async () => (await project.run({ run() {} })).record.git.dirty;
  assert.equal(await isDirty(), true);
  await gitIn(project, "add", "script.ts");
  await gitIn(project, "commit", "-qm", "Start");
  assert.equal(await isDirty(), false);
});

Deno.test("no form of remote keeps its credentials", () => {
  for (
    const remote of [
      "https://secret@example.org/a.git",
      "https://me:se@cret/secret@example.org/a.git",
      "https://me:secret#x?secret@example.org/a.git",
      "https://example.org/a.git?token=secret",
      "https://example.org/a.git?token=x@secret",
      "helper::https://me:secret@example.org/a.git",
      "secret@example.org:a.git",
    ]
  ) assert.doesNotMatch(withoutCredentials(remote), /secret/, remote);
  assert.equal(withoutCredentials("git@example.org:lab/a.git"), "example.org:lab/a.git");
});

Deno.test("a report needs no other file, and users' text stays text in it", async () => {
  using project = new Project();
  using _ = captureErrors();
  const text = `</title><b x="'&`, svg = `<svg xmlns="http://www.w3.org/2000/svg"><title>é</title></svg>`;
  const run = await project.run({
    name: text,
    description: text,
    parameters: { [`${text}1`]: text },
    sweep: { [`${text}2`]: [text, "fails"] },
    run(parameters, { check, caveat, saveFigure }) {
      if (parameters[`${text}2`] === "fails") throw new Error(text);
      check(text, 2, { max: 1, reason: text });
      caveat(text, { [text]: 1 }, { reason: text });
      saveFigure("<b f", { toSvg: () => Promise.resolve(svg) }, { caption: text });
      return { [text]: text };
    },
  });
  await writeReport(project.path("new/both.html"), [run, await loadRun(run.folder)], {
    title: text,
    description: text,
  });
  for (const [page, figures] of [[readIn(run.folder, "report.html"), 1], [project.read("new/both.html"), 2]]) {
    assert.doesNotMatch(page, /<b |<script|<link|x="/);
    assert.ok(page.split("&#60;/title&#62;&#60;b x=&#34;&#39;&#38;").length > 15);
    assert.match(page, /fails<\/span>.*in part<\/span>/s);
    const images = [...page.matchAll(/src="([^"]*)"/g)].map(([, url]) => url.split(","));
    const expected = ["data:image/svg+xml;base64", new TextEncoder().encode(svg).toBase64()];
    assert.deepEqual(images, Array(figures).fill(expected));
  }
  await assertRefused(() => writeReport(project.path("r.html"), [run.folder]), InputError, /array of runs/);
});

Deno.test("a run of a newer format, or a damaged one, is refused", async () => {
  using project = new Project();
  const record = JSON.parse(readIn((await project.run({ run() {} })).folder, "run.json"));
  for (
    const [text, message] of [
      [JSON.stringify({ format: 2 }), /run format 2.*newer boolcav/],
      ["{", /damaged: it is not JSON/],
      [JSON.stringify({ ...record, sweep: { a: 1 } }), /damaged: sweep.a/],
      [JSON.stringify({ ...record, outputs: { "../outside": "" } }), /damaged: outputs/],
    ]
  ) {
    project.write("bad/run.json", text);
    await assertRefused(() => loadRun(project.path("bad")), InputError, message);
  }
});

Deno.test("a password in an import map stays out of the run", async () => {
  using project = new Project({ "script.ts": 'import "private";' });
  const resolve = () => "https://me:secret@example.org/tools@2/mod.ts";
  const meta = { url: new URL(`file://${project.path("script.ts")}`).href, main: false, resolve };
  const { record } = await (await experiment(meta, { name: "s", run() {} })).run({ out: project.folder, quiet: true });
  assert.deepEqual(record.sources.imports, { private: "https://example.org/tools@2/mod.ts" });
});
