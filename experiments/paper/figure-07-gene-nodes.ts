import {
  type CheckBounds,
  compare,
  dynamicCavity,
  type Dynamics,
  experiment,
  type Figure,
  geneEnsemble,
  monteCarlo,
  panels,
  plotScatter,
  type SampledDynamics,
} from "../../mod.ts";

export default await experiment(import.meta, {
  name: "figure-07-gene-nodes",
  description: "The activation of each gene and each factor in the steady state, from theory and from simulation.",
  parameters: { size: 2500, beta: 10, steps: 15, replicas: 1000, manyReplicas: 8192 },
  async run({ size, beta, steps, replicas, manyReplicas }, { seed, check, saveFigure, saveTable }) {
    const exact = { max: 1 + 5 / Math.sqrt(2 * size), reason: "an exact theory gives 1 ± 1/√(2N); five such errors" };
    const close = { max: Math.SQRT2, reason: "an approximation agrees if its own error is below the simulation's" };
    const plots: Record<string, Figure[]> = { genes: [], factors: [] };
    const errors: object[] = [];
    for (const reciprocity of [0, 0.35, 0.5]) {
      const network = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity, logic: "and" }).sample({ size, seed });
      const protocol = { beta, steps, initial: 0.75 };
      const simulated = await monteCarlo(network, protocol, { replicas, seed: seed.child(reciprocity) });
      const precise = await monteCarlo(network, protocol, { replicas: manyReplicas, seed: seed.child("many") });
      const ota = await dynamicCavity(network, protocol);
      const pair = await dynamicCavity(network, protocol, { closure: "pair" });

      const checkNodes = (
        theory: string,
        runs: SampledDynamics,
        predicted: Dynamics,
        time: number,
        tolerance: CheckBounds,
      ) => {
        const { rms, noise } = compare(runs.at(time), predicted.at(time));
        const claim = `${theory} gives each node for p = ${reciprocity} at t = ${time}`;
        check(`${claim}: RMS error over the noise of ${runs.replicas} runs`, rms / noise, tolerance);
        errors.push({ reciprocity, theory, time, replicas: runs.replicas, rms, noise });
      };
      checkNodes("OTA", simulated, ota, steps, reciprocity > 0 ? close : exact);
      // For two steps OTA is exact on a tree, reciprocal links included.
      checkNodes("OTA", precise, ota, 2, exact);
      checkNodes("The pair closure", precise, pair, steps, exact);

      for (const [group, symbol] of [["genes", "⟨sᵢ⟩"], ["factors", "⟨τ⟩"]]) {
        const x = simulated.at(steps, group);
        plots[group].push(plotScatter([
          { label: "OTA", x, y: ota.at(steps, group) },
          { label: "Pair closure", x, y: pair.at(steps, group) },
        ], { title: `p = ${reciprocity}, ${group}`, x: `${symbol}, Monte Carlo`, y: `${symbol}, dynamical cavity` }));
      }
    }

    await saveTable("errors", errors);
    await saveFigure("figure-07", panels([...plots.genes, ...plots.factors]), {
      caption: "A satisfied AND gate has a field of 10⁻⁴, so at this noise it fires only half the time.",
    });
  },
});
