import { dynamicCavity, geneEnsemble, Network, type Protocol } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";
import { CLOSURES, range } from "./naive.ts";

const ring = (size: number) =>
  Network.fromLinks({ size, links: range(size).map((node) => [node, (node + 1) % size, 1]), bias: -0.5 });
const genes = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity: 0.5, logic: "and" }).sample({
  size: 60,
  seed: 1,
});

for (const closure of CLOSURES) {
  /** Stops early, and holds every time and mean to those of a run that does not. */
  const steadyOf = async (network: Network, protocol: Protocol) => {
    const full = await dynamicCavity(network, protocol, { closure });
    const early = await dynamicCavity(network, protocol, { closure, untilSteady: true });
    const last = await dynamicCavity(network, protocol, { closure, untilSteady: true, record: "last" });
    for (const time of full.times) assertClose(early.at(time), full.at(time), 1e-10, `time ${time}`);
    for (const group of [undefined, ...network.groupNames]) assertClose(early.mean(group), full.mean(group), 1e-10);
    assert.deepEqual(last.at(protocol.steps), early.at(protocol.steps));
    assert.deepEqual([full.steady, full.notices], [undefined, []]);
    assert.equal(early.notices.length, early.steady ? 0 : 1);
    return early.steady;
  };

  Deno.test(`${closure} stops at a fixed point`, async () => {
    const steady = await steadyOf(genes, { beta: 1.5, steps: 200 });
    assert.ok(steady?.period === 1 && steady.time < 100);
  });

  Deno.test(`${closure} finds cycles and keeps their phase`, async () => {
    for (const period of [2, 3, 7]) {
      for (const steps of [60, 61]) {
        const steady = await steadyOf(ring(period), { beta: Infinity, steps, initial: { 0: 0.9, default: 0.2 } });
        assert.equal(steady?.period, period);
      }
    }
  });

  Deno.test(`${closure} does not take a dying oscillation for a cycle`, async () => {
    const flipper = Network.fromLinks({ size: 1, links: [[0, 0, -2]], bias: 1 });
    assert.equal((await steadyOf(flipper, { beta: 4, steps: 1200, initial: 1 }))?.period, 1);
  });

  Deno.test(`${closure} does not stop while a tiny activation grows`, async () => {
    const links = range(11).flatMap((node) => [1, 4].map((ahead) => [node, (node + ahead) % 11, 1]));
    const contagion = Network.fromLinks({ size: 11, links, bias: -0.5 });
    assert.ok((await steadyOf(contagion, { beta: Infinity, steps: 120, initial: 1e-20 }))!.time > 40);
  });

  Deno.test(`${closure} sees that growth behind a larger change that dies out`, async () => {
    const links = range(11).flatMap((node) => [1, 4].map((ahead) => [node, (node + ahead) % 11, 1]));
    // The last node settles in the first step. The others catch on from all off, or go out from all on.
    for (const [bias, beta, initial] of [[-0.5, 100, 0], [-1.5, 70, 1]]) {
      const network = Network.fromLinks({ size: 12, links, bias: { 11: -bias - 1, default: bias } });
      const protocol = { beta, steps: 160, initial: { 11: 0.5, default: initial } };
      assert.ok((await steadyOf(network, protocol))!.time > 40);
    }
  });

  Deno.test(`${closure} waits for interventions that are still to come`, async () => {
    const interventions = [{ nodes: "genes", field: 2, from: 100, to: 110 }];
    assert.ok((await steadyOf(genes, { beta: 1, steps: 200, interventions }))!.time > 111);
    assert.equal(await steadyOf(genes, { beta: 1, steps: 100, interventions }), undefined);
  });

  Deno.test(`${closure} says when it has not settled`, async () => {
    const protocol = { beta: 1.5, steps: 12 };
    const strict = await dynamicCavity(genes, protocol, { closure, untilSteady: true });
    assert.equal(strict.steady, undefined);
    assert.match(strict.notices[0], /No steady state was reached in 12 steps/);
    assert.ok((await dynamicCavity(genes, protocol, { closure, untilSteady: { tolerance: 0.01 } })).steady);
  });
}
