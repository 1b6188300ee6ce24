import { FluxfoldError, within } from "@fluxfold/errors";
import { allAtomsIn, Field, fieldsIn, PointSource, type Term } from "@fluxfold/forms";
import type { Store } from "@fluxfold/kernels";
import { Pool, rangeOverCells } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { Unknown } from "../linear/jacobian.js";
import { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";
import { Newton } from "../newton/newton.js";
import { NoConvergence } from "../newton/residual.js";
import type { Feed, RunEquation } from "../read-equation.js";
import { solveFromSides } from "./first-guess.js";
import { layerWarnings } from "./layers.js";
import { NullSpace } from "./null-space.js";
import { resonanceWarnings } from "./resonance.js";
import { ringingWarnings } from "./ringing.js";
import {
  imbalanceError,
  inflowTruncationOf,
  ROUGH_DATA,
  ROUGH_FORMULA,
  sizeOf,
  smoothFraction,
  truncationOf,
} from "./solvability.js";
import { seekStable } from "./stability.js";
import { unknownsOf } from "./unknowns.js";

/** Data that decay in a run keep this fraction of the largest that there have been, as round-off. */
const ROUNDING = 1e-9;

/** Groups the equations that need each other, and puts each group after those that it needs. */
function inOrder(
  equations: readonly RunEquation[],
  readsOf: (equation: RunEquation) => ReadonlySet<Term>,
): RunEquation[][] {
  const reads = new Map(equations.map((equation) => [equation, readsOf(equation)]));
  const needs = equations.map((equation) => {
    const reached = new Set([equation]);
    for (const known of reached)
      for (const other of equations) if (reads.get(known)?.has(other.field)) reached.add(other);
    return reached;
  });
  const groups = equations.map((equation, i) =>
    equations.filter((other, j) => needs[i].has(other) && needs[j].has(equation)),
  );
  return groups
    .map((group, i) => ({ group, i }))
    .filter(({ group, i }) => group[0] === equations[i])
    .sort((a, b) => needs[a.i].size - needs[b.i].size)
    .map(({ group }) => group.toSorted((a, b) => Number(Boolean(a.schurDiagonal)) - Number(Boolean(b.schurDiagonal))));
}

/** Equations that are solved together, and kept satisfied as other fields change. */
export class SteadyProblem {
  readonly stores: readonly Store[];
  readonly fields: readonly Field[];
  /** All that a solve reads, and all that it runs. */
  readonly inputs: Pick<Plan, "reads" | "usesTime">;
  readonly plans: readonly Plan[];
  /** What fills the data of a constraint in time. */
  private readonly feed?: Feed;
  private readonly jacobian: Jacobian;
  private readonly newton: Newton;
  private readonly search: NullSpace;
  private readonly guess: Vector;
  private readonly label: string;
  /** The revision at which it was last solved. */
  private solvedAt?: number;
  private largestData = 0;

  static all(discretisation: Discretisation, equations: readonly RunEquation[]): SteadyProblem[] {
    const { conditions } = discretisation.lowering;
    const readsOf = ({ value, feed }: RunEquation): Set<Term> => {
      const data = allAtomsIn(value).flatMap((atom) => (atom.kind === "held" ? conditions.dataOf(atom.holder) : []));
      const inValues = [value, ...(feed?.values ?? [])].flatMap((own) => [...fieldsIn(own)]);
      return new Set([...inValues, ...data.flatMap(({ fields }) => [...fields])]);
    };
    const groups = inOrder(
      equations.filter(({ kind }) => kind === "solve"),
      readsOf,
    );
    return groups.map((group) => within(group[0].path, () => new SteadyProblem(discretisation, group)));
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly equations: readonly RunEquation[],
  ) {
    const { lowering } = discretisation;
    this.fields = equations.map(({ field }) => field);
    this.label = this.fields.map((field) => field.name).join(" and ");
    if (equations.length > 1 && equations.some(({ feed }) => feed))
      throw new FluxfoldError(`${this.label} need each other, and a multiplier in time must be found by itself`);
    const unknowns = unknownsOf(lowering, equations);
    this.jacobian = new Jacobian(discretisation, unknowns);
    this.newton = new Newton(this.jacobian);
    this.search = new NullSpace(this.jacobian);
    this.stores = this.jacobian.values;
    this.guess = this.jacobian.space.create();
    this.feed = equations[0].feed?.create(discretisation);
    const primal = [this.jacobian.plan, ...(this.feed?.plans ?? [])];
    this.inputs = {
      reads: new Set(primal.flatMap(({ reads }) => [...reads])),
      usesTime: primal.some(({ usesTime }) => usesTime),
    };
    this.plans = [...primal, this.jacobian.tangent];
  }

  get unknowns(): readonly Unknown[] {
    return this.jacobian.unknowns;
  }

  /** What the equations left free in the last solve. */
  get nullSpace(): readonly Vector[] {
    return this.jacobian.nullSpace;
  }

  /** Whether it serves a constraint, which looks after its own data. */
  get isAuxiliary(): boolean {
    return this.equations.some(({ feed, isAuxiliary }) => feed || isAuxiliary);
  }

  /** Whether a solve starts from the last solution. */
  get remembers(): boolean {
    return !this.jacobian.isLinear || this.discretisation.changes(this.inputs, this.stores);
  }

  /** The components of a vector in the fields that the null space touches. */
  private freeParts(vector: Vector): Float64Array[] {
    const { space, nullSpace } = this.jacobian;
    const isFree = (f: number): boolean => nullSpace.some((mode) => space.largest(mode)[f] > 0);
    return space
      .runsOf(space.read(vector))
      .filter((_, f) => isFree(f))
      .flat();
  }

  /** The pools that the null space touches, in groups that it ties together. */
  private freePools(): Pool[][] {
    const { space, nullSpace } = this.jacobian;
    const { grid } = this.discretisation;
    const pools = Pool.allOf(grid);
    if (pools.length === 1) return [pools];
    const groups = nullSpace.map((mode) => {
      const values = space.read(mode);
      return pools.filter((pool) => rangeOverCells(grid, pool.restrict(values)).some((end) => end !== 0));
    });
    return groups.filter((group, n) => groups.findIndex(([first]) => first === group[0]) === n);
  }

  /** Refuses data whose component in the null space is more than their truncation error, in some pools. */
  private checkBalance(time: number, pools: readonly Pool[]): void {
    const { jacobian, newton, fields } = this;
    const { space, nullSpace, values } = jacobian;
    const { grid } = this.discretisation;
    const [source, data, saved] = [0, 1, 2].map((n) => space.spare(n));
    const partsOf = (vector: Vector): Float64Array[] =>
      this.freeParts(vector).flatMap((values) => pools.map((pool) => pool.restrict(values)));
    space.clear(source);
    for (const [n, mode] of nullSpace.entries()) space.combine(source, 1, source, newton.residual.imbalance[n], mode);
    const imbalance = sizeOf(grid, partsOf(source));
    if (imbalance <= ROUNDING * this.largestData) return;
    // Where the data are zero, the rounding of the solution's own fluxes is all that there is.
    if (Math.max(...space.largest(source, true)) <= 1e-15 * Math.max(...space.largest(values))) return;
    space.combine(saved, 1, values);
    space.clear(values);
    jacobian.residual(data, time);
    space.combine(values, 1, saved);
    const parts = partsOf(data);
    const size = sizeOf(grid, parts);
    this.largestData = Math.max(this.largestData, size);
    const isRough = (field: Term): boolean =>
      field instanceof Field && !fields.includes(field) && !(field instanceof PointSource);
    const roughest = this.equations.some(({ value }) => [...fieldsIn(value)].some(isRough))
      ? ROUGH_DATA
      : ROUGH_FORMULA;
    const isFlow = this.equations.some(({ schurDiagonal }) => schurDiagonal);
    const beyondRounding = imbalance - ROUNDING * this.largestData;
    if (!(beyondRounding > (isFlow ? 0 : smoothFraction(grid) * size))) return;
    if (
      beyondRounding <= (isFlow ? inflowTruncationOf(this.discretisation, parts) : truncationOf(grid, parts, roughest))
    )
      return;
    const freedom = fields.some(({ rank }) => rank === 1) ? "level or the rigid motion" : "level";
    const cause = isFlow
      ? `the inflows, outflows and sources in the constraint on ${this.label}${pools[0].place} must add up to zero, and so must any forces on a free motion`
      : `nothing fixes the ${freedom} of ${this.label}${pools[0].place}, so its sources and boundary fluxes must cancel`;
    throw imbalanceError(cause, imbalance, size);
  }

  /** Solves the equations with their data as they stand. */
  solve(time: number): void {
    const { jacobian, discretisation, stores } = this;
    const { space } = jacobian;
    discretisation.load();
    const guess = jacobian.isLinear && this.remembers ? this.guess : undefined;
    if (guess) space.combine(guess, 1, stores);
    if (jacobian.isLinear) space.clear(stores);
    // A nonlinear solve owes nothing to the last one but its first guess, so that a resumed run repeats it bit for bit.
    const isSame =
      jacobian.isLinear &&
      this.solvedAt === discretisation.revision &&
      !discretisation.changes(jacobian.coefficients, stores);
    const inspect = (residual: Vector, isNewMatrix: boolean): void => {
      if (isNewMatrix) jacobian.nullSpace = this.search.find();
      if (this.solvedAt === undefined && jacobian.nullSpace.length > 0)
        this.largestData = sizeOf(discretisation.grid, this.freeParts(residual));
    };
    const attempt = { time, matrix: { isSame }, guess, inspect, isCold: this.solvedAt === undefined };
    try {
      this.newton.solve(attempt);
    } catch (error) {
      if (!(error instanceof NoConvergence) || jacobian.isLinear) throw error;
      const cure = "there may be no solution; else give an initial value nearer to it, or step the equation in time";
      if (!attempt.isCold || !solveFromSides(jacobian, this.newton, attempt))
        throw error.amended(`${error.reason}; ${cure}`);
    }
    if (this.solvedAt === undefined) seekStable(jacobian, this.newton);
    if (jacobian.nullSpace.length > 0 && !this.isAuxiliary)
      for (const pools of this.freePools()) this.checkBalance(time, pools);
    if (this.solvedAt === undefined && !this.isAuxiliary)
      discretisation.warnings.add(
        ...resonanceWarnings(jacobian, this.newton),
        ...this.newton.deferring("deferred", () => ringingWarnings(jacobian)),
        ...layerWarnings(jacobian),
      );
    this.solvedAt = discretisation.revision;
  }

  /** Makes a velocity meet its constraint. */
  project(time: number): void {
    within(this.equations[0].path, () => this.feed?.project(time, () => this.solve(time)));
  }

  /** Brings the fields up to date. */
  refresh(time: number): void {
    const { discretisation } = this;
    if (this.solvedAt === discretisation.revision && !discretisation.changes(this.inputs, this.stores)) return;
    within(this.equations[0].path, () => {
      this.feed?.fill(time);
      this.solve(time);
    });
  }
}
