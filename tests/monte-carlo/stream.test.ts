import { createHash } from "node:crypto";
import { monteCarlo, Network, Seed } from "../../mod.ts";
import { kernelInfo } from "../../src/native/kernel.ts";
import { assert } from "../support/assert.ts";
import { fc } from "../support/fast-check.ts";
import { withInstructionSet } from "../support/simd.ts";

/** Philox4x32-10 and the uniform number, written from docs/monte-carlo.md alone. */
function philox(counter: number[], key: number[]): number[] {
  let [a, b, c, d] = counter.map(BigInt), [k0, k1] = key.map(BigInt);
  const low = (value: bigint) => BigInt.asUintN(32, value);
  for (let round = 0; round < 10; round++) {
    const first = a * 0xD2511F53n, second = c * 0xCD9E8D57n;
    [a, b, c, d] = [second >> 32n ^ b ^ k0, low(second), first >> 32n ^ d ^ k1, low(first)];
    [k0, k1] = [low(k0 + 0x9E3779B9n), low(k1 + 0xBB67AE85n)];
  }
  return [a, b, c, d].map(Number);
}

function uniform(seedName: string, time: number, node: number, replica: number): number {
  const digest = createHash("sha256").update(seedName).digest();
  const key = [digest.readUInt32BE(0), digest.readUInt32BE(4)];
  const leading = philox([replica >> 1, node >> 2, time, 0], key)[node % 4] >>> 16 * (replica % 2) & 0xffff;
  const [high, low] = philox([replica, node, time, 1], key);
  return (leading * 2 ** 36 + high * 16 + (low >>> 28) + 0.5) / 2 ** 52;
}

async function onEachInstructionSet(work: () => Promise<void>) {
  for (const name of (await kernelInfo()).instructionSets) {
    await withInstructionSet(name, async () => {
      assert.equal((await kernelInfo()).instructionSet, name);
      await work();
    });
  }
}

Deno.test("stream version 1 keeps its values", async () => {
  assert.equal((await kernelInfo()).streamVersion, 1);
  assert.deepEqual(
    [uniform("1", 0, 0, 0), uniform("1", 7, 5, 3), uniform('2022/"noise"/4', 100, 123456, 4095)],
    [0.8838319277870851, 0.7691819440363105, 0.6236875624094146],
  );
});

Deno.test("a start turns on exactly when its uniform number, to the last bit, is below its probability", async () => {
  const size = 70, network = Network.fromLinks({ size, links: [] });
  const seed = Seed.from(2022).child("noise").child(4);
  await onEachInstructionSet(async () => {
    for (const [replica, replicas] of [[0, 1], [3, 4], [40, 41], [577, 600]]) {
      for (const isOn of [0, 1]) {
        const initial = Array.from(
          { length: size },
          (_, node) => uniform('2022/"noise"/4', 0, node, replica) + isOn * 2 ** -53,
        );
        const result = await monteCarlo(network, { beta: 1, steps: 0, initial }, { replicas, seed, finalStates: true });
        assert.deepEqual(result.finalStates.state(replica), new Uint8Array(size).fill(isOn));
      }
    }
  });
});

Deno.test("a replica follows the literal update rule on every instruction set", async () => {
  const weight = fc.oneof(fc.constantFrom(1, -1), fc.integer({ min: -2000, max: 2000 }).map((value) => value / 997));
  const cases = fc.record({
    size: fc.integer({ min: 1, max: 12 }),
    weights: fc.array(fc.option(weight, { freq: 3 }), { minLength: 144, maxLength: 144 }),
    beta: fc.constantFrom(0, 0.7, 3),
    replicas: fc.constantFrom(1, 2, 7, 65, 300, 513),
    threads: fc.integer({ min: 1, max: 5 }),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(cases, async ({ size, weights, beta, replicas, threads, seed }) => {
    const links = weights.slice(0, size * size).map((weight, at) => [at % size, Math.floor(at / size), weight ?? 0]);
    const replica = replicas - 1, steps = 5, bias = 0.1;
    let state = Uint8Array.from({ length: size }, (_, node) => Number(uniform(`${seed}`, 0, node, replica) < 0.5));
    for (let time = 1; time <= steps; time++) {
      const fields = new Array(size).fill(bias);
      for (const [source, target, weight] of links) fields[target] += weight * state[source];
      state = state.map((_, node) =>
        Number(uniform(`${seed}`, time, node, replica) < 1 / (1 + Math.exp(-beta * fields[node])))
      );
    }
    const network = Network.fromLinks({ size, links, bias });
    await onEachInstructionSet(async () => {
      const result = await monteCarlo(network, { beta, steps }, { replicas, seed, threads, finalStates: true });
      assert.deepEqual(result.finalStates.state(replica), state);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
