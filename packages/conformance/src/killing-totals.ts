// A symmetric flux F keeps the total of a vector along each Killing field K, since K . div(F) = div(K . F) then.
import { FluxfoldError } from "@fluxfold/errors";
import { cellValues } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { CellData, fitsGrid, type Grid } from "@fluxfold/mesh";
import fc from "fast-check";
import { Budget, type RateClaim } from "./budget.js";
import { drawsFrom, seeds, solenoidalFlow } from "./generators.js";
import { type Law, law } from "./law.js";
import { killingFields } from "./lie-laws.js";
import type { Range } from "./rough-states.js";
import { smoothTensor } from "./smooth.js";
import type { Subject } from "./subject.js";
import { magnitudesOf, sumOf } from "./values.js";
import { witnessOf } from "./witness.js";

/** The cells along an axis of the coarser grid, for one to three axes. A panel has half as many. */
const CELLS = [64, 32, 12];
/** Between the 1 of a total that does not converge, and the 1/2 of a scheme of first order. */
const MOST_KEPT = Math.SQRT1_2;

const symmetriesOf = (grid: Grid): Tensor[] => killingFields(grid).filter((field) => fitsGrid(grid, field));

/** The totals of some gains along all Killing fields, each over what it would be if nothing cancelled. */
function imbalanceOf(grid: Grid, gains: readonly Float64Array[]): number {
  const sizes = magnitudesOf(gains);
  const shares = symmetriesOf(grid).map((field) => {
    const { components } = CellData.sample(grid, field);
    const total = sumOf(components.map((part, c) => sumOf(part.map((entry, cell) => entry * gains[c][cell]))));
    return total / sumOf(magnitudesOf(components).map((size, cell) => size * sizes[cell]));
  });
  return Math.hypot(...shares);
}

/** Few schemes keep these totals exactly. So the defect is the share of their change that is left when the cells are halved. */
export function killingLaw(subject: Subject, claim: RateClaim, options: { range?: Range; tolerance?: number }): Law {
  if (claim.rank !== 1) throw new FluxfoldError("only the flux of a vector can be symmetric; give rank: 1");
  const { chart, runtime } = subject;
  const about = {
    name: "the Killing totals are kept, or their change falls with the cells",
    tolerance: MOST_KEPT,
    runs: 2,
    skip:
      (chart.parts.cells && "a mesh has one resolution") ||
      (symmetriesOf(subject.coarseGrid()).length === 0 && "the chart shows no symmetry"),
  };
  const cells = chart.coordinates.map(() => CELLS[chart.dimension - 1] / (chart.panels > 1 ? 2 : 1));
  const { range, tolerance = subject.roundOff(1e-12) } = options;
  return law(
    about,
    () => fc.record({ seed: seeds() }),
    ({ seed }) => {
      const [coarse, fine] = [1, 2].map((refine) => {
        const grid = subject.grid({ ...subject.options(cells), refine });
        const draw = drawsFrom(seed);
        const { components } = cellValues(smoothTensor(grid, 1, draw, { range }), grid);
        const gains = new Budget(runtime, claim, grid, solenoidalFlow(grid, draw)).gains(components, 0);
        const values = { f: components, "volume*rate": gains };
        return { grid, values, isZero: sumOf(magnitudesOf(gains)) === 0, imbalance: imbalanceOf(grid, gains) };
      });
      if (fine.isZero) return { untested: "the rate is zero" };
      return {
        defect: fine.imbalance <= tolerance ? 0 : fine.imbalance / coarse.imbalance,
        note: `they change by ${coarse.imbalance.toExponential(1)}, and with twice the cells by ${fine.imbalance.toExponential(1)}`,
        witness: () => witnessOf(coarse.grid, coarse.values),
      };
    },
  );
}
