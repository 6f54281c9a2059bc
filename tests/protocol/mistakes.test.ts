import * as boolcav from "../../mod.ts";
import { assert, assertRefused } from "../support/assert.ts";

const { compare, equilibriumCavity, exactDynamics, findAttractors, InputError, Network } = boolcav;
const ensemble = boolcav.pairwiseEnsemble({ degree: boolcav.regular(2) });
const network = ensemble.sample({ size: 6, seed: 1 });

Deno.test("every solver tells of an intervention that never acts, and of no other", async () => {
  const solvers = [
    (protocol) => boolcav.monteCarlo(network, protocol, { seed: 1 }),
    (protocol) => boolcav.dynamicCavity(network, protocol),
    (protocol) => exactDynamics(network, protocol),
    (protocol) => boolcav.populationDynamics(ensemble, protocol, { size: 100, seed: 1 }),
    (protocol) => boolcav.meanDynamics(ensemble, protocol),
  ];
  const cases = [[{ from: 4 }, true], [{ to: 0 }, true], [{ from: 3 }, false], [{ to: 1 }, false]];
  for (const solver of solvers) {
    for (const [window, isIdle] of cases) {
      const { notices } = await solver({ beta: 1, steps: 3, interventions: [{ field: 1, ...window }] });
      assert.equal(/interventions\[0\] never acts/.test(notices.join()), isIdle, String(solver));
    }
  }
});

Deno.test("an argument in the wrong place is refused, not dropped", async () => {
  const result = await exactDynamics(network, { beta: 1, steps: 1 });
  const mistakes = [
    [() => equilibriumCavity(network, { beta: 1 }, { damping: 0.5 }), /no third argument/],
    [() => findAttractors(network, { starts: "all" }, { ties: "off" }), /no third argument/],
    [() => boolcav.dynamicCavity(network, { beta: 1, steps: 1, closure: "pair" }), /"closure".*third argument/],
    [() => compare(result, result), /at\(time\)/],
    [() => new Network({ size: 1, links: [] }), /Network.fromLinks/],
    [() => exactDynamics([network], { beta: 1, steps: 1 }), /Network \{ size: 6, linkCount: 12 \}/],
  ];
  for (const [mistake, message] of mistakes) await assertRefused(mistake, InputError, message);
});
