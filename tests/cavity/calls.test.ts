import {
  type CavityOptions,
  dynamicCavity,
  geneEnsemble,
  InputError,
  LimitError,
  meanDynamics,
  Network,
} from "../../mod.ts";
import { assert, assertRefused } from "../support/assert.ts";
import { CLOSURES, range } from "./naive.ts";

const star = (inputs: number) =>
  Network.fromLinks({ size: inputs + 1, links: range(inputs).map((at) => [at + 1, 0, at % 2 ? 1 : -1]) });
const protocol = { beta: 1, steps: 3 };

Deno.test("dynamicCavity refuses bad options by name", async () => {
  const refusals: [unknown, RegExp][] = [
    [{ closure: "pairs" }, /closure is "pairs". Did you mean "pair"/],
    [{ untilsteady: true }, /Did you mean "untilSteady"/],
    [{ untilSteady: 1e-9 }, /untilSteady is 1e-9/],
    [{ untilSteady: { tolerance: -1 } }, /untilSteady.tolerance is -1/],
    [{ untilSteady: true, closure: "trajectory" }, /untilSteady does not work/],
    [{ hubResolution: 0 }, /hubResolution is 0/],
    [{ record: [4] }, /record\[0\] is 4/],
  ];
  for (const [options, message] of refusals) {
    await assertRefused(() => dynamicCavity(star(2), protocol, options as CavityOptions), InputError, message);
  }
});

Deno.test("dynamicCavity refuses jobs past its limits", async () => {
  await assertRefused(() => dynamicCavity(star(460_000), protocol), LimitError, /460000 inputs.*Use monteCarlo/);
  await assertRefused(() => dynamicCavity(star(1000), { beta: 1, steps: 4e9 }), LimitError, /record: "last"/);
});

for (const closure of CLOSURES) {
  Deno.test(`${closure} takes no steps and no links`, async () => {
    const network = Network.fromLinks({ size: 2, links: [], bias: [1, -1] });
    const still = await dynamicCavity(network, { beta: 1, steps: 0, initial: [0.25, 1] }, { closure });
    assert.deepEqual([...still.at(0)], [0.25, 1]);
    assert.deepEqual([...(await dynamicCavity(network, { beta: Infinity, steps: 1 }, { closure })).at(1)], [1, 0]);
  });

  Deno.test(`${closure} can be stopped inside a hub`, async () => {
    const stopper = new AbortController();
    const options = { closure, signal: stopper.signal, onProgress: () => stopper.abort(new Error("enough")) };
    await assert.rejects(
      dynamicCavity(star(60_000), { beta: 1, steps: 1000 }, { ...options, record: "none" }),
      /enough/,
    );
  });
}

Deno.test('ties: "keep" changes nothing where no node can tie', async () => {
  const ensemble = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity: 1, logic: "and" });
  const network = ensemble.sample({ size: 200, seed: 1 });
  const protocol = { beta: { genes: 10, factors: Infinity }, steps: 6 }, kept = { ...protocol, ties: "keep" } as const;
  assert.deepEqual((await dynamicCavity(network, kept)).at(6), (await dynamicCavity(network, protocol)).at(6));
  assert.deepEqual((await meanDynamics(ensemble, kept)).mean(), (await meanDynamics(ensemble, protocol)).mean());
});
