import type { Field } from "@fluxfold/forms";
import type { Store } from "@fluxfold/kernels";
import type { CellData } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { SteadyProblem } from "../steady/steady.js";

/** The last solve for the current state, while the fields still hold its result. */
interface Solution {
  readonly version: number;
  readonly time: number;
  /** The first guesses that it started from. */
  readonly guesses: ReadonlyMap<Field, CellData>;
}

/** The fields that are solved for, as they follow the stepped ones. */
export class SolvedFields {
  private last?: Solution;
  /** The first guesses of the last solve for a current state. */
  private sound: Solution["guesses"] = new Map();

  constructor(
    private readonly discretisation: Discretisation,
    private readonly problems: readonly SteadyProblem[],
  ) {}

  get fields(): Field[] {
    return this.problems.flatMap(({ fields }) => fields);
  }

  /** The fields that change during a run, and whose values are the next solve's first guess. */
  get remembering(): Field[] {
    const { discretisation, problems } = this;
    return problems
      .filter(({ remembers, inputs, stores }) => remembers && discretisation.changes(inputs, stores))
      .flatMap(({ fields }) => fields);
  }

  private solutionAt(time: number, version?: number): Solution | undefined {
    const { last, problems } = this;
    const isTimely = last?.time === time || !problems.some(({ inputs }) => inputs.usesTime);
    return last?.version === version && isTimely ? last : undefined;
  }

  /** The first guesses from which a solve for the current state starts, or has started. */
  guesses(time: number, version: number): ReadonlyMap<Field, CellData> {
    const { lowering, runner } = this.discretisation;
    const present = (field: Field): [Field, CellData] => [field, runner.read(lowering.holder(field).store, field.rank)];
    return this.solutionAt(time, version)?.guesses ?? new Map(this.remembering.map(present));
  }

  get hasConstraints(): boolean {
    return this.problems.some(({ isAuxiliary }) => isAuxiliary);
  }

  areReadBy({ reads }: Plan): boolean {
    return this.problems.some(({ stores }) => stores.some((store) => reads.has(store)));
  }

  /** The stores of those that change with some others, apart from the multipliers of constraints. */
  following(stores: readonly Store[]): Store[] {
    const changing = new Set(stores);
    for (const problem of this.problems) {
      const follows = !problem.isAuxiliary && [...changing].some((store) => problem.inputs.reads.has(store));
      if (follows) for (const store of problem.stores) changing.add(store);
    }
    return [...changing].slice(stores.length);
  }

  /** Solves for the state that the stepped fields point at. Only the current state has a `version`. */
  refresh(time: number, version?: number): void {
    if (this.solutionAt(time, version)) return;
    const solution = version === undefined ? undefined : { version, time, guesses: this.guesses(time, version) };
    this.last = undefined;
    for (const problem of this.problems) problem.refresh(time);
    this.last = solution;
    if (solution) this.sound = solution.guesses;
  }

  /** The problems that a plan needs, and that change with some stores. */
  readBy({ reads }: Plan, stores: readonly Store[]): SteadyProblem[] {
    const following = this.following(stores);
    const needed = new Set(reads);
    const problems = this.problems.toReversed().filter((problem) => {
      const isNeeded = problem.stores.some((store) => needed.has(store) && following.includes(store));
      if (isNeeded) for (const store of problem.inputs.reads) needed.add(store);
      return isNeeded;
    });
    return problems.reverse();
  }

  /** Brings up to date those problems that follow the time alone. The `others` are about to be solved by the caller. */
  refreshFixed(time: number, stores: readonly Store[], others: readonly SteadyProblem[]): void {
    const following = this.following(stores);
    const fixed = this.problems.filter((problem) => !problem.isAuxiliary && !following.includes(problem.stores[0]));
    if (others.length > 0 || fixed.some(({ inputs }) => inputs.usesTime)) this.last = undefined;
    for (const problem of fixed) problem.refresh(time);
  }

  /** Goes back to first guesses that have served, after a step that has failed. */
  retreat(): void {
    const { lowering, runner } = this.discretisation;
    for (const [field, { components }] of this.sound) runner.write(lowering.holder(field).store, components);
    this.last = undefined;
  }

  /** Makes the velocities meet their constraints. */
  project(time: number): void {
    for (const problem of this.problems) problem.project(time);
  }

  /** Runs a step on a chart that moves. A solve within it sees the step's mean motion, so none from outside serves, and it serves none. */
  apart<T>(time: number, version: number, step: () => T): T {
    if (this.solutionAt(time, version)) this.retreat();
    try {
      return step();
    } finally {
      this.last = undefined;
    }
  }

  /** Sets the time in which the defects of constraints decay. */
  relaxIn(time: number): void {
    const { discretisation } = this;
    if (time !== discretisation.relaxation && this.hasConstraints) this.last = undefined;
    discretisation.relaxation = time;
  }
}
