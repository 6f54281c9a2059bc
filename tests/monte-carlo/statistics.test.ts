import { monteCarlo, Network, pairwiseEnsemble, regular } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";
import { REFERENCE_CASES } from "../support/cases.ts";

const logit = (probability: number) => Math.log(probability / (1 - probability));
const rms = (values: ArrayLike<number>) => Math.hypot(...Array.from(values)) / Math.sqrt(values.length);

/** Independent nodes that flip with this chance at each step, at β = 1. */
function telegraphs(size: number, flip: number): Network {
  const links = Array.from({ length: size }, (_, node) => [node, node, -2 * logit(flip)]);
  return Network.fromLinks({ size, links, bias: logit(flip) });
}

for (const { name, network, protocol, exact } of REFERENCE_CASES) {
  Deno.test(`Monte Carlo matches the exact chain within five standard errors: ${name}`, async () => {
    const replicas = 2 ** 20;
    const result = await monteCarlo(network, protocol, { replicas, seed: 1 });
    exact.forEach((row, time) =>
      row.forEach((expected, node) => {
        const error = Math.sqrt(Math.max(0, expected * (1 - expected)) / replicas);
        assertClose(result.at(time)[node], expected, 5 * error + 1e-12, `node ${node} at time ${time}`);
      })
    );
  });
}

Deno.test("rates far below one in 65536 are right, on and off", async () => {
  const rate = 1e-6, size = 1000, replicas = 4096, steps = 100, expected = rate * size * replicas * steps;
  for (const sign of [1, -1]) {
    const network = Network.fromLinks({ size, links: [], bias: sign * logit(rate) });
    const result = await monteCarlo(network, { beta: 1, steps }, { replicas, seed: 2, record: "none" });
    const rare = result.mean().slice(1).reduce((sum, mean) => sum + (sign > 0 ? mean : 1 - mean), 0) * size * replicas;
    assertClose(rare, expected, 5 * Math.sqrt(expected));
  }
});

Deno.test("standard errors of nodes and groups are those of the replicas' own states", async () => {
  const size = 150;
  const groups = Array.from({ length: size }, (_, node) => node < 70 ? "early" : node % 3 ? "mixed" : null);
  const links = Array.from({ length: size }, (_, node) => [0, node, 3]);
  const network = Network.fromLinks({ size, links, groups, bias: -1.5 });
  const meanAndError = (values: number[]) => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return [mean, rms(values.map((value) => value - mean)) / Math.sqrt(values.length - 1)];
  };
  for (const replicas of [5, 37, 700]) {
    const result = await monteCarlo(network, { beta: 1, steps: 3 }, { replicas, seed: 3, finalStates: true });
    const states = Array.from({ length: replicas }, (_, replica) => result.finalStates.state(replica));
    assertClose([result.at(3)[9], result.standardError(3)[9]], meanAndError(states.map((state) => state[9])), 1e-14);
    for (const group of ["early", "mixed", undefined]) {
      const shares = states.map((state) => state.filter((_, node) => !group || groups[node] === group))
        .map((members) => members.reduce((sum, bit) => sum + bit, 0) / members.length);
      assertClose([result.mean(group)[3], result.meanError(group)[3]], meanAndError(shares), 1e-14, group);
    }
  }
});

Deno.test("one replica has unknown errors, not zero ones", async () => {
  const result = await monteCarlo(telegraphs(3, 0.2), { beta: 1, steps: 1 }, { seed: 1 });
  assert.ok([...result.standardError(1), ...result.meanError()].every(Number.isNaN));
});

Deno.test("a time average is the mean of the times after the burn-in", async () => {
  const network = telegraphs(131, 0.2), steps = 110, burnIn = 9;
  for (const replicas of [1, 3, 9, 100, 600]) {
    const result = await monteCarlo(network, { beta: 1, steps, initial: 1 }, { replicas, seed: 4, burnIn });
    const average = (series: Float64Array) => series.slice(burnIn + 1).reduce((a, b) => a + b) / (steps - burnIn);
    assertClose(result.timeAverage.activation, network.names.map((node) => average(result.of(node))), 1e-14);
    assertClose(result.timeAverage.mean(), average(result.mean()), 1e-14);
  }
});

Deno.test("the errors of a time average respect autocorrelation", async () => {
  const size = 2000, flip = 0.05, length = 32_000;
  for (const replicas of [1, 8, 32]) {
    const steps = length / replicas;
    const { timeAverage, notices } = await monteCarlo(telegraphs(size, flip), { beta: 1, steps }, {
      replicas,
      seed: 5,
      burnIn: 0,
      record: "none",
    });
    // The correlation decays as (1 − 2 flip)^t, which makes the error 4.4 times that of independent draws.
    const expected = Math.sqrt(0.25 * (1 - flip) / flip / length);
    const fiveSigma = (samples: number) => 5 / Math.sqrt(2 * samples);
    // Batches of 1000 steps lose 0.5% of the error at their ends.
    assertClose(rms(timeAverage.standardError) / expected, 0.995, fiveSigma(31 * size));
    assertClose(rms(timeAverage.activation.map((share) => share - 0.5)) / expected, 1, fiveSigma(size));
    assertClose(timeAverage.meanError() * Math.sqrt(size) / expected, 1, fiveSigma(31));
    assert.deepEqual(notices, []);
  }
});

Deno.test("batches that are too short for the dynamics get a notice", async () => {
  const result = await monteCarlo(telegraphs(50, 0.001), { beta: 1, steps: 3200 }, { seed: 6, burnIn: 0 });
  assert.match(result.notices.join(), /errors may be too small.*batches of 100 steps/);
});

Deno.test("so does a slow mean of quick nodes", async () => {
  const nearCritical = pairwiseEnsemble({ degree: regular(20), weights: 1, bias: -10 }).sample({ size: 1000, seed: 1 });
  for (let seed = 0; seed < 10; seed++) {
    const options = { replicas: 8, seed, burnIn: 200, record: "none" } as const;
    const result = await monteCarlo(nearCritical, { beta: 0.22, steps: 600 }, options);
    assert.match(result.notices.join(), /errors may be too small: 1 of/);
  }
});
