import type { Store } from "@fluxfold/kernels";
import type { Field, Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { SteadyProblem } from "../steady/steady.js";

/** The fields that are solved for, as they follow the stepped ones. */
export class SolvedFields {
  /** The version of the current state, and the time, that they were last brought up to date with, if they still are. */
  private upToDate?: { readonly version: number; readonly time: number };

  constructor(
    private readonly discretisation: Discretisation,
    private readonly problems: readonly SteadyProblem[],
  ) {}

  /** The fields whose values are the next solve's first guess. */
  get guesses(): Field[] {
    return this.problems.flatMap((problem) => (problem.remembers ? problem.fields : []));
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
    const { upToDate, problems } = this;
    const isTimely = upToDate?.time === time || !problems.some(({ inputs }) => inputs.usesTime);
    if (upToDate && upToDate.version === version && isTimely) return;
    this.upToDate = undefined;
    for (const problem of problems) problem.refresh(time);
    if (version !== undefined) this.upToDate = { version, time };
  }

  /** Makes the velocities meet their constraints. */
  project(time: number): void {
    for (const problem of this.problems) problem.project(time);
  }

  /** Sets the time in which the defects of constraints decay. */
  relaxIn(time: number): void {
    const { discretisation, problems } = this;
    if (time !== discretisation.relaxation && problems.some(({ isAuxiliary }) => isAuxiliary))
      this.upToDate = undefined;
    discretisation.relaxation = time;
  }
}
