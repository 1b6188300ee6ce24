import {
  analytic,
  type Boundary,
  cartesianTotals,
  cellValues,
  Field,
  grad,
  known,
  laplace,
  type Rank,
  rankName,
  type Term,
  transport,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import type { GridOptions } from "@fluxfold/runtime";
import { errorNorms, type Report, rate, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import { boundaries, type Drawn, drawsFrom, fields, seeds, solenoidalFlows, withCrossFlow } from "./generators.js";
import { type Finding, type Law, law } from "./law.js";
import { smoothTensor } from "./smooth.js";
import type { Subject } from "./subject.js";
import { type Comparison, orderShortfall, SLACK } from "./truncation.js";
import { largestCell } from "./values.js";
import { witnessOf, witnessOfError } from "./witness.js";

export const RANKS: readonly Rank[] = [0, 1, 2];

export const noTotals = ({ chart }: Subject, rank: number): string | false =>
  rank > 0 &&
  !chart.isEuclidean &&
  (chart.embedding
    ? "vectors on a curved surface have no total"
    : "a chart known only by its metric has no Cartesian totals");

export const worstResidual = (ledger: Report["ledger"]): number =>
  Math.max(0, ...Object.values(ledger).map(({ residual }) => residual));

/** How far a run has taken a field from its first values. */
export function drift(field: Field, run: Simulation): Finding {
  const { data } = run.get(field);
  return { defect: errorNorms(data, field.data).linf, witness: () => witnessOfError(data, field.data, run.time) };
}

/** How far a run has taken a scalar beyond 0 and 1. */
export function overshoot(field: Field, run: Simulation): Finding {
  const { components } = run.get(field);
  const excess = components[0].map((value) => Math.max(-value, value - 1, 0));
  const fault = { cell: largestCell(excess), what: "the value is furthest out of its range" };
  return {
    defect: excess[fault.cell],
    witness: () => witnessOf(field.grid, { first: field.components, last: components }, fault, run.time),
  };
}

export function fieldOf(formula: Term, grid: Grid): Field {
  return new Field(cellValues(formula, grid), "f", { own: "exact", path: [], names: new Map(), exact: formula });
}

/** A tensor with uniform Cartesian components, which differ. It has only those that are fields on the grid. */
export function uniformValue(grid: Grid, rank: Rank): Term {
  const units = cartesianTotals(grid, rank).map(([, unit], i) => tensors.scale(unit, 1 + i / 3));
  return known(tensors.sum([tensors.zero(rank, grid.chart.dimension), ...units]), "a uniform value", grid);
}

interface Sample {
  readonly grid: GridOptions;
  readonly flow: Drawn<Term<1>>;
  readonly field: Drawn<Field, [Rank, { boundary: Boundary }]>;
  readonly boundary: Drawn<Boundary, [Rank]>;
}

function roughSamples(
  subject: Subject,
  kinds?: Parameters<typeof boundaries>[0],
  counts?: readonly [number, number],
): fc.Arbitrary<Sample> {
  return fc.record({
    grid: subject.grids(counts),
    flow: solenoidalFlows(),
    field: fields(),
    boundary: boundaries(kinds),
  });
}

/** The laws of transport, for one reconstruction. */
export function transportLaws(subject: Subject, scheme: SchemeOptions, isBounded: boolean): Law[] {
  const { runtime, chart } = subject;
  const carry = (field: Field, flow: Term<1>, steps: number): Simulation =>
    runtime.simulate({ equations: [rate(field, transport(field, flow).negated())], scheme, time: { steps } });

  const uniform = (rank: Rank): Law =>
    law(
      {
        name: `${rankName(rank)} that is uniform stays so`,
        tolerance: 1e-12,
        runs: 2,
        skip: rank > 0 && !chart.isEuclidean && "only flat space with an embedding has uniform vectors",
      },
      () => fc.record({ grid: subject.grids(), flow: solenoidalFlows() }),
      (sample) => {
        const grid = subject.grid(sample.grid);
        const field = fieldOf(uniformValue(grid, rank), grid);
        return drift(field, carry(field, sample.flow.on(grid), 4));
      },
    );

  return [
    ...RANKS.map(uniform),
    law(
      {
        name: "a limited scalar stays within its bounds",
        tolerance: 1e-12,
        runs: 4,
        skip: !isBounded && "the reconstruction claims no bounds",
      },
      () => roughSamples(subject, ["value", "outflow"]),
      (sample) => {
        const grid = subject.grid(sample.grid);
        const field = sample.field.on(grid, 0, { boundary: sample.boundary.on(grid, 0) });
        return overshoot(field, carry(field, sample.flow.on(grid), 6));
      },
    ),
  ];
}

/** Transport, diffusion and decay together, on rough data with any conditions. */
function mixedRun(subject: Subject, scheme: SchemeOptions, rank: Rank, sample: Sample, backend?: string): Simulation {
  const grid = subject.grid(sample.grid);
  const field = sample.field.on(grid, rank, { boundary: sample.boundary.on(grid, rank) });
  const change = laplace(field)
    .times(0.1)
    .minus(transport(field, withCrossFlow(sample.flow.on(grid), grid)))
    .minus(field);
  return subject.runtime.simulate({ equations: [rate(field, change)], scheme, time: { steps: 2 }, backend });
}

export function conservationLaws(subject: Subject, scheme: SchemeOptions): Law[] {
  return RANKS.map((rank) => {
    return law(
      {
        name: `the total of ${rankName(rank)} balances`,
        tolerance: 1e-13,
        runs: 3 - Number(rank > 0),
        skip: noTotals(subject, rank),
      },
      () => roughSamples(subject),
      (sample) => worstResidual(mixedRun(subject, scheme, rank, sample).accounts()),
    );
  });
}

/** The shortfall of the observed order of an operator, against its exact value, on a smooth field. */
function orderLaw(subject: Subject, name: string, rank: Rank, operator: (field: Term) => Term): Law {
  const { chart, runtime } = subject;
  const cells = chart.panels > 1 ? 8 : [40, 24, 16][chart.dimension - 1];
  const about = {
    name: `${name} converges at second order`,
    tolerance: SLACK,
    runs: 1,
    skip: chart.parts.cells && "a mesh has one resolution",
  };
  const compare = (seed: number, level: number): Comparison => {
    const grid = subject.grid({ ...subject.options(chart.coordinates.map(() => cells)), refine: 2 ** level });
    const formula = smoothTensor(grid, rank, drawsFrom(seed));
    const found = runtime.evaluate(operator(fieldOf(formula, grid))).data;
    return { found, exact: cellValues(analytic(operator(formula)), grid) };
  };
  return law(
    about,
    () => fc.record({ seed: seeds() }),
    ({ seed }) => orderShortfall((level) => compare(seed, level), 2, [2, 9 - 2 * chart.dimension]),
  );
}

export function accuracyLaws(subject: Subject): Law[] {
  return [
    orderLaw(subject, "the Laplacian of a scalar", 0, laplace),
    orderLaw(subject, "the gradient of a vector", 1, grad),
    law(
      { name: "compiled kernels equal the plain evaluator", tolerance: 1e-12, runs: 2 },
      // The plain evaluator is slow, and small grids have the same kernels.
      () => roughSamples(subject, undefined, subject.chart.panels > 1 ? [4, 4] : undefined),
      (sample) => {
        const [compiled, plain] = ["wasm", "plain"].map(
          (backend) => mixedRun(subject, {}, 1, sample, backend).get("f").data,
        );
        return { defect: errorNorms(compiled, plain).linf, witness: () => witnessOfError(compiled, plain) };
      },
    ),
  ];
}
