import { KernelError, Network, SetupError } from "../../mod.ts";
import { type Job, kernelInfo, runKernel } from "../../src/native/kernel.ts";
import { partsOf } from "../../src/network/network.ts";
import { resolveProtocol } from "../../src/protocol/protocol.ts";
import { networkInputs, protocolInputs } from "../../src/solvers/inputs.ts";
import { prepareRecording, withRecording } from "../../src/solvers/recording.ts";
import { assertRefused } from "../support/assert.ts";
import { withInstructionSet } from "../support/simd.ts";

function run(changes: Job["inputs"]): Promise<void> {
  const parts = partsOf(Network.fromLinks({ size: 2, links: [[0, 1, 1]] }));
  const protocol = resolveProtocol(parts.nodes, { beta: 1, steps: 1 });
  const inputs = { ...networkInputs(parts), ...protocolInputs(protocol), replicas: 3, earlierSteps: 0 };
  const job = withRecording(prepareRecording(parts.nodes, 1, "all", 0), {
    inputs: { ...inputs, seed: Uint32Array.of(1, 2) },
    outputs: { groupErrors: new Float64Array(2) },
  });
  return runKernel("monte_carlo", { ...job, inputs: { ...job.inputs, ...changes } }, { threads: 2 });
}

Deno.test("the kernel checks every length and index itself", async () => {
  await run({});
  const faults: [Job["inputs"], RegExp][] = [
    [{ sources: Uint32Array.of(2) }, /sources that are nodes/],
    [{ starts: Uint32Array.of(0, 5, 1) }, /rising starts/],
    [{ weights: new Float64Array(0) }, /1 values in weights/],
    [{ groups: Uint16Array.of(0, 1) }, /known groups/],
    [{ beta: Uint32Array.of(1, 1) }, /beta is missing or of the wrong type/],
    [{ steps: 2 }, /groupSums of 3 values/],
    [{ times: Uint32Array.of(1, 0) }, /rising times/],
    [{ interventions: Float64Array.of(0, 1, 0, 1, 4) }, /list of nodes/],
    [{ replicas: NaN }, /whole number as replicas/],
    [{ ties: 4 }, /ties is out of range/],
  ];
  for (const [changes, message] of faults) await assertRefused(() => run(changes), KernelError, message);
});

Deno.test("an unknown instruction set is refused", async () => {
  await assertRefused(() => withInstructionSet("mmx", kernelInfo), SetupError, /BOOLCAV_SIMD is "mmx".*portable/);
});
