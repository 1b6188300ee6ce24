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
  tensorOf,
  transport,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import type { GridOptions } from "@fluxfold/runtime";
import { errorNorms, type Report, rate, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import {
  boundaries,
  type Drawn,
  drawsFrom,
  fields,
  seeds,
  smoothScalar,
  solenoidalFlows,
  withCrossFlow,
} from "./generators.js";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

const RANKS: readonly Rank[] = [0, 1, 2];
const LEAST_ORDER = 1.6;

export const noTotals = ({ chart }: Subject, rank: number): string | false =>
  rank > 0 &&
  !chart.isEuclidean &&
  (chart.embedding
    ? "vectors on a curved surface have no total"
    : "a chart known only by its metric has no Cartesian totals");

export const worstResidual = (ledger: Report["ledger"]): number =>
  Math.max(0, ...Object.values(ledger).map(({ residual }) => residual));

function fieldOf(formula: Term, grid: Grid): Field {
  return new Field(cellValues(formula, grid), "f", { own: "exact", path: [], names: new Map(), exact: formula });
}

interface Sample {
  readonly grid: GridOptions;
  readonly flow: Drawn<Term<1>>;
  readonly field: Drawn<Field, [Rank, { boundary: Boundary }]>;
  readonly boundary: Drawn<Boundary, [Rank]>;
}

function roughSamples(subject: Subject, kinds?: Parameters<typeof boundaries>[0]): fc.Arbitrary<Sample> {
  return fc.record({ grid: subject.grids(), flow: solenoidalFlows(), field: fields(), boundary: boundaries(kinds) });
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
        const units = cartesianTotals(grid, rank).map(([, unit], i) => tensors.scale(unit, 1 + i / 3));
        const field = fieldOf(
          known(tensors.sum([tensors.zero(rank, chart.dimension), ...units]), "a uniform value", grid),
          grid,
        );
        return carry(field, sample.flow.on(grid), 4).report().fields.f.error?.linf ?? Number.NaN;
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
        const [least, most] = carry(field, sample.flow.on(grid), 6).get(field).range();
        return Math.max(-least, most - 1, 0);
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
function orderLaw(
  subject: Subject,
  name: string,
  formula: (scalar: Term) => Term,
  operator: (field: Term) => Term,
): Law {
  const { chart, runtime } = subject;
  const cells = chart.panels > 1 ? 12 : [40, 24, 14][chart.dimension - 1];
  const about = {
    name: `${name} converges at second order`,
    tolerance: 2 - LEAST_ORDER,
    runs: 1,
    skip: chart.parts.cells && "a mesh has one resolution",
  };
  return law(
    about,
    () => fc.record({ seed: seeds() }),
    ({ seed }) => {
      const [coarse, fine] = [1, 2].map((refine) => {
        const grid = subject.grid({ ...subject.options(chart.coordinates.map(() => cells)), refine });
        const exact = formula(known(tensors.of(smoothScalar(grid, drawsFrom(seed))), "a smooth value", grid));
        return errorNorms(
          runtime.evaluate(operator(fieldOf(exact, grid))).data,
          cellValues(analytic(operator(exact)), grid),
        ).l1;
      });
      return Math.max(2 - Math.log2(coarse / fine), 0);
    },
  );
}

export function accuracyLaws(subject: Subject): Law[] {
  const asVector = (scalar: Term): Term =>
    subject.chart.panels > 1
      ? grad(scalar)
      : known(
          tensors.vector(subject.chart.coordinates.map(() => tensorOf(scalar).components[0])),
          scalar.label,
          scalar.grid,
        );
  return [
    orderLaw(subject, "the Laplacian of a scalar", (scalar) => scalar, laplace),
    orderLaw(subject, "the gradient of a vector", asVector, grad),
    law(
      { name: "compiled kernels equal the plain evaluator", tolerance: 1e-12, runs: 2 },
      () => roughSamples(subject),
      (sample) => {
        const [compiled, plain] = ["wasm", "plain"].map(
          (backend) => mixedRun(subject, {}, 1, sample, backend).get("f").data,
        );
        return errorNorms(compiled, plain).linf;
      },
    ),
  ];
}
