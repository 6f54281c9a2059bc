import {
  experiment,
  findAttractors,
  geneEnsemble,
  type Logic,
  pairedOverlaps,
  panels,
  plotHistogram,
  summarize,
} from "../../mod.ts";

const LOGICS: Record<string, Logic> = { "AND": "and", "At least 2": { atLeast: 2 }, "OR": "or" };
const APART = { min: 0.02, reason: "more than loops that are there by chance can do, and over 20 standard errors" };

export default await experiment(import.meta, {
  name: "figure-10-overlaps",
  description:
    "The overlap of the attractors that two random starts reach at zero noise, for three kinds of factor. It is 1 for equal attractors.",
  parameters: { size: 1000, pairs: 1000 },
  sweep: { logic: Object.keys(LOGICS), reciprocity: [0, 0.25, 0.5, 1] },
  async run({ size, pairs, logic, reciprocity }, { seed, sharedSeed }) {
    const ensemble = geneEnsemble({ meanInputs: 1, meanTargets: 3, reciprocity, logic: LOGICS[logic] });
    const search = await findAttractors(ensemble.sample({ size, seed: sharedSeed }), { starts: 2 * pairs, seed });
    const [genes, factors] = ["genes", "factors"].map((group) => pairedOverlaps(search, { group }));
    const { mean, deviation } = summarize(genes);
    return { attractors: search.attractors.length, mean, width: deviation, genes, factors };
  },
  async summarize(points, { check, caveat, saveFigure }) {
    const withLogic = (logic: string) => points.filter(({ parameters }) => parameters.logic === logic);
    const [and, ...others] = Object.keys(LOGICS).map((logic) => withLogic(logic).map(({ result }) => result));
    const [oneWay, few, , all] = and, logics = [and, ...others];
    check(
      "Without reciprocal links all starts end nearly alike: least mean overlap",
      Math.min(...logics.map(([{ mean }]) => mean)),
      {
        min: 0.95,
        reason: "1, less what the short loops of a finite network remember: at most 0.015 in 900 networks",
      },
    );
    if (logics.some(([{ attractors }]) => attractors > 1)) {
      const counts = Object.fromEntries(Object.keys(LOGICS).map((logic, at) => [logic, logics[at][0].attractors]));
      caveat("Without reciprocal links there is one attractor", counts, {
        reason: "A short loop in this network gives more.",
      });
    }
    check(
      "With them every logic has many attractors: fewest found at p = 1",
      Math.min(...logics.map(([, , , { attractors }]) => attractors)),
      {
        min: 1000,
        reason: "most starts must reach one of their own",
      },
    );
    check(
      "AND attractors grow apart with p: least fall in overlap from 0 to 0.25 to 1",
      Math.min(oneWay.mean - few.mean, few.mean - all.mean),
      APART,
    );
    check(
      "AND gives the most varied attractors: its lead in overlap at p = 1",
      Math.min(...others.map(([, , , { mean }]) => mean)) - all.mean,
      APART,
    );
    const widths = withLogic("AND").map(({ parameters, result }) => [`p = ${parameters.reciprocity}`, result.width]);
    caveat("The distribution narrows as p falls", Object.fromEntries(widths), {
      reason: "These are its widths for AND. It closes up at p = 0, but hardly changes between 0.25 and 1.",
    });

    // Overlaps are multiples of 0.001, so each of these bins holds five values.
    const lowest = Math.min(...points.flatMap(({ result }) => [...result.genes, ...result.factors]));
    const bins = Array.from({ length: Math.ceil((1 - lowest) / 0.005) + 2 }, (_, edge) => 1.0025 - 0.005 * edge)
      .reverse();
    const plots = (["genes", "factors"] as const).flatMap((group) =>
      Object.keys(LOGICS).map((logic) =>
        plotHistogram(
          withLogic(logic).map(({ parameters, result }) => ({
            label: `p = ${parameters.reciprocity}`,
            values: result[group],
          })),
          { title: `${logic}, ${group}`, x: "Overlap q", y: { log: true }, bins, width: 250, height: 190 },
        )
      )
    );
    await saveFigure("figure-10", panels(plots), {
      caption: "Each curve is one network, and all share their one-way links.",
    });
  },
});
