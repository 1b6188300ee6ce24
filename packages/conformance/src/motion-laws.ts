// The laws of a chart that moves. All other laws see it held still.
import { UnsupportedCombination } from "@fluxfold/errors";
import {
  cellValues,
  type Field,
  known,
  laplace,
  metric,
  motion,
  type Rank,
  rankName,
  type Term,
  transport,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import type { GridOptions } from "@fluxfold/runtime";
import { errorNorms, rate, type Simulation } from "@fluxfold/solvers";
import { ONE } from "@fluxfold/symbolic";
import fc from "fast-check";
import { boundaries, fields } from "./generators.js";
import { type About, asRefusal, type Finding, type Law, law, type Outcome } from "./law.js";
import { fieldOf, noTotals, RANKS, uniformValue, worstResidual } from "./operator-laws.js";
import type { Subject } from "./subject.js";
import { witnessOfError } from "./witness.js";

/** Twice the fewest automatic steps of a run. It stops there, since a chart may quiver many times before it has changed much. */
const MOST_STEPS = 200;

/** A diffusivity that spreads a field over about one cell in a span of time, whatever the units. */
function diffusivityOf({ chart, axes, resolved, probes }: Grid, span: number): number {
  const metricAt = chart.compile(resolved.map((a) => chart.forms.metric[a][a]));
  const widths = resolved.map((a) => (axes[a].range[1] - axes[a].range[0]) / axes[a].cells);
  return Math.min(...probes.flatMap((point) => [...metricAt(point)].map((g, k) => g * widths[k] ** 2))) / span;
}

/** Cartesian components in flat space. Elsewhere only a scalar and the metric are uniform. */
function uniformOn(grid: Grid, rank: Rank): Term {
  if (grid.chart.isEuclidean) return uniformValue(grid, rank);
  return rank === 0 ? known(tensors.of(ONE), "a uniform value", grid) : metric(grid);
}

function difference(found: CellData, expected: CellData, time: number): Finding {
  return { defect: errorNorms(found, expected).linf, witness: () => witnessOfError(found, expected, time) };
}

/** There are none for a chart at rest. */
export function motionLaws(subject: Subject, scheme: SchemeOptions): Law[] {
  const { moving, runtime, chart, instant: end } = subject;
  if (!moving) return [];
  const start = moving.time;

  function motionLaw<T>(about: About, more: fc.Arbitrary<T>, defect: (grid: Grid, sample: T) => Outcome): Law {
    const skip = about.skip || (!(end > start) && "the chart does not change within the run");
    return law(
      { ...about, name: `as the chart moves, ${about.name}`, skip },
      () => fc.record<{ grid: GridOptions; data: T }>({ grid: subject.movingGrids(), data: more }),
      ({ grid, data }) => {
        try {
          return defect(subject.grid(grid), data);
        } catch (error) {
          if (error instanceof UnsupportedCombination) return asRefusal(error);
          throw error;
        }
      },
    );
  }

  const runOf = (field: Field, change: Term): Simulation => {
    const run = runtime.createSimulation({ equations: [rate(field, change)], scheme, time: { start, end } });
    while (!run.finished && run.steps < MOST_STEPS) run.step();
    return run;
  };
  const diffusion = (field: Field): Term => laplace(field).times(diffusivityOf(field.grid, end - start));
  const carriage = (field: Field): Term => transport(field, motion(field.grid));

  // This is the geometric conservation law. The field is at rest in space, so the faces sweep through it.
  const staysUniform = (rank: Rank): Law =>
    motionLaw(
      {
        name: `${rankName(rank)} that is uniform stays so`,
        tolerance: 1e-12,
        runs: 2,
        skip: rank === 1 && !chart.isEuclidean && "only flat space with an embedding has uniform vectors",
      },
      fc.constant(undefined),
      (grid) => {
        const value = uniformOn(grid, rank);
        const field = fieldOf(value, grid);
        const run = runOf(field, diffusion(field));
        return difference(run.get(field).data, cellValues(value, grid, run.time), run.time);
      },
    );

  const keepsTotal = (rank: Rank): Law =>
    motionLaw(
      {
        name: `closed sides keep the total of ${rankName(rank)}`,
        tolerance: 1e-13,
        runs: 2 - Number(rank > 0),
        // A rank-2 tensor has the total of its trace on every chart.
        skip: rank === 1 && noTotals(subject, rank),
      },
      fields(),
      (grid, recipe) => {
        const field = recipe.on(grid, rank, { boundary: "no-flux" });
        const accounts = runOf(field, diffusion(field).minus(carriage(field))).accounts();
        const changes = Object.values(accounts).map(({ initial, final, scale }) => Math.abs(final - initial) / scale);
        return changes.length > 0
          ? Math.max(worstResidual(accounts), ...changes)
          : { untested: "its ledger has no totals" };
      },
    );

  return [
    ...RANKS.map(staysUniform),
    ...RANKS.map(keepsTotal),
    motionLaw(
      { name: "the total of a scalar at rest in space balances", tolerance: 1e-13, runs: 2 },
      fc.record({ field: fields(), boundary: boundaries() }),
      (grid, sample) => {
        const field = sample.field.on(grid, 0, { boundary: sample.boundary.on(grid, 0) });
        return worstResidual(runOf(field, diffusion(field)).accounts());
      },
    ),
    motionLaw(
      { name: "each cell keeps the amount that moves with it", tolerance: 1e-12, runs: 2 },
      fields(),
      (grid, recipe) => {
        const field = recipe.on(grid, 0, { boundary: "no-flux" });
        const run = runOf(field, carriage(field).negated());
        const { volumes } = grid.at(run.time);
        const thinned = new CellData(grid, 0, run.time);
        thinned.components[0].set(field.components[0].map((value, i) => (value * grid.volumes[i]) / volumes[i]));
        return difference(run.get(field).data, thinned, run.time);
      },
    ),
  ];
}
