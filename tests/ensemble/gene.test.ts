import { geneEnsemble, InputError } from "../../mod.ts";
import { assert, assertRefused } from "../support/assert.ts";
import { assertBinomial, assertFollows, histogram, inDegrees, poissonLaw } from "./statistics.ts";

const BASE = { meanInputs: 2, meanTargets: 3, reciprocity: 0.4, logic: "and" };

function sample(options, size = 5000) {
  const network = geneEnsemble({ ...BASE, ...options }).sample({ size, seed: 1 });
  const links = [...network.links()], regulating = links.filter(([source]) => source >= size);
  return {
    network,
    feeding: links.filter(([source]) => source < size),
    returned: regulating.filter(([factor, gene]) => network.weight(gene, factor) !== 0),
    oneWay: regulating.filter(([factor, gene]) => network.weight(gene, factor) === 0),
  };
}

Deno.test("each kind of link has its probability and weight, sparse or dense", () => {
  for (const [genes, c, d] of [[5000, 2, 3], [100, 50, 70]]) {
    const options = { meanInputs: c, meanTargets: d, signBias: -0.5, reciprocalSignBias: 0.2, factorsPerGene: 1.5 };
    const { network, feeding, returned, oneWay } = sample(options, genes), pairs = 1.5 * genes * genes;
    assert.deepEqual(network.groupNames, ["genes", "factors"]);
    assert.deepEqual([network.members("genes").at(-1), network.members("factors").length], [genes - 1, 1.5 * genes]);
    assert.ok(feeding.every(([, factor, weight]) => factor >= genes && weight === 1));
    assertBinomial(feeding.length, pairs, c / genes, "inputs");
    assertBinomial(returned.length, feeding.length, 0.4, "returned links");
    assertBinomial(oneWay.length, pairs - feeding.length, d / genes, "one-way links");
    for (const [links, size, positive] of [[returned, 1, 0.6], [oneWay, 1 / d, 0.25]]) {
      assert.ok(links.every(([, gene, weight]) => gene < genes && Math.abs(weight) === size));
      assertBinomial(links.filter(([, , weight]) => weight > 0).length, links.length, positive, "positive links");
    }
  }
});

Deno.test("genes and factors have Poisson degrees", () => {
  const degrees = inDegrees(sample({ factorsPerGene: 2 }).network);
  assertFollows(histogram(degrees.slice(0, 5000)), poissonLaw(2 * (3 + 0.4 * 2)), "genes");
  assertFollows(histogram(degrees.slice(5000)), poissonLaw(2), "factors");
});

Deno.test("biases give each logic", () => {
  const cases = [["and", (inputs) => 0.25 - inputs], ["or", () => -0.25], [{ atLeast: 3 }, () => -2.25]];
  for (const [logic, biasFor] of cases) {
    const { network } = sample({ logic, margin: 0.25, geneBias: -2 }, 50);
    assert.deepEqual([...network.biases()], inDegrees(network).map((inputs, node) => node < 50 ? -2 : biasFor(inputs)));
  }
});

Deno.test("reciprocity, sign biases and logic leave the rest of the network as it was", () => {
  const before = sample({ reciprocalSignBias: 0 }, 500);
  const more = sample({ reciprocalSignBias: 0, reciprocity: 0.8, logic: "or" }, 500);
  assert.deepEqual([more.feeding, more.oneWay], [before.feeding, before.oneWay]);
  assert.ok(before.returned.every(([factor, gene, weight]) => more.network.weight(factor, gene) === weight));
  const negative = sample({ reciprocalSignBias: -1 }, 500);
  assert.deepEqual([negative.feeding, negative.oneWay], [before.feeding, before.oneWay]);
  assert.deepEqual(negative.returned, before.returned.map(([factor, gene]) => [factor, gene, -1]));
});

Deno.test("empty and full gene networks work", () => {
  assert.equal(sample({ meanInputs: 0, meanTargets: 0 }, 3).network.linkCount, 0);
  assert.equal(sample({ meanInputs: 3, reciprocity: 1 }, 3).network.linkCount, 18);
});

Deno.test("a gene ensemble's JSON holds every parameter", () => {
  const defaults = { signBias: 0, reciprocalSignBias: 1, factorsPerGene: 1, margin: 1e-4, geneBias: 1e-4 };
  assert.deepEqual(JSON.parse(JSON.stringify(geneEnsemble(BASE))), { kind: "gene", ...BASE, ...defaults });
});

Deno.test("bad gene parameters are refused by name", async () => {
  const cases = [
    [{ signBias: -1.5 }, /signBias is -1.5.*from -1 to 1/],
    [{ reciprocity: undefined }, /reciprocity is missing/],
    [{ logic: "AND" }, /logic is "AND".*"and"/],
    [{ logic: { atLeast: 0 } }, /logic.atLeast is 0/],
    [{ margin: 1 }, /margin is 1/],
    [{ margin: 1e-9, meanInputs: 600 }, /margin is 1e-9.*600 inputs.*tie/],
    [{ margin: 1 - 1e-9, meanInputs: 600 }, /margin is 0.999999999.*tie/],
    [{ meanInput: 1 }, /Did you mean "meanInputs"/],
    [{ meanTargets: 11 }, /meanTargets is 11.*only 10 genes/],
    [{ factorsPerGene: 0.01 }, /without a factor/],
  ];
  for (const [options, message] of cases) await assertRefused(() => sample(options, 10), InputError, message);
});
