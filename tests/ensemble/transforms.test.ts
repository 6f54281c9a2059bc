import {
  bipartiteCopy,
  dynamicCavity,
  eliminateFactors,
  exactDynamics,
  geneEnsemble,
  InputError,
  monteCarlo,
  Network,
  pairwiseEnsemble,
  poisson,
} from "../../mod.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { Dice, randomNetwork, randomProtocol } from "../support/naive-chain.ts";

const GENES = { meanInputs: 2, meanTargets: 3, reciprocity: 0.5, reciprocalSignBias: 0, logic: "and" };

function inputsOf(network) {
  const inputs = Array.from({ length: network.size }, () => []);
  for (const [source, target, weight] of network.links()) inputs[target].push([source, weight]);
  return inputs;
}

/** Each gene's field, with each factor read at once from the states of its genes. */
function fieldsOf(network, factorLevel) {
  const inputs = inputsOf(network), biases = network.biases();
  return (state) =>
    Array.from(
      network.members("genes"),
      (gene) =>
        inputs[gene].reduce(
          (field, [factor, weight]) => field + weight * factorLevel(inputs[factor].map(([j]) => state[j])),
          biases[gene],
        ),
    );
}

const countOn = (states) => states.reduce((sum, state) => sum + state, 0);
const GATES = [
  ["and", (states) => states.reduce((product, state) => product * state, 1)],
  ["or", (states) => Number(countOn(states) >= 1)],
  [{ atLeast: 2 }, (states) => Number(countOn(states) >= 2)],
];

Deno.test("without noise, the genes at even times follow a literal multi-node update", async () => {
  const dice = new Dice(1), size = 300;
  for (const [logic, gate] of GATES) {
    const network = geneEnsemble({ ...GENES, logic }).sample({ size, seed: 1 }), fields = fieldsOf(network, gate);
    const initial = Array.from({ length: network.size }, () => dice.between(0, 1));
    const result = await monteCarlo(network, { beta: Infinity, steps: 20, initial }, { replicas: 1, seed: 1 });
    for (let step = 0, state = initial.slice(0, size); step <= 10; step++) {
      assert.deepEqual([...result.at(2 * step, "genes")], state);
      state = fields(state).map((field) => Number(field > 0));
    }
  }
});

Deno.test("noisy genes at even times have the law of the multi-node chain", async () => {
  const size = 4, beta = 2.5;
  const states = Array.from({ length: 2 ** size }, (_, code) => [0, 1, 2, 3].map((gene) => code >> gene & 1));
  const chanceOf = (state, chances) =>
    state.reduce((all, on, gene) => all * (on ? chances[gene] : 1 - chances[gene]), 1);
  for (let seed = 0; seed < 6; seed++) {
    const [logic, gate] = GATES[seed % 3];
    const network = geneEnsemble({ ...GENES, logic }).sample({ size, seed }), fields = fieldsOf(network, gate);
    const result = await exactDynamics(network, { beta: { genes: beta, factors: Infinity }, steps: 8, initial: 0.75 });
    const chances = states.map((state) => fields(state).map((field) => 1 / (1 + Math.exp(-beta * field))));
    let law = states.map((state) => chanceOf(state, new Array(size).fill(0.75)));
    for (let step = 1; step <= 4; step++) {
      law = states.map((next) => law.reduce((sum, share, code) => sum + share * chanceOf(next, chances[code]), 0));
      const activations = [0, 1, 2, 3].map((gene) =>
        law.reduce((sum, share, code) => sum + share * states[code][gene], 0)
      );
      assertClose(result.at(2 * step, "genes"), activations, 1e-13);
    }
  }
});

Deno.test("step t of a network is step 2t of its bipartite copy, and 2t − 1 too, under any protocol", async () => {
  for (let seed = 0; seed < 60; seed++) {
    const dice = new Dice(seed), size = dice.between(1, 4);
    const network = randomNetwork(dice, { size, selfDensity: 0.6 }), copy = bipartiteCopy(network);
    const protocol = randomProtocol(dice, network, 4, dice.pick(["random", "on", "off"]));
    const original = await exactDynamics(network, protocol);
    const doubled = await exactDynamics(copy.network, copy.protocol(protocol));
    for (let time = 0; time <= 8; time++) {
      assertClose(
        doubled.at(time).subarray(0, size),
        original.at(Math.ceil(time / 2)),
        1e-13,
        `seed ${seed}, time ${time}`,
      );
    }
  }
});

Deno.test("OTA with self-links is OTA on the bipartite copy", async () => {
  const network = pairwiseEnsemble({ degree: poisson(2), selfDensity: 0.25 }).sample({ size: 300, seed: 1 });
  const protocol = { beta: 1.5, steps: 10, initial: 0.75 }, copy = bipartiteCopy(network);
  const doubled = await dynamicCavity(copy.network, copy.protocol(protocol));
  assertClose(doubled.at(20, "originals"), (await dynamicCavity(network, protocol)).at(10), 1e-13);
});

Deno.test("the replicas of an earlier run go on in the copy", async () => {
  const network = pairwiseEnsemble({ degree: poisson(2), selfDensity: 0.5, bias: 0.1 }).sample({ size: 50, seed: 2 });
  const options = { replicas: 70, seed: 1 }, copy = bipartiteCopy(network);
  const { finalStates } = await monteCarlo(network, { beta: 1, steps: 3 }, { ...options, finalStates: true });
  const protocol = { beta: Infinity, steps: 4, initial: finalStates };
  const doubled = await monteCarlo(copy.network, copy.protocol(protocol), options);
  assertClose(doubled.at(8, "originals"), (await monteCarlo(network, protocol, options)).at(4), 0);
});

Deno.test("a bipartite copy keeps names and groups, and its own names never clash", () => {
  const names = ["a", "a′", "copies"];
  const { network } = bipartiteCopy(Network.fromLinks({ names, links: [["a", "a", 2]], groups: { first: ["a"] } }));
  assert.deepEqual(network.names, [...names, "a′′", "a′′′", "copies′′"]);
  const groups = network.groupNames.map((group) => [group, [...network.members(group)]]);
  assert.deepEqual(groups, [["first", [0]], ["originals", [1, 2]], ["copies′", [3, 4, 5]]]);
  assert.deepEqual([...network.links()], [[3, 0, 2], [0, 3, 1], [1, 4, 1], [2, 5, 1]]);
});

Deno.test("with factors eliminated, a gene's field is that from the means of its factors' inputs", () => {
  const size = 60, dice = new Dice(2), network = geneEnsemble(GENES).sample({ size, seed: 3 });
  const fields = fieldsOf(network, (states) => countOn(states) / (states.length || 1));
  const linear = eliminateFactors(network).network, inputs = inputsOf(linear), biases = linear.biases();
  assert.deepEqual(linear.groupNames, ["genes"]);
  assert.ok(
    inputs.some((links, gene) => links.some(([source]) => source === gene)),
    "returned links become self-links",
  );
  for (let trial = 0; trial < 10; trial++) {
    const state = Array.from({ length: size }, () => dice.next());
    const sums = inputs.map((links, gene) => links.reduce((sum, [j, weight]) => sum + weight * state[j], biases[gene]));
    assertClose(sums, fields(state), 1e-14);
  }
});

Deno.test("eliminating the copies gives back the network and its dynamics", async () => {
  for (let seed = 0; seed < 30; seed++) {
    const dice = new Dice(seed), network = randomNetwork(dice, { size: 4 }), copy = bipartiteCopy(network);
    const back = eliminateFactors(copy.network, { factors: "copies" });
    assert.deepEqual([back.network.names, [...back.network.links()]], [network.names, [...network.links()]]);
    const window = { from: dice.between(0, 3), to: dice.between(3, 5) };
    const protocol = {
      beta: { default: 1.5, copies: Infinity },
      steps: 7,
      initial: { n1: 1, default: 0.2 },
      interventions: [{ nodes: "n0", clamp: "on", ...window }, { nodes: "even", field: -1, from: window.to }, {
        beta: Infinity,
        from: 6,
      }],
    };
    const doubled = await exactDynamics(copy.network, protocol);
    const halved = await exactDynamics(back.network, back.protocol(protocol));
    assert.equal(halved.steps, 3);
    for (const step of halved.times) assertClose(halved.at(step), doubled.at(2 * step).subarray(0, 4), 1e-13);
  }
});

Deno.test("replicas that go on in the linear model with the same seed get fresh noise", async () => {
  const links = [[0, 1, 1], [1, 0, 3]], options = { replicas: 20_000, seed: 1 };
  const network = Network.fromLinks({ size: 2, links, bias: [-1, -0.5], groups: { factors: [1] } });
  const { finalStates } = await monteCarlo(network, { beta: 1, steps: 2 }, { ...options, finalStates: true });
  const linear = eliminateFactors(network), protocol = linear.protocol({ beta: 1, steps: 2, initial: finalStates });
  const simulated = await monteCarlo(linear.network, protocol, options);
  const exact = await exactDynamics(linear.network, protocol);
  assertClose(simulated.at(1), exact.at(1), 4 * simulated.standardError(1)[0]);
});

Deno.test("paths that cancel leave no link, direct links stay, and genes keep their names", () => {
  const links = [[3, 0, 1], [3, 1, 1], [3, 2, 1], [0, 4, 0.1], [1, 4, 0.2], [2, 4, -0.3], [4, 3, 5], [0, 3, 2]];
  const { network } = eliminateFactors(Network.fromLinks({ size: 5, links, groups: { factors: [0, 1, 2] } }));
  assert.deepEqual([network.names, [...network.links()]], [["3", "4"], [[0, 0, 2], [1, 0, 5]]]);
});

Deno.test("what a transform cannot carry over is refused", async () => {
  const genes = geneEnsemble(GENES).sample({ size: 10, seed: 1 });
  const chain = (groups) => Network.fromLinks({ size: 3, links: [[0, 1, 1], [1, 2, 1]], groups });
  const knockOut = { beta: 1, steps: 2, interventions: [{ nodes: 12, clamp: "off" }] };
  const cases = [
    [() => bipartiteCopy(genes).protocol({ beta: Infinity, steps: 1, ties: "keep" }), /ties is "keep"/],
    [() => bipartiteCopy(genes).protocol({ beta: -1, steps: 1 }), /beta is -1/],
    [() => bipartiteCopy({}), /Expected a Network/],
    [() => eliminateFactors(genes).protocol(knockOut), /interventions\[0\] acts on the factor "12"/],
    [() => eliminateFactors(chain({})), /no group "factors"/],
    [() => eliminateFactors(chain({ factors: [1, 2] })), /"1" → "2" joins two factors/],
    [() => eliminateFactors(chain({ factors: [0, 1, 2] })), /Every node/],
  ];
  for (const [work, message] of cases) await assertRefused(work, InputError, message);
});
