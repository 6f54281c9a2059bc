import { exp, log, logComplement } from "../../src/ensemble/portable-math.ts";
import { Random } from "../../src/ensemble/random.ts";
import { assert, assertClose } from "../support/assert.ts";
import { assertBinomial, assertFollows, histogram } from "./statistics.ts";

Deno.test("the generator gives the reference outputs of xoshiro128**", () => {
  const random = new Random([1, 2, 3, 4]);
  const words = Array.from({ length: 6 }, () => random.word());
  assert.deepEqual(words, [11520, 0, 5927040, 70819200, 2031721883, 1637235492]);
});

Deno.test("the portable log and exp agree with the engine's", () => {
  const random = Random.from(1);
  for (let trial = 0; trial < 5000; trial++) {
    const x = (2 * random.uniform() - 1) * (trial % 2 ? 700 : 2), p = Math.exp(-Math.abs(x));
    assertClose(exp(x) / Math.exp(x), 1, 1e-15, `exp(${x})`);
    assertClose(log(Math.exp(x)) / Math.log(Math.exp(x)), 1, 1e-15, `log at ${x}`);
    assertClose(logComplement(p) / Math.log1p(-p), 1, 1e-15, `logComplement(${p})`);
  }
  assert.deepEqual([log(1), exp(0), exp(-Infinity), logComplement(1)], [0, 1, 0, -Infinity]);
});

Deno.test("whole numbers are uniform, even below a count near 2^32", () => {
  const random = Random.from(2);
  const draws = (count: number) => Array.from({ length: 30_000 }, () => random.below(count));
  assertFollows(histogram(draws(7)), new Array(7).fill(1 / 7), "below 7");
  assertBinomial(draws(3 * 2 ** 30).filter((value) => value < 2 ** 30).length, 30_000, 1 / 3, "the lowest third");
});

Deno.test("normal numbers follow the Gaussian law", () => {
  const random = Random.from(3);
  const draws = Array.from({ length: 100_000 }, () => random.normal());
  for (const [level, share] of [[-3, 0.0013499], [-1, 0.1586553], [0, 0.5], [0.5, 0.6914625], [2, 0.9772499]]) {
    assertBinomial(draws.filter((value) => value < level).length, draws.length, share, `below ${level}`);
  }
});
