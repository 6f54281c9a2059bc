// Reprogramming a cell: a pulse pushes a noisy gene network from one attractor towards another.
import {
  attractorOverlap,
  experiment,
  findAttractors,
  geneEnsemble,
  monteCarlo,
  type Network,
  panels,
  plotHeatMap,
  plotLines,
} from "../mod.ts";

/** The fixed point of the genes with the largest basin, and the one that is least like it. */
async function twoCellTypes(network: Network) {
  const { attractors } = await findAttractors(network, { starts: "all", view: "genes" });
  const [origin, ...others] = attractors.filter(({ period }) => period === 1);
  if (others.length === 0) throw new Error("This network has fewer than two fixed points. Try another seed.");
  const likeness = others.map((other) => attractorOverlap(origin, other));
  return { origin, target: others[likeness.indexOf(Math.min(...likeness))] };
}

export default await experiment(import.meta, {
  name: "switching",
  description: "The chance that a pulse moves a gene network to another attractor, by its strength and length.",
  parameters: { genes: 20, beta: 10, replicas: 2048, lengths: [1, 2, 4, 8, 16] },
  sweep: { strength: Array.from({ length: 26 }, (_, tenths) => tenths / 10) },
  async run({ genes, beta, replicas, lengths, strength }, { seed, sharedSeed }) {
    // All weights are whole numbers, so this bias keeps every field at least ½ from a tie.
    const ensemble = geneEnsemble({ meanInputs: 2, meanTargets: 1, reciprocity: 1, logic: "and", geneBias: -0.5 });
    const network = ensemble.sample({ size: genes, seed: sharedSeed.child("network") });
    const { origin, target } = await twoCellTypes(network);
    const [before, after] = [origin.active(0, "genes"), target.active(0, "genes")];
    const raised = after.filter((gene) => !before.includes(gene));
    const lowered = before.filter((gene) => !after.includes(gene));

    const chances = [];
    for (const length of lengths) {
      // A step of the genes takes two updates, out to the factors and back.
      const { finalStates } = await monteCarlo(network, {
        beta: { genes: beta, factors: Infinity },
        steps: 2 * length,
        initial: origin.states[0],
        interventions: [{ nodes: raised, field: strength }, { nodes: lowered, field: -strength }],
      }, { replicas, seed: seed.child(length), finalStates: true });
      // The pulse and the noise end, and each cell settles.
      const { attractors } = await findAttractors(network, { starts: finalStates, view: "genes" });
      chances.push((attractors.find((each) => each.equals(target))?.basin ?? 0) / replicas);
    }
    return { pushedGenes: raised.length + lowered.length, shortest: chances[0], longest: chances.at(-1), chances };
  },
  async summarize(points, { parameters: { lengths, replicas }, saveFigure, saveTable }) {
    const strengths = points.map(({ parameters }) => parameters.strength);
    const byLength = lengths.map((_, row) => points.map(({ result }) => result.chances[row]));
    await saveTable(
      "switching",
      lengths.flatMap((length, row) =>
        strengths.map((strength, at) => ({ length, strength, chance: byLength[row][at] }))
      ),
    );
    const curves = byLength.map((chances, row) => ({
      label: `Length ${lengths[row]}`,
      x: strengths,
      y: chances,
      errors: chances.map((chance) => Math.sqrt(chance * (1 - chance) / replicas)),
    }));
    const x = "Strength of the pulse", chance = { label: "Chance of switching", range: [0, 1] } as const;
    await saveFigure(
      "switching",
      panels([
        plotLines(curves, { x, y: chance }),
        plotHeatMap(byLength, {
          x,
          columns: strengths,
          y: "Length in steps of the genes",
          rows: lengths,
          color: chance,
        }),
      ]),
      { caption: "The share of cells that settle in the target after a pulse on the genes in which it differs." },
    );
  },
});
