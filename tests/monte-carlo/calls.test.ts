import { InputError, LimitError, monteCarlo, Network } from "../../mod.ts";
import { assert, assertRefused } from "../support/assert.ts";

function ring(size: number): Network {
  const links = Array.from({ length: size }, (_, node) => [[node, (node + 1) % size, 1], [node, node, -0.6]]).flat();
  return Network.fromLinks({ size, links, groups: { first: [0] } });
}

const network = ring(77), protocol = { beta: 1.5, steps: 10 };

Deno.test("two calls that share final states give the bits of one long call", async () => {
  for (const replicas of [1, 5, 70, 1025]) {
    const options = { replicas, seed: 1, finalStates: true };
    const whole = await monteCarlo(network, protocol, options);
    const first = await monteCarlo(network, { ...protocol, steps: 4 }, options);
    const second = await monteCarlo(network, { ...protocol, steps: 6, initial: first.finalStates }, options);
    assert.deepEqual([second.at(0), second.at(6)], [whole.at(4), whole.at(10)]);
    assert.deepEqual(second.finalStates.state(replicas - 1), whole.finalStates.state(replicas - 1));
    assert.deepEqual(second.finalStates.activation(), whole.at(10));
    assert.equal(second.finalStates.time, 10);
  }
});

Deno.test("a clamp at time 0 overrides given states", async () => {
  for (const replicas of [2, 70]) {
    const { finalStates } = await monteCarlo(network, protocol, { replicas, seed: 1, finalStates: true });
    const interventions = [{ nodes: 3, clamp: "on" }, { nodes: 4, clamp: "off" }] as const;
    const result = await monteCarlo(network, { ...protocol, initial: finalStates, interventions }, { seed: 1 });
    const expected = finalStates.activation();
    expected.set([1, 0], 3);
    assert.deepEqual(result.at(0), expected);
  }
});

Deno.test("a large network gives the same numbers on 1 to 5 threads", async () => {
  const large = ring(40_001);
  for (const replicas of [2, 100]) {
    const run = async (threads: number) => {
      const result = await monteCarlo(large, protocol, { replicas, seed: 1, threads, burnIn: 3 });
      return [result.at(10), result.mean(), result.meanError(), result.timeAverage.standardError];
    };
    const expected = await run(1);
    for (const threads of [2, 3, 4, 5]) assert.deepEqual(await run(threads), expected);
  }
});

Deno.test("record chooses the times that keep nodes, and means stay whole", async () => {
  const all = await monteCarlo(network, protocol, { replicas: 9, seed: 1 });
  const choices = [["last", [10]], ["none", []], [[7, 2, 7], [2, 7]], [{ every: 4 }, [0, 4, 8, 10]]] as const;
  for (const [record, times] of choices) {
    const result = await monteCarlo(network, protocol, { replicas: 9, seed: 1, record });
    assert.deepEqual(result.times, times);
    for (const time of times) assert.deepEqual(result.at(time), all.at(time));
    assert.deepEqual(result.mean("first"), all.of(0));
    await assertRefused(() => result.at(1), InputError, /Time 1 was not recorded/);
  }
});

Deno.test("a signal stops an endless job, after progress was reported", async () => {
  const stopper = new AbortController(), reason = new Error("enough");
  const onProgress = (fraction: number) => fraction > 0 && fraction < 1 && stopper.abort(reason);
  const options = { replicas: 2 ** 31, seed: 1, signal: stopper.signal, onProgress };
  await assert.rejects(monteCarlo(network, { beta: 1, steps: 1000 }, options), reason);
});

Deno.test("an error in onProgress stops the job and reaches the caller", async () => {
  const onProgress = () => assert.fail("from the callback");
  await assert.rejects(monteCarlo(network, protocol, { replicas: 2 ** 31, seed: 1, onProgress }), /from the callback/);
});

Deno.test("bad input is refused by name", async () => {
  const { finalStates } = await monteCarlo(network, protocol, { replicas: 4, seed: 1, finalStates: true });
  const refusals: [object, object, RegExp][] = [
    [{ beta: -1 }, {}, /beta is -1.*at least 0/],
    [{ beta: NaN }, {}, /beta is NaN/],
    [{ beta: undefined }, {}, /beta is missing/],
    [{ beta: { firts: 1 } }, {}, /unknown node or group "firts".*Did you mean "first"/],
    [{ beta: { first: 1 } }, {}, /no value for the node "1"/],
    [{ steps: 1.5 }, {}, /steps is 1.5.*whole number/],
    [{ initial: [0.5] }, {}, /initial has 1 entries.*77 nodes/],
    [{ initial: 1.2 }, {}, /initial is 1.2.*from 0 to 1/],
    [{ initial: finalStates }, { replicas: 5 }, /replicas is 5, and initial holds 4/],
    [{ ties: "kep" }, {}, /Did you mean "keep"/],
    [{ step: 3 }, {}, /no option "step".*"steps"/],
    [{ interventions: [{ nodes: 77, clamp: "on" }] }, {}, /unknown node 77/],
    [{ interventions: [{ clamp: "on" }] }, {}, /clamps no nodes/],
    [{ interventions: [{ field: 1, beta: 1 }] }, {}, /exactly one of/],
    [{ interventions: [{ field: 1, from: 5, to: 4 }] }, {}, /to is 4/],
    [{}, { replica: 3 }, /no option "replica".*"replicas"/],
    [{}, { replicas: 0 }, /replicas is 0/],
    [{}, { seed: undefined }, /seed is missing/],
    [{}, { seed: 0.5 }, /seed is 0.5/],
    [{}, { threads: 0 }, /threads is 0/],
    [{}, { record: [11] }, /record\[0\] is 11/],
    [{}, { burnIn: 10 }, /burnIn is 10/],
  ];
  for (const [changes, options, message] of refusals) {
    const call = () => monteCarlo(network, { ...protocol, ...changes }, { seed: 1, ...options });
    await assertRefused(call, InputError, message);
  }
  await assertRefused(() => monteCarlo({} as Network, protocol, { seed: 1 }), InputError, /Expected a Network/);
});

Deno.test("a job too big for memory is refused before it starts", async () => {
  const large = ring(50_000);
  await assertRefused(() => monteCarlo(large, { beta: 1, steps: 1e9 }, { seed: 1 }), LimitError, /GiB.*record: "last"/);
  const options = { replicas: 2 ** 31, seed: 1, finalStates: true };
  await assertRefused(() => monteCarlo(large, protocol, options), LimitError, /GiB/);
});
