import {
  dynamicCavity,
  equilibriumCavity,
  exactDynamics,
  InputError,
  LimitError,
  Network,
  pairwiseEnsemble,
  poisson,
  regular,
} from "../../mod.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { REFERENCE_CASES } from "../support/cases.ts";
import { Dice, randomTree } from "../support/naive-chain.ts";

const bothWays = (links) => links.flatMap(([a, b, weight]) => [[a, b, weight], [b, a, weight]]);
const logSum = (terms) => {
  const top = Math.max(...terms);
  return top + Math.log(terms.reduce((sum, term) => sum + Math.exp(term - top), 0));
};

/** Sums exp β(τ·Js + ϑ·(s + τ)) over all pairs of states. */
function enumerate(network, beta) {
  const { size } = network, links = [...network.links()], bias = network.biases();
  const bit = (pair, place) => pair >> place & 1;
  const logWeights = Array.from({ length: 4 ** size }, (_, pair) => {
    const coupling = links.reduce(
      (sum, [from, to, weight]) => sum + weight * bit(pair, from) * bit(pair, size + to),
      0,
    );
    return beta * bias.reduce((sum, value, node) => sum + value * (bit(pair, node) + bit(pair, size + node)), coupling);
  });
  const logPartition = logSum(logWeights), joint = new Float64Array(4 * size);
  logWeights.forEach((logWeight, pair) => {
    for (let node = 0; node < size; node++) {
      joint[4 * node + 2 * bit(pair, node) + bit(pair, size + node)] += Math.exp(logWeight - logPartition);
    }
  });
  return { logPartition, joint, activation: bias.map((_, node) => joint[4 * node + 2] + joint[4 * node + 3]) };
}

const sparse = (size) => pairwiseEnsemble({ degree: poisson(2), selfDensity: 0.5 }).sample({ size, seed: 1 });

Deno.test("equilibriumCavity matches the reference", async () => {
  const { network, protocol, equilibrium } = REFERENCE_CASES[0];
  const result = await equilibriumCavity(network, { beta: protocol.beta });
  assertClose(result.activation, equilibrium, 1e-12);
  assert.deepEqual([result.converged, result.notices], [true, []]);
});

Deno.test("on random trees it equals enumeration at any noise: activations, joint laws and free energy", async () => {
  for (let seed = 0; seed < 42; seed++) {
    const dice = new Dice(seed);
    const network = randomTree(dice, { size: 1 + seed % 7, pairs: "symmetric", selfDensity: 0.5 });
    const beta = [0.01, 0.7, 2, 6, 50, 1000][seed % 6];
    const result = await equilibriumCavity(network, { beta, seed, damping: dice.pick([0, 0.4]) });
    const { logPartition, joint, activation } = enumerate(network, beta);
    assert.deepEqual([result.converged, result.notices], [true, []]);
    assertClose(result.activation, activation, 1e-11, `seed ${seed}`);
    assertClose(result.joint, joint, 1e-11, `seed ${seed}`);
    assertClose(result.logPartition, logPartition, 1e-11, `seed ${seed}`);
    assertClose(result.freeEnergy, -logPartition / beta, 1e-11, `seed ${seed}`);
  }
});

Deno.test("it is the pair closure's fixed point, on random trees and on a network with loops", async () => {
  const trees = Array.from(
    { length: 12 },
    (_, seed) => randomTree(new Dice(seed), { size: 2 + seed, pairs: "symmetric", selfDensity: 0.5 }),
  );
  for (const network of [...trees, sparse(500)]) {
    const options = { closure: "pair", record: "last", untilSteady: { tolerance: 1e-14 } };
    const pair = await dynamicCavity(network, { beta: 1.2, steps: 5000, initial: 0.8 }, options);
    assertClose((await equilibriumCavity(network, { beta: 1.2 })).activation, pair.at(5000), 1e-11);
  }
});

Deno.test("with a beta for each node that keeps detailed balance, it is where the chain ends", async () => {
  const beta = [0.5, 1, 2, 0.25];
  const couplings = [...bothWays([[0, 1, 1], [1, 2, -0.7], [1, 3, 0.4]]), [2, 2, 0.9]];
  const links = couplings.map(([source, target, coupling]) => [source, target, coupling / beta[target]]);
  const network = Network.fromLinks({ size: 4, links, bias: [0.3, -0.2, 0.1, 1] });
  const result = await equilibriumCavity(network, { beta });
  assertClose(result.activation, (await exactDynamics(network, { beta, steps: 200 })).at(200), 1e-12);
  assert.ok(Number.isNaN(result.freeEnergy) && Number.isFinite(result.logPartition));
});

Deno.test("with loops, the slope of ln Z in the bias is still 2β times the summed activation", async () => {
  const links = [...sparse(300).links()], beta = 1.5, step = 1e-4;
  const [below, at, above] = await Promise.all(
    [-step, 0, step].map((bias) => equilibriumCavity(Network.fromLinks({ size: 300, links, bias }), { beta })),
  );
  assertClose((above.logPartition - below.logPartition) / (2 * step), 2 * beta * 300 * at.mean(), 1e-4);
});

Deno.test("a hub of 500 links at beta = 50 matches the closed form of a star", async () => {
  // Half of the leaves excite and half inhibit, and the bias leaves the hub undecided.
  const beta = 50, bias = -243.06;
  const weights = Array.from({ length: 500 }, (_, leaf) => leaf % 2 ? 1 : -1);
  const links = [...bothWays(weights.map((weight, leaf) => [0, leaf + 1, weight])), [0, 0, 0.02]];
  const result = await equilibriumCavity(Network.fromLinks({ size: 501, links, bias: { 0: bias } }), { beta });
  const side = (on) => weights.reduce((sum, weight) => sum + logSum([0, beta * weight * on]), beta * bias * on);
  const logWeights = [[0, 0], [0, 1], [1, 0], [1, 1]].map(([s, t]) => side(s) + side(t) + beta * 0.02 * s * t);
  const logPartition = logSum(logWeights);
  assert.ok(result.converged && result.activation.every(Number.isFinite));
  assertClose(result.joint.subarray(0, 4), logWeights.map((weight) => Math.exp(weight - logPartition)), 1e-9);
  assertClose(result.of(0), 0.5, 0.45);
  assertClose(result.freeEnergy, -logPartition / beta, 1e-9);
});

Deno.test("at beta = 0 every state is equally likely, and a sweep can start there", async () => {
  const network = sparse(50);
  const start = await equilibriumCavity(network, { beta: 0 });
  assert.ok(start.converged && start.joint.every((chance) => chance === 0.25));
  assertClose(start.logPartition, 100 * Math.LN2, 1e-12);
  assert.equal(start.freeEnergy, -Infinity);
  const [warm, cold] = [
    await equilibriumCavity(network, { beta: 1, start }),
    await equilibriumCavity(network, { beta: 1 }),
  ];
  assertClose(warm.activation, cold.activation, 1e-11);
});

Deno.test("a warm start saves sweeps, and a cut-short run says so and can go on", async () => {
  const network = sparse(1000);
  const cold = await equilibriumCavity(network, { beta: 3 });
  const warm = await equilibriumCavity(network, { beta: 3, start: await equilibriumCavity(network, { beta: 2.99 }) });
  assertClose(warm.activation, cold.activation, 1e-10);
  assert.ok(warm.iterations < cold.iterations);

  const cut = await equilibriumCavity(network, { beta: 3, maxIterations: 3 });
  assert.deepEqual([cut.converged, cut.iterations], [false, 3]);
  assert.match(cut.notices[0], /did not converge: after 3 iterations/);
  const resumed = await equilibriumCavity(network, { beta: 3, start: cut });
  assertClose(resumed.iterations, cold.iterations - 3, 1);
});

/** Degree 3 with one weight, and the bias that makes on and off alike. It orders above β|J| = 2 ln 3. */
const ising = (weight) =>
  pairwiseEnsemble({ degree: regular(3), signBias: weight, bias: -1.5 * weight }).sample({ size: 200, seed: 1 });

Deno.test("a sweep leaves the disordered solution once it is unstable, and seeds reach both ordered ones", async () => {
  const network = ising(1), start = await equilibriumCavity(network, { beta: 1 });
  assertClose(start.mean(), 0.5, 1e-10);
  // On the Bethe lattice the cavity field solves tanh(h/2) = tanh(βJ/4) tanh h.
  let field = 1;
  for (let round = 0; round < 500; round++) field = 2 * Math.atanh(Math.tanh(3 / 4) * Math.tanh(field));
  const order = Math.tanh(1.5 * field) / 2;
  assertClose(Math.abs((await equilibriumCavity(network, { beta: 3, start })).mean() - 0.5), order, 1e-10);
  const means = [];
  for (let seed = 0; seed < 16; seed++) means.push((await equilibriumCavity(network, { beta: 3, seed })).mean());
  assertClose([Math.min(...means), Math.max(...means)], [0.5 - order, 0.5 + order], 1e-10);
});

Deno.test("mutual inhibition gives a cycle of period two, with the free energy of its mirror image", async () => {
  const [cycle, ordered] = await Promise.all([-1, 1].map((weight) => equilibriumCavity(ising(weight), { beta: 3 })));
  assert.match(cycle.notices[0], /period two, in which 200 nodes alternate/);
  assertClose(cycle.activation, new Array(200).fill(0.5), 1e-10);
  // Flipping every second state turns one network into the other, and shifts the energy by 3/2 a node.
  assertClose(cycle.freeEnergy, ordered.freeEnergy - 1.5 * 200, 1e-9);
});

Deno.test("just past the onset of a cycle, a sweep is not held on the unstable solution", async () => {
  const network = ising(-1), start = await equilibriumCavity(network, { beta: 1 });
  for (const beta of [0.004, 0.016].map((past) => 2 * Math.log(3) + past)) {
    let field = 1;
    for (let round = 0; round < 50_000; round++) field = 2 * Math.atanh(Math.tanh(beta / 4) * Math.tanh(field));
    const result = await equilibriumCavity(network, { beta, start, maxIterations: 30_000 });
    assert.ok(result.stable);
    assertClose(result.joint[3], (1 - Math.tanh(1.5 * field) ** 2) / 4, 1e-8);
  }
});

Deno.test("a difference between odd and even times that is too small to count is left free", async () => {
  const network = ising(-1), start = await equilibriumCavity(network, { beta: 1 });
  const result = await equilibriumCavity(network, { beta: 2 * Math.log(3) + 0.001, start, maxIterations: 500 });
  assert.deepEqual([result.converged, result.stable], [false, false]);
});

/** Self-inhibition makes nodes alternate, and the loops frustrate their phases. */
const glassy = () =>
  pairwiseEnsemble({ degree: poisson(3), selfDensity: 0.5, selfSignBias: -1 }).sample({ size: 1000, seed: 1 });

Deno.test("where phases are frustrated it gives the solution with both times alike, and says so", async () => {
  const network = glassy();
  const result = await equilibriumCavity(network, { beta: 5 });
  assert.deepEqual([result.converged, result.stable], [true, false]);
  assert.match(result.notices[0], /links a difference between odd and even times did not settle/);
  const again = await equilibriumCavity(network, { beta: 5, start: result, seed: 1 });
  assertClose(again.activation, result.activation, 1e-10);
  assert.equal(again.stable, false);
  assert.equal((await equilibriumCavity(network, { beta: 1, start: result })).stable, true);
});

Deno.test("equilibriumCavity gives the same bits on 1 to 5 threads", async () => {
  const network = sparse(5000);
  const run = async (threads) => {
    const { joint, freeEnergy, iterations } = await equilibriumCavity(network, { beta: 2, damping: 0.1, threads });
    return { joint, freeEnergy, iterations };
  };
  const alone = await run(1);
  for (const threads of [2, 3, 4, 5]) assert.deepEqual(await run(threads), alone);
});

Deno.test("equilibriumCavity stops when its signal fires", async () => {
  const controller = new AbortController();
  const steering = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
  const endless = { beta: 5, tolerance: 1e-300, maxIterations: 1e9 };
  await assert.rejects(equilibriumCavity(glassy(), { ...endless, ...steering }), /enough/);
});

Deno.test("equilibriumCavity refuses what has no equilibrium law, and names the place", async () => {
  const pair = (links) => Network.fromLinks({ names: ["a", "b"], links, groups: { first: ["a"] } });
  const symmetric = pair(bothWays([["a", "b", 1]]));
  const refused = (network, options, message, kind = InputError) =>
    assertRefused(() => equilibriumCavity(network, options), kind, message);
  await refused(pair([["a", "b", 1]]), { beta: 0 }, /"a" → "b" has weight 1, and "b" → "a" is missing/);
  await refused(
    pair([["a", "b", 1], ["b", "a", 2]]),
    { beta: 1 },
    /"b" → "a" has weight 2, and "a" → "b" has weight 1/,
  );
  await refused(symmetric, { beta: { first: 1, default: 2 } }, /"b" → "a" joins nodes with beta 2 and 1/);
  await refused(symmetric, { beta: Infinity }, /no equilibrium law.*findAttractors/);
  await refused(symmetric, { beta: 1e9 }, /rounding/, LimitError);
  await refused(symmetric, {}, /beta is missing/);
  await refused(symmetric, { beta: 1, damping: 1 }, /damping is 1/);
  await refused(symmetric, { beta: 1, tolerence: 1e-3 }, /"tolerance"/);
  await refused(symmetric, { beta: 1, start: [0.5, 0.5] }, /result of equilibriumCavity/);
  await refused(symmetric, { beta: 1, start: await equilibriumCavity(pair([]), { beta: 1 }) }, /other links/);
  assert.ok((await equilibriumCavity(pair([["a", "b", 0.1 + 0.2], ["b", "a", 0.3]]), { beta: 1 })).converged);
});
