// The check that a user's operator converges to the exact one.

import { FluxfoldError } from "@fluxfold/errors";
import { analytic, type Boundary, cellValues, type Field, type Rank, Term, tensorOf } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import { randomData } from "@fluxfold/runtime";
import fc from "fast-check";
import { slendernessOf } from "./conditioning.js";
import { faceGeometryOf } from "./face-geometry.js";
import { drawsFrom, seeds, solenoidalFlow } from "./generators.js";
import { type Law, law } from "./law.js";
import type { Conformance } from "./result.js";
import { runLaws } from "./run-laws.js";
import { smoothTensor } from "./smooth.js";
import { Subject } from "./subject.js";
import { type Comparison, orderShortfall, SLACK } from "./truncation.js";
import {
  type Arrays,
  type Claim,
  checkClaim,
  contextOf,
  fieldWith,
  type OperatorContext,
  readResult,
} from "./user-operator.js";
import { magnitudesOf, type Values } from "./values.js";

/** What an operator is given when it is compared with the exact one. */
export interface ConsistencyContext extends OperatorContext {
  /** The field's exact values at the middles of `faces`, for conditions on the sides: an array for each frame component. */
  readonly exact: readonly Float64Array[];
}

/** The claim that an operator converges to an exact one as the cells shrink. */
export interface ConsistencyClaim<R extends Rank = 0> extends Claim {
  /** That of the field; by default 0. The result has the rank of the reference. */
  readonly rank?: R;
  /** The order at which the error falls away from the sides. By default 2. */
  readonly order?: number;
  /** The condition that the operator has. The sides are tested with `"exact"`, `{value: 0}`, and a scalar's `"no-flux"`. */
  readonly boundary?: Boundary;
  /** How a term is discretised. */
  readonly scheme?: SchemeOptions;
  /** The least and the greatest value of a component. By default values have both signs. */
  readonly range?: readonly [number, number];
  /** The operator under test: a term, or plain arrays from code of your own. */
  apply(field: Field<R>, context: ConsistencyContext): Term | Arrays;
  /** The exact operator. It gets the field as a formula, so its derivatives are taken exactly. */
  reference(field: Term<R>, context: OperatorContext): Term;
}

/** For one to three axes: the cells along an axis of the coarsest grid, and the grids that are always taken. */
const GRIDS = [
  { cells: 16, levels: 6 },
  { cells: 16, levels: 3 },
  { cells: 8, levels: 3 },
];

/** From this slenderness on, a second derivative along a region is less than 1% of one across it. */
const THIN = 10 / (2 * Math.PI);

function exactResult(claim: ConsistencyClaim<Rank>, formula: Term, context: OperatorContext): CellData {
  const reference = claim.reference(formula, context);
  if (!(reference instanceof Term && reference.isFormula))
    throw new FluxfoldError("the reference must return a term of its field and of formulas, such as laplace(field)");
  return cellValues(analytic(reference), context.grid, context.time);
}

/** A smooth field that meets the claim's condition, and that does not vanish altogether at the sides if that can be helped. */
function fieldFor(claim: ConsistencyClaim<Rank>, grid: Grid, draw: () => number, axis?: number): Term {
  const { rank = 0, boundary, range } = claim;
  if (axis !== undefined) return smoothTensor(grid, rank, draw, { atSides: "open", axes: [axis], range });
  const atSides = boundary === "exact" ? "open" : JSON.stringify(boundary) === '{"value":0}' ? "zero" : "flat";
  const smooth = smoothTensor(grid, rank, draw, { atSides, range });
  return boundary === "no-flux" && rank === 0 && !range ? smooth.plus(1) : smooth;
}

/** With an `axis`, the field varies along that alone. */
function compare(subject: Subject, claim: ConsistencyClaim<Rank>, grid: Grid, seed: number, axis?: number): Comparison {
  const { rank = 0, boundary = "no-flux", scheme, tolerance = subject.roundOff(1e-14) } = claim;
  const isOpen = boundary === "exact";
  const draw = drawsFrom(seed);
  const time = Number((0.1 + draw()).toPrecision(2));
  const formula = fieldFor(claim, grid, draw, axis);
  const shared = contextOf(grid, solenoidalFlow(grid, draw, isOpen), isOpen, time);
  const exact = exactResult(claim, formula, shared);
  let onFaces: Float64Array[] | undefined;
  const context: ConsistencyContext = {
    ...shared,
    get exact() {
      onFaces ??= faceGeometryOf(grid).valuesOf(tensorOf(formula).components);
      return onFaces;
    },
  };
  const applied = (values: Values): CellData => {
    const field = fieldWith(grid, rank, values, boundary, formula);
    const result = readResult(claim.apply(field, context), "the result", grid, exact.rank);
    if (result instanceof Term) return subject.runtime.evaluate(result, { scheme, time }).data;
    return new CellData(grid, exact.rank).setFromWhole(result).checkFinite("the result");
  };
  const { components } = cellValues(formula, grid);
  const found = applied(components);
  // An operator magnifies the rounding of its input. That is measured on values that are each moved by the tolerance.
  const shifts = randomData(grid, rank, { seed, range: [-tolerance, tolerance] }).components;
  const shaken = applied(components.map((part, c) => part.map((value, cell) => value * (1 + shifts[c][cell]))));
  const magnified = magnitudesOf(shaken.minus(found).components);
  return {
    found,
    exact,
    time,
    isInsideOnly: axis !== undefined,
    isTolerated: claim.tolerance !== undefined,
    noise: magnified.map((size, cell) => size + tolerance * exact.magnitude(cell)),
  };
}

/** Checks that an operator converges to the exact one at its order, on smooth fields and on stretched grids of unequal counts. */
export function checkConsistency<R extends Rank = 0>(claim: ConsistencyClaim<R>): Conformance {
  const general = claim as ConsistencyClaim<Rank>;
  const { order = 2 } = claim;
  checkClaim(general, { apply: claim.apply, reference: claim.reference });
  if (!(order > SLACK && Number.isFinite(order)))
    throw new FluxfoldError(`the order must be a number above ${SLACK}, not ${order}`);
  const subject = new Subject(claim.chart, claim);
  const { dimension, panels, coordinates, parts } = subject.chart;
  const { cells, levels } = panels > 1 ? { cells: 8, levels: 5 - dimension } : GRIDS[dimension - 1];
  const lawOf = (axis?: number): Law =>
    law(
      {
        name: `${axis === undefined ? "" : `along ${coordinates[axis]} alone, `}the operator converges to its reference at order ${order}`,
        tolerance: SLACK,
        runs: axis === undefined ? 2 : 1,
        skip: parts.cells && "a mesh has one resolution",
      },
      () =>
        fc.noBias(fc.noShrink(fc.record({ seed: seeds(), longAxis: fc.nat(dimension - 1), fromAxis: fc.boolean() }))),
      ({ seed, longAxis, fromAxis }) => {
        const counts = coordinates.map((_, a) => (a === longAxis && panels === 1 ? 1.5 * cells : cells));
        const extras = coordinates.map(() => ({ stretched: true, fromAxis }));
        const gridAt = (level: number): Grid =>
          subject.grid({ ...subject.options(counts, extras), refine: 2 ** level });
        const atLevel = (level: number): Comparison => compare(subject, general, gridAt(level), seed, axis);
        const outcome = orderShortfall(atLevel, order, [levels, levels + 4 - dimension]);
        const hasSides = gridAt(0).sides.some(({ kind }) => kind === "boundary");
        return claim.boundary === undefined &&
          axis === undefined &&
          hasSides &&
          typeof outcome === "object" &&
          "defect" in outcome
          ? { ...outcome, note: `${outcome.note}; the sides are not tested unless a boundary is given` }
          : outcome;
      },
    );
  // In a thin region the differences across it hide those along it, so each long axis is tried alone as well.
  const slenderness = panels > 1 ? [] : slendernessOf(subject.chart, subject.ranges);
  const longAxes = [...slenderness.keys()].filter((a) => slenderness[a] > THIN);
  return runLaws(subject.claimed("checkConsistency"), [lawOf(), ...longAxes.map(lawOf)], claim);
}
