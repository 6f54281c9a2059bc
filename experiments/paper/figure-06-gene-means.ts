import {
  compare,
  dynamicCavity,
  experiment,
  geneEnsemble,
  type LineSeries,
  monteCarlo,
  panels,
  plotLines,
} from "../../mod.ts";

export default await experiment(import.meta, {
  name: "figure-06-gene-means",
  description:
    "The mean activation of genes and of AND factors over time, where a share p of a factor's genes are regulated by it in return.",
  parameters: { size: 2500, beta: 10, steps: 15, replicas: 100 },
  async run({ size, beta, steps, replicas }, { seed, check, saveFigure }) {
    const series: Record<string, LineSeries[]> = { genes: [], factors: [] };
    let largestGap = 0;
    for (const reciprocity of [0, 0.35, 0.5]) {
      const network = geneEnsemble({ meanInputs: 1, meanTargets: 2, reciprocity, logic: "and" }).sample({ size, seed });
      const protocol = { beta, steps, initial: 0.75 };
      const simulated = await monteCarlo(network, protocol, { replicas, seed: seed.child(reciprocity) });
      const ota = await dynamicCavity(network, protocol);
      const pair = await dynamicCavity(network, protocol, { closure: "pair" });

      const label = `p = ${reciprocity}`;
      for (const [name, theory] of [["OTA", ota], ["The pair closure", pair]] as const) {
        const gaps = network.groupNames.map((group) => compare(simulated.mean(group), theory.mean(group)));
        const isRough = theory === ota && reciprocity > 0;
        check(
          `${name} gives both means at all times for ${label}: largest gap in standard errors`,
          Math.max(...gaps.map(({ maxScore }) => maxScore)),
          {
            max: isRough ? 7 : 5.5,
            reason: `chance gives 5.5 over these 32 means once in 10⁵ runs${
              isRough ? "; OTA's own bias adds up to 1.5" : ""
            }`,
          },
        );
        largestGap = Math.max(largestGap, ...gaps.map(({ maxError }) => maxError));
      }
      for (const group of network.groupNames) {
        series[group].push(
          { label, y: simulated.mean(group), style: "markers" },
          { label, y: ota.mean(group) },
          { label, y: pair.mean(group), style: "dashed" },
        );
      }
    }

    const styleLabels = { markers: "Monte Carlo", line: "OTA", dashed: "Pair closure" };
    const plots = Object.keys(series).map((group) =>
      plotLines(series[group], { x: "Time t", y: `Mean activation of ${group}`, styleLabels })
    );
    await saveFigure("figure-06", panels(plots), {
      caption: "The two theories lie on top of each other at this scale.",
    });
    return { largestGap };
  },
});
