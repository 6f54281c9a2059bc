import {
  gaussian,
  geneEnsemble,
  InputError,
  LimitError,
  meanDynamics,
  pairwiseEnsemble,
  poisson,
  powerLaw,
  regular,
} from "../../mod.ts";
import { assert, assertRefused } from "../support/assert.ts";

const PROTOCOL = { beta: 1, steps: 3 };
const genes = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity: 0.5, logic: "or" });
const pairwise = (options = {}) => pairwiseEnsemble({ degree: poisson(2), ...options });

Deno.test("the means have the same bits on any number of threads", async () => {
  const means = async (threads) => (await meanDynamics(genes, PROTOCOL, { threads })).mean();
  assert.deepEqual(await means(3), await means(1));
});

Deno.test("certain states stay exactly certain, and empty runs and networks work", async () => {
  const interventions = [{ nodes: ["genes", "factors"], clamp: "on", to: 1 }];
  assert.deepEqual([...(await meanDynamics(genes, { ...PROTOCOL, steps: 1, interventions })).mean()], [1, 1]);
  assert.deepEqual([...(await meanDynamics(pairwise(), { ...PROTOCOL, steps: 0, initial: 0 })).mean()], [0]);
  const kept = await meanDynamics(pairwise({ degree: poisson(0) }), {
    beta: Infinity,
    steps: 2,
    initial: 0.25,
    ties: "keep",
  });
  assert.deepEqual([...kept.mean()], [0.25, 0.25, 0.25]);
  assert.match(kept.notices.join(), /ties: "keep".*populationDynamics/);
});

Deno.test("a result has no single nodes, and says where to find them", async () => {
  const result = await meanDynamics(genes, PROTOCOL);
  await assertRefused(() => result.at(1), InputError, /only means.*populationDynamics/);
  await assertRefused(() => result.of(0), InputError, /only means/);
  await assertRefused(() => result.mean("gene"), InputError, /Did you mean "genes"/);
});

Deno.test("what an infinite network cannot take is refused by name", async () => {
  const cases = [
    [pairwise({ selfDensity: 0.1 }), {}, /selfDensity is 0.1.*populationDynamics/],
    [pairwise({ weights: gaussian() }), {}, /weights is a Gaussian or a function.*populationDynamics/],
    [pairwise({ bias: () => 1 }), {}, /bias is a Gaussian or a function/],
    [pairwise().sample({ size: 5, seed: 1 }), {}, /Expected an ensemble.*dynamicCavity/],
    [pairwise(), { beta: [1] }, /beta has a value for each node/],
    [pairwise(), { initial: { 0: 1, default: 0 } }, /initial names "0"/],
    [pairwise(), { interventions: [{ nodes: 0, clamp: "on" }] }, /interventions\[0\].nodes names 0/],
    [genes, { interventions: [{ field: 1 }, { nodes: ["genes", 1], field: 1 }] }, /interventions\[1\].nodes names 1/],
    [genes, { beta: { genes: 1, factor: 1 } }, /Did you mean "factors"/],
    [genes, { beta: { genes: 1 } }, /no value for the group "factors"/],
    [genes, { steps: -1 }, /steps is -1/],
  ];
  for (const [ensemble, protocol, message] of cases) {
    await assertRefused(() => meanDynamics(ensemble, { ...PROTOCOL, ...protocol }), InputError, message);
  }
  await assertRefused(() => meanDynamics(genes, PROTOCOL, { tolerance: 0 }), InputError, /tolerance is 0/);
  await assertRefused(() => meanDynamics(genes, PROTOCOL, { seed: 1 }), InputError, /no option "seed"/);
});

Deno.test("a job past the limits is refused with its cost and an alternative", async () => {
  const run = (options) => () => meanDynamics(pairwise(options), PROTOCOL);
  const hubs = powerLaw({ exponent: 2.5, max: 10_000 });
  await assertRefused(run({ degree: hubs }), LimitError, /up to \de\+\d+ classes.*populationDynamics/);
  await assertRefused(run({ degree: regular(5000) }), LimitError, /about \de\d+ operations.*populationDynamics/);
});

Deno.test("a signal stops a long run", async () => {
  const stopper = new AbortController();
  const options = { signal: stopper.signal, onProgress: () => stopper.abort(new Error("enough")) };
  await assert.rejects(meanDynamics(genes, { beta: 1, steps: 1e6 }, options), /enough/);
});
