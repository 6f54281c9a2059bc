// The cell cycle of budding yeast, after Li, Long, Lu, Ouyang and Tang (2004): its attractors, the path from the start
// signal back to rest, and what each knock-out does to them.
import { experiment, findAttractors, monteCarlo, type Network, plotHeatMap, readNetwork } from "../mod.ts";

/** A resting cell, with Cdh1 and Sic1 on, that gets the start signal Cln3. */
const EXCITED = { Cdh1: 1, Sic1: 1, Cln3: 1, default: 0 };
const PUBLISHED_BASINS = [1764, 151, 109, 9, 7, 7, 1];

/** Where the start signal leads while one node is held off, and the share of all starts that end there too. */
async function knockOut(network: Network, node: string) {
  const interventions = [{ nodes: node, clamp: "off" }] as const;
  const { attractors, starts } = await findAttractors(network, { starts: "all", interventions });
  const { attractors: [fate], transients: [steps] } = await findAttractors(network, {
    starts: [EXCITED],
    interventions,
  });
  const share = attractors.find((each) => each.equals(fate))!.basin / starts;
  const endsWith = fate.active().join(" ");
  return {
    fate,
    summary: { knockOut: node, attractors: attractors.length, steps, endsWith, period: fate.period, share },
  };
}

export default await experiment(import.meta, {
  name: "budding-yeast",
  description: "Attractors, the cell cycle and single knock-outs of the budding yeast model of Li et al. (2004).",
  async run(_, { seed, check, saveFigure, saveTable }) {
    const network = await readNetwork(new URL("data/budding-yeast.links.csv", import.meta.url));

    const { attractors } = await findAttractors(network, { starts: "all" });
    await saveTable(
      "attractors",
      attractors.map((each) => ({ basin: each.basin, period: each.period, ...each.named() })),
    );
    const wrong = attractors.filter(({ period, basin }, rank) => period > 1 || basin !== PUBLISHED_BASINS[rank]);
    check("Every attractor is a fixed point with its published basin", wrong.length, { max: 0, reason: "exact" });

    const { attractors: [end], transients: [steps] } = await findAttractors(network, { starts: [EXCITED] });
    check("The start signal leads to the largest basin", Number(end.equals(attractors[0])), {
      min: 1,
      reason: "exact",
    });
    const cycle = await monteCarlo(network, { beta: Infinity, steps, initial: EXCITED }, { seed });
    const firstChange = (name: string) => cycle.of(name).findIndex((state, _, states) => state !== states[0]);
    const rows = network.names.toSorted((one, other) => firstChange(one) - firstChange(other));
    await saveFigure(
      "cell-cycle",
      plotHeatMap(rows.map((name) => cycle.of(name)), { rows, x: "Time t", color: "State" }),
      { caption: "The start signal Cln3 sets off a wave of activity, which ends in the resting state." },
    );

    const knockOuts = await Promise.all(rows.map((node) => knockOut(network, node)));
    await saveTable("knock-outs", knockOuts.map(({ summary }) => summary));
    const finalStates = rows.map((name) => knockOuts.map(({ fate }) => fate.named()[name]));
    await saveFigure(
      "knock-outs",
      plotHeatMap(finalStates, { rows, columns: rows, x: "Knock-out", color: "Final state" }),
      { caption: "Where the start signal leads with each node held off. A resting cell has only Cdh1 and Sic1 on." },
    );
    return { attractors: attractors.length, restingBasin: attractors[0].basin, cycleSteps: steps };
  },
});
