import {
  compare,
  dynamicCavity,
  experiment,
  type Figure,
  geneEnsemble,
  monteCarlo,
  panels,
  plotScatter,
} from "../../mod.ts";

export default await experiment(import.meta, {
  name: "figure-07-gene-nodes",
  description: "The activation of each gene and each factor in the steady state, from theory and from simulation.",
  parameters: { size: 2500, beta: 10, steps: 15, replicas: 1000 },
  async run({ size, beta, steps, replicas }, { seed, check, saveFigure, saveTable }) {
    const plots: Record<string, Figure[]> = { genes: [], factors: [] };
    const errors = [];
    for (const reciprocity of [0, 0.35, 0.5]) {
      const network = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity, logic: "and" }).sample({ size, seed });
      const protocol = { beta, steps, initial: 0.75 };
      const simulated = await monteCarlo(network, protocol, { replicas, seed: seed.child(reciprocity) });
      const theories = Object.entries({
        "OTA": await dynamicCavity(network, protocol),
        "Pair closure": await dynamicCavity(network, protocol, { closure: "pair" }),
      });

      for (const [name, theory] of theories) {
        const { rms, noise } = compare(simulated.at(steps), theory.at(steps));
        const tolerance = name === "OTA" && reciprocity > 0
          ? { max: Math.SQRT2, reason: "an approximation agrees if its own error is below the simulation's" }
          : { max: 1.06, reason: "an exact theory gives 1 ± 0.012; five such errors" };
        check(`${name} gives each node for p = ${reciprocity}: RMS error over sampling noise`, rms / noise, tolerance);
        errors.push({ reciprocity, theory: name, rms, noise });
      }
      for (const [group, symbol] of [["genes", "⟨sᵢ⟩"], ["factors", "⟨τ⟩"]]) {
        const x = simulated.at(steps, group);
        plots[group].push(plotScatter(theories.map(([label, theory]) => ({ label, x, y: theory.at(steps, group) })), {
          title: `p = ${reciprocity}, ${group}`,
          x: `${symbol}, Monte Carlo`,
          y: `${symbol}, dynamical cavity`,
        }));
      }
    }

    await saveTable("errors", errors);
    await saveFigure("figure-07", panels([...plots.genes, ...plots.factors]), {
      caption: "A satisfied AND gate has a field of 10⁻⁴, so at this noise it fires only half the time.",
    });
  },
});
