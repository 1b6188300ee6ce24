import { loadCase } from "fluxfold";
import { isSurface, Lookup, lookOf, planPicture, Screen, surveyOf } from "../src/index.js";
import { Reading } from "../src/marks/reading.js";

/** The plan of a picture of some values on a grid, with its first frame. */
export async function planned(grid, values, options) {
  const fields = Object.fromEntries(Object.entries(values).map(([name, initial]) => [name, { initial }]));
  const { problem, grid: cells } = await loadCase(JSON.stringify({ grid, fields }));
  const plan = planPicture(cells, problem.report, options);
  const still = plan.sample(problem.report, 0);
  const { ground, panels } = plan;
  const looks = isSurface(ground) && panels.map((panel, n) => lookOf(panel, surveyOf(still.samples[n], ground.shown)));
  return { ...plan, still, looks };
}

/** Values on a section, as they lie on a square of paper. */
export function onPaper(section, view, marks, side = 150) {
  const lookup = new Lookup(section, new Screen(view, view.bounds, { width: side, height: side }), 1);
  return new Reading(lookup, marks, () => false);
}

/** The pixels that show a cell. */
export const covered = ({ lookup }) => [...lookup.triangles.keys()].filter((pixel) => lookup.triangles[pixel] >= 0);

/** The largest difference, over some of the pixels, between what they show and a function of position. */
export function worstError(reading, exact) {
  const some = covered(reading).filter((pixel) => pixel % 7 === 0);
  return Math.max(...some.map((pixel) => Math.abs(reading.sizeAt(pixel) - exact(...reading.lookup.positionAt(pixel)))));
}
