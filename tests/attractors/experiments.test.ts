import yeast from "../../experiments/budding-yeast.ts";
import switching from "../../experiments/switching.ts";
import { assert } from "../support/assert.ts";

async function withRun(experiment, options, inspect) {
  const out = await Deno.makeTempDir();
  try {
    const run = await experiment.run({ seed: 1, quiet: true, out, ...options });
    assert.equal(run.exitCode, 0);
    await inspect(run);
  } finally {
    await Deno.remove(out, { recursive: true });
  }
}

Deno.test("the budding yeast experiment passes its checks and scans every knock-out", () =>
  withRun(yeast, {}, async ({ checks, figures, files }) => {
    assert.deepEqual([checks.length, figures.length], [2, 2]);
    const rows = (await Deno.readTextFile(files["knock-outs.csv"])).trim().split(/\r?\n/).slice(1);
    assert.equal(rows.length, 11);
    // Without Cdc20 and Cdc14 nothing takes the mitotic cyclins down again.
    assert.match(rows.find((row) => row.startsWith("Cdc20_Cdc14,")), /Clb1_2/);
  }));

Deno.test("switching needs a pulse, and a long one does what a short one of middling strength cannot", () =>
  withRun(switching, { set: { strength: [0, 1.5, 4] } }, ({ points, figures }) => {
    const [none, middling, strong] = points.map(({ result }) => result);
    assert.ok(none.longest < 0.01 && strong.shortest > 0.9);
    assert.ok(middling.longest - middling.shortest > 0.3);
    assert.equal(figures.length, 1);
  }));
