// A protocol means the same to every solver: each is held to a literal enumeration wherever it is exact.
import { dynamicCavity, exactDynamics, monteCarlo } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";
import { Dice, naiveChain, randomNetwork, randomProtocol, randomTree, TIE_RULES } from "../support/naive-chain.ts";

const TRIALS = 24;
const REPLICAS = 20_000;
/** ln(2/δ) for Bernstein's bound, with a chance δ = 1e-9 that a right value fails. */
const CONFIDENCE = Math.log(2e9);

const SOLVERS = {
  exact: exactDynamics,
  ota: (network, protocol) => dynamicCavity(network, protocol),
  pair: (network, protocol) => dynamicCavity(network, protocol, { closure: "pair" }),
  trajectory: (network, protocol) => dynamicCavity(network, protocol, { closure: "trajectory" }),
};

const withProtocol = (dice, network, steps, ties) => ({
  network,
  protocol: randomProtocol(dice, network, steps, ties),
});
const anyNetwork = (dice) => randomNetwork(dice, { size: dice.between(1, 6) });

/** Starts from one state, so that the nodes are still independent after the first step. */
function fromOneState(dice, { network, protocol }) {
  return { network, protocol: { ...protocol, initial: network.names.map(() => dice.between(0, 1)) } };
}

function withoutNoise({ network, protocol }) {
  const interventions = protocol.interventions.filter((intervention) => !("beta" in intervention));
  return { network, protocol: { ...protocol, beta: Infinity, interventions } };
}

// Keeping a state on a tie is a memory like a self-link's, so the places that need none leave that rule out.
const FORGETFUL = TIE_RULES.filter((ties) => ties !== "keep");

const PLACES = [
  {
    name: "any network",
    solvers: ["exact"],
    draw: (dice, ties) => withProtocol(dice, anyNetwork(dice), 6, ties),
  },
  {
    name: "any tree",
    solvers: ["trajectory"],
    draw: (dice, ties) => withProtocol(dice, randomTree(dice, { size: dice.between(2, 6) }), 5, ties),
  },
  {
    name: "two nodes",
    solvers: ["pair"],
    draw: (dice, ties) => withProtocol(dice, randomTree(dice, { size: 2, selfDensity: 0.6 }), 10, ties),
  },
  {
    name: "lone nodes with self-links",
    solvers: ["ota", "pair", "trajectory"],
    draw: (dice, ties) => withProtocol(dice, randomNetwork(dice, { size: 3, selfDensity: 0.6 }, 0), 8, ties),
  },
  {
    name: "any network for one step",
    solvers: ["ota", "pair", "trajectory"],
    draw: (dice, ties) => withProtocol(dice, anyNetwork(dice), 1, ties),
  },
  {
    name: "any network for two steps from one state",
    solvers: ["ota", "pair", "trajectory"],
    draw: (dice, ties) => fromOneState(dice, withProtocol(dice, anyNetwork(dice), 2, ties)),
  },
  {
    name: "any network without noise, from one state",
    solvers: ["ota", "pair", "trajectory"],
    rules: TIE_RULES.filter((ties) => ties !== "random"),
    draw: (dice, ties) =>
      withoutNoise(fromOneState(dice, withProtocol(dice, randomNetwork(dice, { size: 4 }), 5, ties))),
  },
  {
    name: "trees without self-links for two steps",
    solvers: ["ota", "pair"],
    rules: FORGETFUL,
    draw: (dice, ties) => withProtocol(dice, randomTree(dice, { size: 6, selfDensity: 0 }), 2, ties),
  },
  {
    name: "trees of one-way links without self-links",
    solvers: ["ota", "pair", "trajectory"],
    rules: FORGETFUL,
    draw: (dice, ties) => withProtocol(dice, randomTree(dice, { size: 6, pairs: "one-way", selfDensity: 0 }), 7, ties),
  },
];

function* trials(draw, rules) {
  for (let seed = 0; seed < TRIALS * rules.length; seed++) {
    const ties = rules[seed % rules.length];
    const { network, protocol } = draw(new Dice(seed), ties);
    yield { network, protocol, seed, expected: naiveChain(network, protocol), label: `seed ${seed}, ties ${ties}` };
  }
}

for (const { name, solvers, rules = TIE_RULES, draw } of PLACES) {
  Deno.test(`under random interventions, enumeration is matched by ${solvers.join(", ")} on ${name}`, async () => {
    for (const { network, protocol, expected, label } of trials(draw, rules)) {
      for (const solver of solvers) {
        const dynamics = await SOLVERS[solver](network, protocol);
        expected.forEach((row, time) =>
          assertClose(dynamics.at(time), row, 1e-12, `${solver}, ${label}, time ${time}`)
        );
      }
    }
  });
}

Deno.test("under random interventions, monteCarlo is within sampling error of enumeration", async () => {
  for (const { network, protocol, seed, expected, label } of trials(PLACES[0].draw, TIE_RULES)) {
    const simulated = await monteCarlo(network, protocol, { replicas: REPLICAS, seed });
    expected.forEach((row, time) =>
      simulated.at(time).forEach((share, node) => {
        const variance = Math.max(0, row[node] * (1 - row[node]));
        const bound = Math.sqrt(2 * variance * CONFIDENCE / REPLICAS) + 2 * CONFIDENCE / (3 * REPLICAS);
        assertClose(share, row[node], variance < 1e-13 ? 1e-12 : bound, `${label}, time ${time}, node ${node}`);
      })
    );
  }
});

Deno.test("in every place, the tie rule and each kind of intervention decide some of the trials", () => {
  const without = (kind) => (protocol) => ({ interventions: protocol.interventions.filter((each) => !(kind in each)) });
  const changes = {
    ties: ({ ties }) => ({ ties: ties === "on" ? "off" : "on" }),
    clamp: without("clamp"),
    field: without("field"),
    beta: without("beta"),
  };
  for (const { name, rules = TIE_RULES, draw } of PLACES) {
    for (const [feature, change] of Object.entries(changes)) {
      if (feature === "beta" && name.includes("without noise")) continue;
      const deciding = trials(draw, rules).filter(({ network, protocol, expected }) => {
        const changed = naiveChain(network, { ...protocol, ...change(protocol) }).flat();
        return expected.flat().some((value, at) => Math.abs(value - changed[at]) > 0.05);
      });
      assert.equal(deciding.take(3).toArray().length, 3, `${feature} on ${name}`);
    }
  }
});
