import { dynamicCavity, exactDynamics, LimitError, Network, pairwiseEnsemble, regular } from "../../mod.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { REFERENCE_CASES } from "../support/cases.ts";
import { Dice, randomNetwork, randomProtocol, randomTree } from "../support/naive-chain.ts";

const trajectory = (network, protocol, options = {}) =>
  dynamicCavity(network, protocol, { closure: "trajectory", ...options });

async function assertExact(network, protocol, label) {
  const [found, exact] = [await trajectory(network, protocol), await exactDynamics(network, protocol)];
  for (const time of exact.times) assertClose(found.at(time), exact.at(time), 1e-12, `${label}, time ${time}`);
}

Deno.test("the trajectory closure matches the reference tree for all 8 steps", async () => {
  const { network, protocol, exact } = REFERENCE_CASES[0];
  const dynamics = await trajectory(network, protocol);
  exact.forEach((row, time) => assertClose(dynamics.at(time), row, 1e-12, `time ${time}`));
});

const TREES = [
  { name: "with self-links", shape: { selfDensity: 0.5 }, steps: 4 },
  { name: "with symmetric links and self-links", shape: { pairs: "symmetric", selfDensity: 0.5 }, steps: 4 },
  { name: "with one-way links and self-links", shape: { pairs: "one-way", selfDensity: 0.7 }, steps: 5 },
  { name: "without self-links, where odd and even times part", shape: { selfDensity: 0 }, steps: 8, ties: "random" },
  {
    name: "with one-way links alone, for many steps",
    shape: { pairs: "one-way", selfDensity: 0 },
    steps: 70,
    ties: "on",
  },
  { name: "whose only memory is the rule for ties", shape: { selfDensity: 0 }, steps: 4, ties: "keep" },
];
for (const { name, shape, steps, ties } of TREES) {
  Deno.test(`the trajectory closure equals exactDynamics on random trees ${name}`, async () => {
    for (let seed = 0; seed < 20; seed++) {
      const dice = new Dice(seed);
      const network = randomTree(dice, { ...shape, size: 1 + seed % 10 });
      const protocol = randomProtocol(dice, network, steps - seed % 2, ties);
      await assertExact(network, seed % 3 === 0 ? { ...protocol, beta: 2 } : protocol, `seed ${seed}`);
    }
  });
}

Deno.test("the trajectory closure is exact on a star of 12 links in tenths, some of them one-way", async () => {
  const links = Array.from({ length: 12 }, (_, at) => [
    [at + 1, 0, [0.1, -0.2, 0.3][at % 3]],
    [0, at + 1, at % 4 === 0 ? 0 : 0.7 - 0.15 * at],
  ]).flat();
  const network = Network.fromLinks({ size: 13, links: [...links, [0, 0, -0.3], [5, 5, 0.4]], bias: { 0: -0.3 } });
  await assertExact(network, { beta: { 0: Infinity, default: 3 }, steps: 3, initial: 0.6, ties: "keep" }, "star");
});

Deno.test("on a network with loops, a node behaves as the root of the tree of its walks that never turn back", async () => {
  const network = randomNetwork(new Dice(3), { size: 3, pairs: "symmetric", selfDensity: 1 }, 1);
  const protocol = { beta: 3, steps: 5, initial: 0.8 };
  const copies = Array.from({ length: 11 }, (_, place) => place % 3);
  const links = copies.flatMap((node, place) =>
    [place - 1, place, place + 1].filter((at) => at in copies).map((
      at,
    ) => [at, place, network.weight(copies[at], node)])
  );
  const path = Network.fromLinks({ size: 11, links, bias: copies.map((node) => network.biases()[node]) });
  const found = (await trajectory(network, protocol)).of(copies[5]);
  assertClose(found, (await exactDynamics(path, protocol)).of(5), 1e-13);
  assert.ok(Math.abs(found[5] - (await exactDynamics(network, protocol)).at(5)[copies[5]]) > 1e-9);
});

Deno.test("1000 nodes of degree 3 with self-links run 5 steps, with the same bits on 1 to 5 threads", async () => {
  const network = pairwiseEnsemble({ degree: regular(3), selfDensity: 0.5 }).sample({ size: 1000, seed: 1 });
  const run = async (threads) => (await trajectory(network, { beta: 2, steps: 5 }, { threads })).at(5);
  const alone = await run(1);
  assert.ok(alone.every((activation) => activation > 0 && activation < 1));
  for (const threads of [2, 3, 4, 5]) assert.deepEqual(await run(threads), alone);
});

Deno.test("a hub of 300 returned links of one weight gives the binomial mean", async () => {
  const links = Array.from({ length: 300 }, (_, at) => [[at + 1, 0, 0.02], [0, at + 1, 1]]).flat();
  const network = Network.fromLinks({ size: 301, links, bias: { 0: -3.6 } });
  const logistic = (x) => 1 / (1 + Math.exp(-x));
  const hubMean = (chance) => {
    let sum = 0, share = (1 - chance) ** 300;
    for (let on = 0; on <= 300; share *= (300 - on) / ++on * chance / (1 - chance)) {
      sum += share * logistic(0.02 * on - 3.6);
    }
    return sum;
  };
  const dynamics = await trajectory(network, { beta: 1, steps: 2 });
  assertClose(dynamics.of(0), [0.5, hubMean(0.5), (hubMean(0.5) + hubMean(logistic(1))) / 2], 1e-12);
});

Deno.test("the trajectory closure refuses a job past its limit, with the cost and the steps that fit", async () => {
  const network = pairwiseEnsemble({ degree: regular(3), selfDensity: 0.5 }).sample({ size: 1000, seed: 1 });
  const refusal = /\de\d+ operations for 20 steps.*in-degree \d.*"pair" or monteCarlo, or set steps to at most 9/;
  await assertRefused(() => trajectory(network, { beta: 1, steps: 20 }), LimitError, refusal);
  await assertRefused(() => trajectory(network, { beta: 1, steps: 4e9 }), LimitError, /over 1e308.*at most 9/);
  const links = Array.from({ length: 80 }, (_, at) => [at + 1, 0, Math.sqrt(at + 2)]);
  const hub = Network.fromLinks({ size: 81, links });
  await assertRefused(() => trajectory(hub, { beta: 1, steps: 1 }), LimitError, /"0", of in-degree 80.*monteCarlo\.$/);
  assert.equal((await trajectory(hub, { beta: 1, steps: 0 })).mean()[0], 0.5);
});

Deno.test("the trajectory closure stops when its signal fires", async () => {
  const network = pairwiseEnsemble({ degree: regular(3), selfDensity: 0.5 }).sample({ size: 200, seed: 1 });
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
  await assert.rejects(trajectory(network, { beta: 1, steps: 9 }, options), /enough/);
});
