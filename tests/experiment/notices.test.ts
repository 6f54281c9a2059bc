import { loadRun } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { MOD, Project } from "./project.ts";

Deno.test("a run keeps the notices of an early read, and names the points that gave the others", async () => {
  using project = new Project({
    "links.csv": "source,target,weight\na,b,1\na,b,1\n",
    "scan.ts": `import { dynamicCavity, experiment, readNetwork } from "${MOD}";
      const network = await readNetwork("links.csv");
      await experiment(import.meta, { name: "scan", sweep: { steps: [1, 2, 50] }, async run({ steps }) {
        await dynamicCavity(network, { beta: 1, steps, interventions: [{ field: 1, from: 9 }] });
      } });`,
  });
  assert.match((await project.script(0, "scan.ts")).stderr, /notice: .*links.csv.*never acts.*\[first at steps=1\]/s);
  const { notices } = await loadRun(project.runs()[0]);
  assert.equal(notices.length, 2);
  assert.match(notices[0], /links\.csv: [^[]*$/);
  assert.match(notices[1], /never acts.*\[steps=1; steps=2\]$/);
});
