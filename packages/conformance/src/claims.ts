// Checks of a user's own operators for the laws that keep energy.
import { type Boundary, type Field, type Rank, Term } from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import { randomData } from "@fluxfold/runtime";
import fc from "fast-check";
import { dissipationFinding, type Linear, pairFinding } from "./energy.js";
import { drawsFrom, seeds, solenoidalFlow } from "./generators.js";
import { law } from "./law.js";
import type { Conformance } from "./result.js";
import { runLaws } from "./run-laws.js";
import { Subject } from "./subject.js";
import {
  type Arrays,
  type Claim,
  checkClaim,
  contextOf,
  fieldWith,
  type OperatorContext,
  readArrays,
  readResult,
} from "./user-operator.js";
import type { Values } from "./values.js";

/** A linear operator on fields of one rank. */
export interface Operator<R extends Rank = 0> {
  /** By default 0. */
  readonly rank?: R;
  /** Conditions without data. By default `{value: 0}`. */
  readonly boundary?: Boundary;
  /** A term, which is taken as a rate would take it; or plain arrays from code of your own. */
  apply(field: Field<R>, context: OperatorContext): Term | Arrays;
}

/** The claim that `<b, first(a)> + <a, second(b)> = 0`: the waves `da/dt = second(b)`, `db/dt = first(a)` keep their energy. */
export interface AdjointClaim<R extends Rank = 0, S extends Rank = 1> extends Claim {
  /** The operator that acts on `a`. */
  readonly first: Operator<R>;
  /** The operator that acts on `b`. */
  readonly second: Operator<S>;
}

/** The claim that an operator is self-adjoint and not positive, as a diffusion is. */
export interface DissipationClaim<R extends Rank = 0> extends Claim, Operator<R> {}

const rough = (grid: Grid, rank: number, seed: number): Values =>
  randomData(grid, rank, { seed, range: [-1, 1] }).components;

/** An operator as a function of a field's values. */
function functionOf(subject: Subject, context: OperatorContext, operator: Operator<Rank>, resultRank: number): Linear {
  const { grid } = context;
  const { rank = 0, boundary = { value: 0 } } = operator;
  const field = fieldWith(grid, rank, rough(grid, rank, 0), boundary);
  const result = readResult(operator.apply(field, context), "the result", grid, resultRank);
  // A term that does not hold the field has been made from its values, and must be made again for others.
  if (result instanceof Term && result.fields.has(field)) return subject.runtime.operatorOf(result, field);
  return (values) => {
    const other = operator.apply(fieldWith(grid, rank, values, boundary), context);
    return other instanceof Term
      ? subject.runtime.evaluate(other).components
      : readArrays(other, "the result", grid, resultRank);
  };
}

function contextFor(grid: Grid, seed: number): OperatorContext {
  return contextOf(grid, solenoidalFlow(grid, drawsFrom(seed)));
}

/** Checks that two operators are each other's negative adjoint, on random grids and data. */
export function checkAdjoint<R extends Rank = 0, S extends Rank = 1>(claim: AdjointClaim<R, S>): Conformance {
  checkClaim(claim, { "first.apply": claim.first?.apply, "second.apply": claim.second?.apply });
  const subject = new Subject(claim.chart, claim);
  const operators = [claim.first, claim.second] as Operator<Rank>[];
  const { tolerance = subject.roundOff(1e-12) } = claim;
  const holds = law(
    { name: "the operators are each other's negative adjoint", tolerance, runs: 6 },
    () => fc.record({ grid: subject.grids(), seed: seeds() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      const context = contextFor(grid, sample.seed);
      const values = operators.map(({ rank = 0 }, n) => rough(grid, rank, 2 * sample.seed + n));
      const functions = operators.map((own, n) => functionOf(subject, context, own, operators[1 - n].rank ?? 0));
      return pairFinding(grid, functions, values, 1);
    },
  );
  return runLaws(subject.claimed("checkAdjoint"), [holds], claim);
}

/** Checks that an operator is self-adjoint and not positive, so that its diffusion decays and its waves do not grow. */
export function checkDissipation<R extends Rank = 0>(claim: DissipationClaim<R>): Conformance {
  checkClaim(claim, { apply: claim.apply });
  const subject = new Subject(claim.chart, claim);
  const { rank = 0, tolerance = subject.roundOff(1e-10) } = claim;
  const holds = law(
    { name: "the operator is self-adjoint and not positive", tolerance, runs: 6 },
    () => fc.record({ grid: subject.grids(), seed: seeds() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      const apply = functionOf(subject, contextFor(grid, sample.seed), claim as Operator<Rank>, rank);
      return dissipationFinding(grid, apply, rough(grid, rank, sample.seed), tolerance);
    },
  );
  return runLaws(subject.claimed("checkDissipation"), [holds], claim);
}
