import { type AttractorOptions, experiment, findAttractors } from "../../../mod.ts";
import { FILE_PARAMETERS, host } from "./host.ts";

/** A chaotic network has cycles of any length, and each state takes a row for every node. */
const MOST_STATE_ROWS = 1_000_000;

export default await experiment(import.meta, {
  name: "attractors",
  description: "The noiseless attractors of a network from a file.",
  parameters: { ...FILE_PARAMETERS, options: {} as AttractorOptions },
  async run({ file, read, options }, { seed, saveTable }) {
    const network = await host.readNetwork(file, read);
    const { attractors, starts, unresolved } = await findAttractors(network, { ...options, seed });
    const [period, basin] = [attractors.map(({ period }) => period), attractors.map(({ basin }) => basin)];
    await saveTable("attractors", {
      attractor: attractors.map((_, index) => index + 1),
      period,
      basin,
      mean_transient: attractors.map(({ transients }) => transients.mean),
    });

    const { view } = options,
      nodes = view === undefined ? network.names : Array.from(network.members(view), (node) => network.names[node]);
    const table = { attractor: [] as number[], phase: [] as number[], node: [] as string[], state: [] as number[] };
    const active: string[][][] = [];
    for (const attractor of attractors) {
      const room = Math.floor((MOST_STATE_ROWS - table.node.length) / nodes.length);
      const phases = Math.min(attractor.period, active.length === 0 ? Math.max(1, room) : room);
      if (phases <= 0) break;
      active.push(Array.from({ length: phases }, (_, phase) => attractor.active(phase, view)));
      active.at(-1)!.map((names) => new Set(names)).forEach((on, phase) => {
        for (const node of nodes) {
          table.attractor.push(active.length);
          table.phase.push(phase);
          table.node.push(node);
          table.state.push(Number(on.has(node)));
        }
      });
    }
    host.keep(table);
    await saveTable("states", table);
    const statesLeftOut = period.reduce((sum, length) => sum + length, 0) - table.node.length / nodes.length;
    const counts = { attractors: attractors.length, starts, unresolved, statesLeftOut };
    return { ...counts, period: Float64Array.from(period), basin: Float64Array.from(basin), active };
  },
});
