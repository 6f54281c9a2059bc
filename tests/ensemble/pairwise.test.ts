import {
  degreeSequence,
  gaussian,
  geneEnsemble,
  InputError,
  LimitError,
  pairwiseEnsemble,
  poisson,
  powerLaw,
  regular,
  Seed,
} from "../../mod.ts";
import { descriptionOf } from "../../src/ensemble/ensemble.ts";
import { atAnySize } from "../../src/ensemble/pairwise.ts";
import { assert, assertClose, assertRefused } from "../support/assert.ts";
import { assertBinomial, assertFollows, histogram, inDegrees, poissonLaw } from "./statistics.ts";

const SIZE = 10_000;

function sampleLinks(options) {
  const links = [...pairwiseEnsemble({ degree: poisson(3), ...options }).sample({ size: SIZE, seed: 1 }).links()];
  return {
    between: links.filter(([source, target]) => source < target),
    self: links.filter(([source, target]) => source === target),
  };
}

Deno.test("signs and self-links have their probabilities", () => {
  const { between, self } = sampleLinks({ signBias: 0.4, selfDensity: 0.25, selfSignBias: -0.6 });
  assert.ok([...between, ...self].every(([, , weight]) => Math.abs(weight) === 1));
  assertBinomial(between.length, SIZE * (SIZE - 1) / 2, 3 / SIZE, "pairs");
  assertBinomial(between.filter(([, , weight]) => weight > 0).length, between.length, 0.7, "positive links");
  assertBinomial(self.length, SIZE, 0.25, "self-links");
  assertBinomial(self.filter(([, , weight]) => weight > 0).length, self.length, 0.2, "positive self-links");
});

Deno.test("weights and biases follow the given law", () => {
  const weightsOf = (weights) => sampleLinks({ weights }).between.map(([, , weight]) => weight);
  const values = [2, 7, -0.5, 1], probabilities = [0.2, 0, 0.5, 0.3];
  const indices = weightsOf({ values, probabilities }).map((weight) => values.indexOf(weight));
  assertFollows(histogram(indices), probabilities, "a list");
  assert.deepEqual([...new Set(weightsOf(0.3))], [0.3]);
  const normal = weightsOf(gaussian({ mean: 1, deviation: 2 }));
  assertBinomial(normal.filter((weight) => weight < -1).length, normal.length, 0.1586553, "a Gaussian");
  const squares = weightsOf((random) => random.uniform() ** 2);
  assertBinomial(squares.filter((weight) => weight < 0.09).length, squares.length, 0.3, "a function");
  const biased = pairwiseEnsemble({ degree: regular(0), bias: { values: [0, -1] } }).sample({ size: SIZE, seed: 1 });
  assertBinomial(biased.biases().filter((bias) => bias === -1).length, SIZE, 0.5, "biases");
});

Deno.test("one parameter changes its own part of a network and nothing else", () => {
  const pairs = (links) => links.map(([source, target]) => [source, target]);
  for (const degree of [poisson(2), regular(3)]) {
    const base = { degree, symmetry: 0.5, selfDensity: 0.25 }, before = sampleLinks(base);
    const denser = sampleLinks({ ...base, selfDensity: 0.5, bias: gaussian() });
    assert.deepEqual(denser.between, before.between);
    const kept = new Set(denser.self.map(String));
    assert.ok(before.self.every((link) => kept.has(String(link))));

    const positive = sampleLinks({ ...base, signBias: 0.5 });
    assert.deepEqual([pairs(positive.between), positive.self], [pairs(before.between), before.self]);
    assert.ok(positive.between.every(([, , weight], link) => weight >= before.between[link][2]));
    const real = sampleLinks({ ...base, weights: gaussian(), selfSignBias: 1 });
    assert.deepEqual([pairs(real.between), pairs(real.self)], [pairs(before.between), pairs(before.self)]);
  }
});

Deno.test("sampled networks never change, since stored runs are replayed", () => {
  const ensembles = {
    poisson: pairwiseEnsemble({ degree: poisson(2), selfDensity: 0.25 }),
    oneWay: pairwiseEnsemble({ degree: poisson(90), symmetry: 0.3, weights: gaussian(), bias: gaussian() }),
    regular: pairwiseEnsemble({ degree: regular(3), signBias: 0.2 }),
    dense: pairwiseEnsemble({ degree: regular(120), symmetry: 0.9 }),
    powerLaw: pairwiseEnsemble({ degree: powerLaw({ exponent: 2.2, max: 150 }), weights: { values: [-1, 0.5, 2] } }),
    nested: pairwiseEnsemble({
      degree: degreeSequence(Array.from({ length: 200 }, (_, i) => i < 100 ? i + 2 : i - 1)),
    }),
    genes: geneEnsemble({ meanInputs: 1, meanTargets: 3, reciprocity: 0.5, logic: "and" }),
  };
  const hashes = Object.entries(ensembles)
    .map(([name, ensemble]) => [name, ensemble.sample({ size: 200, seed: Seed.from(7).child(1) }).sha256.slice(0, 16)]);
  assert.deepEqual(Object.fromEntries(hashes), {
    poisson: "35faf8068b8fc0ee",
    oneWay: "db62c674a1e62864",
    regular: "7b841616b5fb3568",
    dense: "f187f34b51db56dd",
    powerLaw: "4d125bc7624964b5",
    nested: "ef1ac709027782c8",
    genes: "7be080035e6cf637",
  });
  const [one, other] = [7, 8].map((seed) => ensembles.regular.sample({ size: 200, seed }).sha256);
  assert.notEqual(one, other);
});

Deno.test("an ensemble's JSON holds every parameter", () => {
  const json = (options) => JSON.parse(JSON.stringify(pairwiseEnsemble(options)));
  assert.deepEqual(json({ degree: poisson(2), signBias: 0.5 }), {
    kind: "pairwise",
    degree: { law: "poisson", mean: 2 },
    symmetry: 1,
    signBias: 0.5,
    selfDensity: 0,
    selfSignBias: 0,
    bias: 0,
  });
  const { degree, weights, bias } = json({ degree: regular(3), weights: (r) => r.uniform(), bias: gaussian() });
  assert.deepEqual([degree, bias], [{ law: "regular", degree: 3 }, { law: "gaussian", mean: 0, deviation: 1 }]);
  assert.match(weights.source, /r\.uniform\(\)/);
});

Deno.test("solvers see the laws behind an ensemble", () => {
  const describe = (options) => descriptionOf(pairwiseEnsemble({ degree: poisson(2.5), ...options }));
  assertClose(describe({}).degree.probabilities().subarray(0, 25), poissonLaw(2.5, 25), 1e-15);
  assert.deepEqual(describe({ signBias: 1 }).weights.atoms, [{ value: 1, probability: 1 }]);
  const merged = [{ value: 1, probability: 0.25 }, { value: 2, probability: 0.75 }];
  assert.deepEqual(describe({ weights: { values: [2, 1, 2, 2] } }).weights.atoms, merged);
  assert.equal(describe({ weights: gaussian() }).weights.atoms, undefined);
  const large = atAnySize(pairwiseEnsemble({ degree: degreeSequence([1, 1, 3, 1]) })).sample({ size: SIZE, seed: 1 });
  assertFollows(histogram(inDegrees(large)), [0, 0.75, 0, 0.25], "the histogram of a sequence");
});

Deno.test("bad parameters are refused by name", async () => {
  const make = (options) => () => pairwiseEnsemble({ degree: poisson(2), ...options });
  const sample = (options, ensemble = {}) => () => make(ensemble)().sample(options);
  const cases = [
    [make({ signBias: -1.5 }), /signBias is -1.5.*from -1 to 1/],
    [make({ symmetry: NaN }), /symmetry is NaN/],
    [make({ selfDensity: 2 }), /selfDensity is 2/],
    [make({ selfdensity: 1 }), /Did you mean "selfDensity"/],
    [make({ degree: 3 }), /degree is 3.*regular/],
    [make({ degree: [1, 1] }), /degreeSequence/],
    [make({ weights: [1, 2] }), /weights is \[ 1, 2 \].*values/],
    [make({ weights: { values: [1, 0] } }), /weights.values\[1\] is 0/],
    [make({ weights: { values: [1, 2], probabilities: [0.5, 0.6] } }), /sum to 1.1/],
    [make({ weights: gaussian(), signBias: 1 }), /weights replaces/],
    [make({ weights: gaussian }), /Call it/],
    [() => poisson(-1), /poisson is -1/],
    [() => regular(2.5), /whole number/],
    [() => powerLaw({ exponent: 2 }), /max of powerLaw is missing/],
    [() => degreeSequence([1, -1]), /degreeSequence\[1\] is -1/],
    [() => gaussian({ deviation: 0 }), /deviation of gaussian is 0/],
    [sample({ size: 10 }), /seed is missing/],
    [sample({ size: 0.5, seed: 1 }), /size is 0.5/],
    [sample({ size: 10, seed: 1 }, { weights: () => NaN }), /weights function is NaN/],
  ];
  for (const [work, message] of cases) await assertRefused(work, InputError, message);
  await assertRefused(sample({ size: 2e9, seed: 1 }), LimitError, /past the limit/);
});
