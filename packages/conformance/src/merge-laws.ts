// Laws of merged cells: they keep totals, bounds and uniform fields.

import {
  cartesianTotals,
  cellValues,
  Field,
  known,
  laplace,
  ledgerTotals,
  type Rank,
  rankName,
  type Term,
  transport,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { depthAxes } from "@fluxfold/operators";
import type { GridOptions } from "@fluxfold/runtime";
import { rate, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import { fields, solenoidalFlows } from "./generators.js";
import { type Law, law } from "./law.js";
import { drift, noTotals, overshoot, worstResidual } from "./operator-laws.js";
import type { Subject } from "./subject.js";

const RANKS: readonly Rank[] = [0, 1, 2];

/** A grid of the whole region that reaches any axis that it can. */
function reachingAxis(subject: Subject, cells: readonly number[]): GridOptions {
  return subject.options(
    cells,
    cells.map(() => ({ fromAxis: true })),
  );
}

/** Such grids, with enough cells round the axis to be thin. */
export function gridsWithThinCells(subject: Subject): fc.Arbitrary<GridOptions> {
  const most = subject.chart.dimension === 3 ? 12 : 30;
  const counts = subject.periodic.map((isPeriodic) =>
    fc.integer(isPeriodic ? { min: 8, max: most } : { min: 4, max: 7 }),
  );
  return fc.tuple(...counts).map((cells) => reachingAxis(subject, cells));
}

/** Why a chart has no cells to merge. */
export function noThinCells(subject: Subject): string | false {
  const { chart } = subject;
  if (chart.panels > 1 || chart.parts.cells) return "only the cells of a chart of one panel are merged";
  const cells = chart.coordinates.map(() => 4);
  return depthAxes(subject.grid(reachingAxis(subject, cells))).size === 0 && "its grids have no axis or pole";
}

export function mergeLaws(subject: Subject): Law[] {
  const { runtime, chart } = subject;
  const skip = noThinCells(subject);
  const samples = () => fc.record({ grid: gridsWithThinCells(subject), field: fields(), flow: solenoidalFlows() });
  const merged = (field: Field, flow: Term<1>): Simulation => {
    const change = laplace(field).times(0.01).minus(transport(field, flow));
    return runtime.simulate({ equations: [rate(field, change)], scheme: { merge: true }, time: { steps: 4 } });
  };
  const uniformOn = (grid: Grid): Field => {
    const units = cartesianTotals(grid, 1).map(([, unit], i) => tensors.scale(unit, 1 + i / 3));
    const exact = known(tensors.sum(units), "a uniform value", grid);
    return new Field(cellValues(exact, grid), "f", { own: "exact", path: [], names: new Map(), exact });
  };

  const keepsTotals = (rank: Rank): Law =>
    law(
      {
        name: `merging keeps the totals of ${rankName(rank)}`,
        tolerance: 1e-13,
        runs: 2,
        skip: skip || noTotals(subject, rank),
      },
      samples,
      (sample) => {
        const grid = subject.grid(sample.grid);
        const field = sample.field.on(grid, rank, { boundary: "outflow" });
        const accounts = merged(field, sample.flow.on(grid)).accounts();
        // The ledger opens after the first merge, so that one is measured against the field as it was given.
        const given = field.data.totals(ledgerTotals(grid, rank).map(([, weight]) => weight));
        const lost = Object.values(accounts).map(
          ({ initial, scale }, i) => Math.abs(initial - given[i]) / (scale || 1),
        );
        return Math.max(worstResidual(accounts), ...lost);
      },
    );

  return [
    ...RANKS.map(keepsTotals),
    law({ name: "a merged scalar stays within its bounds", tolerance: 1e-12, runs: 3, skip }, samples, (sample) => {
      const grid = subject.grid(sample.grid);
      const field = sample.field.on(grid, 0, { boundary: "outflow" });
      const equations = [rate(field, transport(field, sample.flow.on(grid)).negated())];
      return overshoot(field, runtime.simulate({ equations, scheme: { merge: true }, time: { steps: 6 } }));
    }),
    law(
      {
        name: "a merged vector that is uniform stays so",
        tolerance: 1e-12,
        runs: 1,
        skip: skip || (!chart.isEuclidean && "only flat space with an embedding has uniform vectors"),
      },
      samples,
      (sample) => {
        const grid = subject.grid(sample.grid);
        const field = uniformOn(grid);
        return drift(field, merged(field, sample.flow.on(grid)));
      },
    ),
  ];
}
