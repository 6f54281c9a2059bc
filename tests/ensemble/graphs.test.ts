import { degreeSequence, InputError, pairwiseEnsemble, poisson, powerLaw, regular } from "../../mod.ts";
import { simpleGraph } from "../../src/ensemble/graphs/simple-graph.ts";
import { Random } from "../../src/ensemble/random.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { assertFollows, histogram, inDegrees, poissonLaw, SIGMAS } from "./statistics.ts";

const pairBit = (a: number, b: number) => 1 << (Math.max(a, b) * (Math.max(a, b) - 1) / 2 + Math.min(a, b));

/** Every simple graph on `size` nodes as a mask of its edges, listed under its degrees. */
function allGraphs(size: number): Map<string, number[]> {
  const graphs = new Map<string, number[]>();
  for (let mask = 0; mask < 2 ** (size * (size - 1) / 2); mask++) {
    const degrees = new Array(size).fill(0);
    for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) if (a !== b && mask & pairBit(a, b)) degrees[a]++;
    graphs.set(String(degrees), [...graphs.get(String(degrees)) ?? [], mask]);
  }
  return graphs;
}

function maskOf(ends: Uint32Array): number {
  return ends.reduce((mask, node, end) => end % 2 ? mask + pairBit(node, ends[end - 1]) : mask, 0);
}

Deno.test("every degree sequence of five nodes gets one of its graphs, or none if it has none", () => {
  const graphs = allGraphs(5), random = Random.from(1);
  for (let code = 0; code < 5 ** 5; code++) {
    const degrees = Uint32Array.from([0, 1, 2, 3, 4], (node) => Math.floor(code / 5 ** node) % 5);
    const ends = simpleGraph(degrees, random), known = graphs.get(String(degrees));
    assert.ok(ends ? known?.includes(maskOf(ends)) : !known, `degrees ${degrees}`);
  }
});

Deno.test("graphs with given degrees are equally likely, sparse or dense", () => {
  const graphs = allGraphs(6), random = Random.from(2);
  for (const degrees of [[2, 2, 2, 2, 2, 2], [4, 3, 2, 1, 1, 1], [3, 3, 2, 2, 1, 1], [4, 4, 3, 3, 2, 2]]) {
    const known = graphs.get(String(degrees))!;
    const drawn = Array.from(
      { length: 1500 },
      () => known.indexOf(maskOf(simpleGraph(Uint32Array.from(degrees), random)!)),
    );
    assert.ok(!drawn.includes(-1));
    assertFollows(histogram(drawn), known.map(() => 1 / known.length), `degrees ${degrees}`);
  }
});

Deno.test("regular and given degrees come out exactly, from tiny to complete networks", () => {
  const threshold = Array.from({ length: 60 }, (_, node) => node < 30 ? node + 1 : node);
  const sequences = [[0], [1, 1], [0, 0, 0], [99, ...new Array(99).fill(1)], [3, 3, 3, 3, 0, 0, 0, 0, 0], threshold];
  const cases = [
    ...sequences.map((degrees) => ({ degree: degreeSequence(degrees), degrees })),
    ...[[3, 4], [3, 2000], [20, 41], [38, 40], [39, 40]]
      .map(([k, size]) => ({ degree: regular(k), degrees: new Array(size).fill(k) })),
  ];
  for (const { degree, degrees } of cases) {
    for (const symmetry of [1, 0.5, 0]) {
      const network = pairwiseEnsemble({ degree, symmetry }).sample({ size: degrees.length, seed: 3 });
      assert.deepEqual(inDegrees(network), degrees);
      for (const [source, target, weight] of network.links()) {
        assert.notEqual(source, target);
        if (symmetry === 1) assert.equal(network.weight(target, source), weight);
      }
    }
  }
});

Deno.test("Poisson and power-law degrees follow their laws at any symmetry", () => {
  const powers = Array.from({ length: 51 }, (_, degree) => degree < 2 ? 0 : degree ** -2.5);
  const powerTable = powers.map((power) => power / powers.reduce((sum, each) => sum + each));
  const heavy = powerLaw({ exponent: 2.5, min: 2, max: 50 });
  assertClose(heavy.mean, powerTable.reduce((sum, share, degree) => sum + share * degree, 0), 1e-13);
  for (const [degree, law] of [[poisson(3), poissonLaw(3)], [heavy, powerTable]] as const) {
    for (const symmetry of [1, 0.3, 0]) {
      const network = pairwiseEnsemble({ degree, symmetry }).sample({ size: 20_000, seed: 4 });
      assertFollows(histogram(inDegrees(network)), law, `${JSON.stringify(degree)} at ${symmetry}`);
    }
  }
});

Deno.test("each input is returned with probability symmetry, and the others come from random nodes", () => {
  const cases = [[regular(3), [0.216, 0.432, 0.288, 0.064]], [poisson(3), poissonLaw(1.2)]] as const;
  for (const [degree, returnedLaw] of cases) {
    const network = pairwiseEnsemble({ degree, symmetry: 0.4 }).sample({ size: 20_000, seed: 5 });
    const isReturned = (source: number, target: number) => network.weight(target, source) !== 0;
    assertFollows(histogram(inDegrees(network, isReturned)), returnedLaw, "returned inputs");
    const outputs = new Array(network.size).fill(0);
    for (const [source, target] of network.links()) if (!isReturned(source, target)) outputs[source]++;
    assertFollows(histogram(outputs), poissonLaw(1.8), "one-way outputs");
  }
});

Deno.test("in a dense Poisson network each pair has the exact law", () => {
  const size = 200, density = 0.6;
  for (const symmetry of [0, 0.5, 1]) {
    const ensemble = pairwiseEnsemble({
      degree: poisson(density * size),
      symmetry,
      weights: (random) => random.uniform(),
    });
    const network = ensemble.sample({ size, seed: 6 });
    const kinds = [];
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < a; b++) {
        const there = network.weight(a, b), back = network.weight(b, a);
        kinds.push(there !== 0 && there === back ? 4 : Math.sign(there) + 2 * Math.sign(back));
      }
    }
    const returned = symmetry * density, r = (density - returned) / (1 - returned);
    const rest = [(1 - r) ** 2, r * (1 - r), r * (1 - r), r * r].map((share) => share * (1 - returned));
    assertFollows(histogram(kinds), [...rest, returned], `symmetry ${symmetry}`);
  }
});

Deno.test("two hubs are linked as often as counting says", () => {
  // With h leaves for each hub and n in all, the graphs with the link outnumber those without by h²/(n − 2h + 2) to 1.
  const hub = 20, leaves = 438, odds = hub * hub / (leaves - 2 * hub + 2), trials = 150;
  const ensemble = pairwiseEnsemble({ degree: degreeSequence([hub, hub, ...new Array(leaves).fill(1)]) });
  let linked = 0;
  for (let seed = 0; seed < trials; seed++) {
    linked += Math.abs(ensemble.sample({ size: leaves + 2, seed }).weight(0, 1));
  }
  assertClose(linked / trials, odds / (1 + odds), SIGMAS * 0.5 / Math.sqrt(trials));
});

Deno.test("impossible degrees are refused", async () => {
  const sample = (degree, size, symmetry = 1) => () => pairwiseEnsemble({ degree, symmetry }).sample({ size, seed: 1 });
  await assertRefused(sample(regular(3), 11), InputError, /sum to 33, which is odd/);
  await assertRefused(sample(degreeSequence([1, 1, 1]), 3), InputError, /sum to 3, which is odd/);
  await assertRefused(sample(regular(4), 4, 0), InputError, /largest degree is 4.*only 3 others/);
  await assertRefused(sample(poisson(10), 10), InputError, /mean degree is 10/);
  await assertRefused(sample(powerLaw({ exponent: 3, max: 100 }), 100), InputError, /largest degree is 100/);
  await assertRefused(sample(degreeSequence([3, 3, 1, 1]), 4), InputError, /No symmetric network/);
  await assertRefused(sample(degreeSequence([1, 1]), 4), InputError, /Use size: 2/);
  await assertRefused(sample(powerLaw({ exponent: 2, min: 51, max: 51 }), 101), InputError, /None of \d+ draws/);
  const lonelyHub = degreeSequence([99, ...new Array(99).fill(0)]);
  await assertRefused(sample(lonelyHub, 100, 0.9), InputError, /None of \d+ draws.*symmetry 0.9/);
});
