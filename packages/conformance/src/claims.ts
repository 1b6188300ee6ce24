// Checks of a user's own operators for the laws that keep energy.
import { FluxfoldError } from "@fluxfold/errors";
import { type Boundary, Field, type Rank, rankName, Term } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type GridOptions, randomData } from "@fluxfold/runtime";
import fc from "fast-check";
import { dissipationDefect, pairDefect, type Values } from "./energy-laws.js";
import { seeds } from "./generators.js";
import { type CheckOptions, type Conformance, law, runLaws } from "./law.js";
import { type Region, Subject } from "./subject.js";

/** A linear operator on fields of one rank. */
export interface Operator<R extends Rank = 0> {
  /** By default 0. */
  readonly rank?: R;
  /** Conditions without data. By default `{value: 0}`. */
  readonly boundary?: Boundary;
  /** A term, which is taken as a rate would take it; or from code of your own, an array for each frame component. */
  apply(field: Field<R>, context: { readonly grid: Grid }): Term | readonly ArrayLike<number>[];
}

interface OnChart extends CheckOptions, Region {
  /** The chart that grids are drawn on. */
  readonly chart: GridOptions["chart"];
}

/** The claim that `<b, first(a)> + <a, second(b)> = 0`: the waves `da/dt = second(b)`, `db/dt = first(a)` keep their energy. */
export interface AdjointClaim<R extends Rank = 0, S extends Rank = 1> extends OnChart {
  /** The operator that acts on `a`. */
  readonly first: Operator<R>;
  /** The operator that acts on `b`. */
  readonly second: Operator<S>;
}

/** The claim that an operator is self-adjoint and not positive, as a diffusion is. */
export interface DissipationClaim<R extends Rank = 0> extends OnChart, Operator<R> {}

/** An operator as a function of a field's values. */
function functionOf(
  subject: Subject,
  grid: Grid,
  operator: Operator<Rank>,
  resultRank: number,
): (values: Values) => Values {
  const { rank = 0, boundary = { value: 0 } } = operator;
  const fieldOf = (data: CellData): Field =>
    new Field(data, "f", { own: boundary, path: ["boundary"], names: new Map() });
  const field = fieldOf(new CellData(grid, rank));
  const result = operator.apply(field, { grid });
  const size = grid.chart.dimension ** resultRank;
  const fits =
    result instanceof Term
      ? result.rank === resultRank
      : result.length === size && result.every(({ length }) => length === grid.cells);
  if (!fits)
    throw new FluxfoldError(
      `the result must be ${rankName(resultRank)}: a term, or ${size} arrays of ${grid.cells} values`,
    );
  if (result instanceof Term) return subject.runtime.operatorOf(result, field);
  return (values) => operator.apply(fieldOf(new CellData(grid, rank).setFromWhole(values)), { grid }) as Values;
}

const rough = (grid: Grid, rank: number, seed: number): Values =>
  randomData(grid, rank, { seed, range: [-1, 1] }).components;

/** Checks that two operators are each other's negative adjoint, on random grids and data. */
export function checkAdjoint<R extends Rank = 0, S extends Rank = 1>(claim: AdjointClaim<R, S>): Conformance {
  const subject = new Subject(claim.chart, claim);
  const operators = [claim.first, claim.second] as Operator<Rank>[];
  const holds = law(
    { name: "the operators are each other's negative adjoint", tolerance: 1e-12, runs: 6 },
    () => fc.record({ grid: subject.grids(), seed: seeds() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      const [a, b] = operators.map(({ rank = 0 }, n) => rough(grid, rank, 2 * sample.seed + n));
      const [ofA, ofB] = [a, b].map((values, n) =>
        functionOf(subject, grid, operators[n], operators[1 - n].rank ?? 0)(values),
      );
      return pairDefect(grid, [b, ofA], [a, ofB], 1);
    },
  );
  return runLaws(subject.title, [holds], claim);
}

/** Checks that an operator is self-adjoint and not positive, so that its diffusion decays and its waves do not grow. */
export function checkDissipation<R extends Rank = 0>(claim: DissipationClaim<R>): Conformance {
  const subject = new Subject(claim.chart, claim);
  const { rank = 0 } = claim;
  const holds = law(
    { name: "the operator is self-adjoint and not positive", tolerance: 1e-10, runs: 6 },
    () => fc.record({ grid: subject.grids(), seed: seeds() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      return dissipationDefect(
        grid,
        functionOf(subject, grid, claim as Operator<Rank>, rank),
        rough(grid, rank, sample.seed),
      );
    },
  );
  return runLaws(subject.title, [holds], claim);
}
