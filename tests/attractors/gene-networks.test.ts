// The settings of figures 9 and 10 of Hurry, Mozeika and Annibale (2022), against a slow, literal implementation.
import { findAttractors, geneEnsemble, pairedOverlaps, summarize } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.ts";
import { range } from "./naive.ts";

const RECIPROCITIES = [0, 0.25, 0.5, 1];
/** Each is a mean over four networks, rounded to two places. */
const MEAN_OVERLAPS = [
  { logic: "and", means: [1, 0.87, 0.83, 0.75] },
  { logic: { atLeast: 2 }, means: [1, 0.97, 0.95, 0.93] },
  { logic: "or", means: [1, 0.96, 0.94, 0.93] },
];

Deno.test("the overlap of attractors falls with reciprocity, and most under AND logic", async () => {
  for (const { logic, means } of MEAN_OVERLAPS) {
    for (const [column, reciprocity] of RECIPROCITIES.entries()) {
      const ensemble = geneEnsemble({ meanInputs: 1, meanTargets: 3, reciprocity, logic }), overlaps = [];
      for (const seed of range(8)) {
        const search = await findAttractors(ensemble.sample({ size: 1000, seed }), { starts: 200, seed });
        overlaps.push(summarize(pairedOverlaps(search, { group: "genes" })).mean);
      }
      const { mean, deviation } = summarize(overlaps);
      const tolerance = 0.005 + 4 * deviation * Math.sqrt(1 / 8 + 1 / 4);
      assertClose(mean, means[column], tolerance, `${JSON.stringify(logic)}, p = ${reciprocity}`);
    }
  }
});

Deno.test("self-activation gives 2-cycles, and self-repression mostly 4-cycles", async () => {
  const periods = async (reciprocalSignBias) => {
    const ensemble = geneEnsemble({ meanInputs: 1, meanTargets: 15, reciprocity: 1, reciprocalSignBias, logic: "and" });
    const found = [];
    for (const seed of range(24)) {
      const { attractors } = await findAttractors(ensemble.sample({ size: 1000, seed }), { starts: 1, seed });
      found.push(attractors[0].period);
    }
    return found;
  };
  assert.deepEqual(new Set(await periods(1)), new Set([2]));
  const repressed = await periods(-1), fours = repressed.filter((period) => period === 4).length;
  assert.ok(repressed.every((period) => period % 4 === 0));
  // Three standard errors of a share of 6 in 8.
  assertClose(fours / 24, 6 / 8, 3 * Math.sqrt(6 / 8 * 2 / 8 / 24));
});
