import {
  attractorOverlap,
  findAttractors,
  geneEnsemble,
  hammingDistance,
  InputError,
  LimitError,
  monteCarlo,
  Network,
  overlapDistribution,
  pairedOverlaps,
  summarize,
  trajectoryDistance,
} from "../../mod.ts";
import { withScope } from "../../src/core/scope.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { Dice, randomNetwork, randomProtocol } from "../support/naive-chain.ts";
import { range, rings } from "./naive.ts";

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Tries every shift over the product of the periods. */
function naiveOverlap(one, other, nodes) {
  const spin = ({ states, period }, time, node) => 2 * states[time % period][node] - 1;
  const atShift = (shift) =>
    meanOf(
      range(one.period * other.period).flatMap((t) => nodes.map((i) => spin(one, t, i) * spin(other, t + shift, i))),
    );
  return Math.max(...range(other.period).map(atShift));
}

/** Periods of 1, 2, 3, 4, 6 and 12, in nodes on both sides of a word's end. */
function mixedPeriods() {
  const links = [...rings(...range(27).map(() => 1), 3, 4, 2).links()];
  return Network.fromLinks({ size: 36, links, bias: -0.5, groups: { some: [0, 28, 31, 32], last: [34, 35] } });
}

Deno.test("overlaps and their distributions agree with the literal definition, for unequal periods too", async () => {
  const network = mixedPeriods(), search = await findAttractors(network, { starts: 41, seed: 1, initial: 0.2 });
  assert.ok(new Set(search.attractors.map(({ period }) => period)).size >= 5);
  const ofStart = Array.from(search.reached, (index) => search.attractors[index]);
  for (const group of [undefined, "some", "last"]) {
    const nodes = group ? [...network.members(group)] : range(36);
    const table = ofStart.map((one, row) => ofStart.slice(0, row).map((other) => naiveOverlap(one, other, nodes)));
    const found = ofStart.flatMap((one, row) =>
      ofStart.slice(0, row).map((other) => attractorOverlap(other, one, { group }))
    );
    const all = table.flat();
    assert.deepEqual(found, all);
    assert.deepEqual([...pairedOverlaps(search, { group })], range(20).map((pair) => table[2 * pair + 1][2 * pair]));
    const { values, shares, mean, deviation } = overlapDistribution(search, { group });
    assert.deepEqual(values, Float64Array.from(new Set(all)).sort());
    assertClose(shares, values.map((value) => all.filter((each) => each === value).length / all.length), 1e-15);
    assertClose([mean, deviation], [meanOf(all), Math.sqrt(meanOf(all.map((each) => (each - mean) ** 2)))], 1e-12);
  }
});

Deno.test("pairs of all starts are weighted by the basins", async () => {
  const toggle = Network.fromLinks({ size: 2, links: [[0, 1, -2], [1, 0, -2]], bias: 1 });
  const search = await findAttractors(toggle, { starts: "all" }), { values, shares } = overlapDistribution(search);
  assert.deepEqual([[...values], [...shares]], [[-1, 0, 1], [1 / 6, 4 / 6, 1 / 6]]);
  await assertRefused(() => pairedOverlaps(search), InputError, /Use overlapDistribution/);
});

Deno.test("overlaps take the view's group, and refuse what they cannot know", async () => {
  const sample = () =>
    geneEnsemble({ meanInputs: 1, meanTargets: 3, reciprocity: 1, logic: "and" }).sample({ size: 50, seed: 1 });
  const [one, other] = (await findAttractors(sample(), { starts: 9, seed: 1, view: "genes" })).attractors;
  assert.equal(attractorOverlap(one, other), naiveOverlap(one, other, range(50)));
  const [again] = (await findAttractors(sample(), { starts: [one.states[0]], view: "genes" })).attractors;
  assert.equal(attractorOverlap(one, again), 1);
  const whole = await findAttractors(sample(), { starts: 1, seed: 1 });
  await assertRefused(() => attractorOverlap(one, whole.attractors[0]), InputError, /different views/);
  await assertRefused(() => pairedOverlaps(whole), InputError, /one start/);
  await assertRefused(() => attractorOverlap(one, { ...other }), InputError, /Expected an attractor/);
  await assertRefused(() => attractorOverlap(one, other, { group: "gene" }), InputError, /Did you mean "genes"/);
  await assertRefused(() => overlapDistribution(whole.attractors), InputError, /Expected a search/);

  const cut = await findAttractors(mixedPeriods(), { starts: 50, seed: 1, maxSteps: 6 });
  await assertRefused(() => one.equals(cut.attractors[0]), InputError, /different nodes/);
  await assertRefused(() => pairedOverlaps(cut), InputError, /unresolved/);
  const many = await findAttractors(rings(7, 11, 13), { starts: 200, seed: 1 });
  await assertRefused(() => overlapDistribution(many), LimitError, /use pairedOverlaps/);
});

Deno.test("the distance along trajectories is that of Monte Carlo's replicas, under any protocol", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const dice = new Dice(seed), network = randomNetwork(dice, { size: dice.between(1, 40) }, 0.2);
    const protocol = randomProtocol(dice, network, 4), replicas = dice.pick([2, 32, 70]);
    const [reference, group] = [dice.pick([undefined, 0, 2]), dice.pick([undefined, "even"])];
    const nodes = group ? [...network.members(group)] : range(network.size), history = [];
    for (const steps of range(5)) {
      const { finalStates } = await monteCarlo(network, { ...protocol, steps }, { replicas, seed, finalStates: true });
      history.push(range(replicas).map((replica) => nodes.map((node) => finalStates.state(replica)[node])));
    }
    const expected = history.map((states) =>
      summarize(states.map((state, replica) => hammingDistance(state, history[reference ?? 4][replica])))
    );
    const found = await trajectoryDistance(network, protocol, { replicas, seed, reference, group });
    assertClose(found.distance, expected.map(({ mean }) => mean), 1e-14);
    assertClose(found.standardError, expected.map(({ standardError }) => standardError), 1e-14);
  }
});

Deno.test("nodes that flip at a known rate drift apart as the two-state chain says, in one logged call", async () => {
  const network = rings(...range(100).map(() => 1)), flip = 1 / (1 + Math.exp(2)), calls = [];
  const { distance, standardError } = await withScope(
    { onSolverCall: ({ solver }) => calls.push(solver) },
    () => trajectoryDistance(network, { beta: 4, steps: 10 }, { replicas: 1000, seed: 1, reference: 3 }),
  );
  distance.forEach((value, time) =>
    assertClose(value, (1 - (1 - 2 * flip) ** Math.abs(time - 3)) / 2, 5 * standardError[time])
  );
  assert.ok(Math.max(...standardError) < 0.002);
  assert.deepEqual(calls, ["trajectoryDistance"]);
});

Deno.test("a protocol that changes after the call does not reach the distances", async () => {
  const network = rings(3, 4), options = { replicas: 64, seed: 1 };
  const make = () => ({ beta: 1, steps: 3, initial: new Array(7).fill(0.5), interventions: [{ field: 0.2 }] });
  const protocol = make(), running = trajectoryDistance(network, protocol, options);
  protocol.beta = 10;
  protocol.initial.fill(1);
  protocol.interventions[0].field = 5;
  assert.deepEqual((await running).distance, (await trajectoryDistance(network, make(), options)).distance);
});

Deno.test("distances refuse activations and bad options", async () => {
  const network = rings(3), protocol = { beta: 1, steps: 2 };
  const many = await monteCarlo(network, protocol, { replicas: 100, seed: 1 });
  assert.equal(hammingDistance([0, 1, 1, 0], Uint8Array.of(1, 1, 1, 0)), 0.25);
  await assertRefused(() => hammingDistance(many.at(1), many.at(2)), InputError, /use trajectoryDistance/);
  await assertRefused(() => hammingDistance([0], [0, 1]), InputError, /first has 1 values/);
  await assertRefused(
    () => trajectoryDistance(network, protocol, { seed: 1, reference: 3 }),
    InputError,
    /reference is 3/,
  );
  await assertRefused(() => trajectoryDistance(network, protocol, {}), InputError, /seed is missing/);
});
