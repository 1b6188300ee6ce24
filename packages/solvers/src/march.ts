import { FluxfoldError, refuseUnknownKeys, short } from "@fluxfold/errors";
import { Accumulator } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import type { Ledger } from "./ledger.js";
import type { TimeOptions } from "./problem.js";
import type { Register } from "./registers.js";
import { StepSize } from "./step-size.js";
import type { Stepper } from "./steppers/stepper.js";
import { Breakdown, type CompiledSystem } from "./system.js";
import type { Workspace } from "./workspace.js";

/** However slowly the fields seem to change, an automatic step resolves the run this finely. */
const LEAST_STEPS = 100;
const MOST_HALVINGS = 10;
const DEFAULT_TOLERANCE = 1e-6;
/** A field that leaves zero may have the same relative error at any step size. It is let go in a step of this share of the run. */
const STARTING_STEP = 1e-9;
const { POSITIVE_INFINITY: NEVER } = Number;

export function checkTime(time: TimeOptions): void {
  refuseUnknownKeys(time, ["end", "steps", "dt", "stepper", "tolerance"], ["time"]);
  const demand = (
    key: "end" | "steps" | "dt" | "tolerance",
    test: (value: number) => boolean,
    wanted: string,
  ): void => {
    const value = time[key];
    if (value !== undefined && !(Number.isFinite(value) && test(value)))
      throw new FluxfoldError(`${key} must be ${wanted}, not ${value}`, { path: ["time", key] });
  };
  demand("end", (end) => end >= 0, "zero or more");
  demand("steps", (steps) => Number.isInteger(steps) && steps >= 0, "a whole number");
  demand("dt", (dt) => dt > 0, "positive");
  demand("tolerance", (tolerance) => tolerance >= 1e-15 && tolerance < 1, "between 1e-15 and 1");
  if (time.end === undefined && time.steps === undefined)
    throw new FluxfoldError("time needs an end or a number of steps", { path: ["time"] });
  if (time.end !== undefined && time.steps !== undefined && time.dt !== undefined)
    throw new FluxfoldError("give at most two of end, steps and dt", { path: ["time"] });
}

/** Takes the steps of a run. */
export class March {
  steps = 0;
  /** The time, summed with compensation so that many equal steps end where they should. */
  readonly clock = new Accumulator(1);
  /** The step that an adaptive stepper will try next; 0 until it has one. */
  proposal = 0;
  private readonly given?: number;
  private readonly size?: StepSize;
  private isAdaptive = false;
  /** The stable step for the initial state. A state that has begun to blow up would give a useless one. */
  private firstStable = NEVER;

  constructor(
    workspace: Workspace,
    private readonly system: CompiledSystem,
    private readonly ledger: Ledger,
    private readonly stepper: Stepper,
    private readonly options: TimeOptions,
  ) {
    this.given = options.dt ?? (options.end && options.steps ? options.end / options.steps : undefined);
    if (system.dynamics.explicit.length > 0) this.size = new StepSize(workspace, system, stepper.stableRadius);
  }

  get time(): number {
    return this.clock.total(0);
  }

  get isFinished(): boolean {
    const { end, steps = 0 } = this.options;
    return end === undefined ? this.steps >= steps : this.time >= end;
  }

  /** Everything that a step will run. */
  rehearse(): Plan[] {
    const { system, stepper } = this;
    const plans = this.size && this.given === undefined ? [this.size.plan] : [];
    system.rehearsal = plans;
    this.isAdaptive = "error" in stepper.step(system, system.current, 0, 1);
    system.rehearsal = undefined;
    system.accept(system.current);
    if (this.options.tolerance !== undefined && !this.isAdaptive) {
      throw new FluxfoldError(`${stepper.name} has no tolerance; the stepper "adaptive" has`, {
        path: ["time", "tolerance"],
      });
    }
    return plans;
  }

  expectedSteps(): number {
    const { end, steps } = this.options;
    return steps ?? (end ? end / this.nextStep() : 0);
  }

  /** Finds the stable step for the initial state, and warns if the given one is larger. */
  warnings(): string[] {
    const { size, given } = this;
    if (!size || !given || this.isAdaptive) return [];
    this.firstStable = size.stable(this.time);
    // The automatic step keeps a margin, which a given one may use up.
    if (given <= 1.18 * this.firstStable) return [];
    return [`dt = ${short(given)} may be unstable; up to ${short(this.firstStable, 3)} is safe`];
  }

  private nextStep(): number {
    const { end = NEVER } = this.options;
    const dt =
      (this.isAdaptive && this.proposal) ||
      (this.given ?? this.size?.next(this.time, end / LEAST_STEPS) ?? end / LEAST_STEPS);
    if (dt === NEVER)
      throw new FluxfoldError("nothing in the equations limits the step; give dt or end", { path: ["time"] });
    if (!(this.time + dt > this.time) || (end / dt > 1e13 && end !== NEVER)) {
      throw new FluxfoldError(
        `at t = ${short(this.time)} the step has fallen to dt = ${short(dt)}, with which the run would never end; the solution may be blowing up`,
      );
    }
    return dt;
  }

  /** One step, which ends at `stop` if it can reach it. */
  step(stop: number): void {
    const { system, stepper, time } = this;
    const remaining = Math.min(stop, this.options.end ?? NEVER) - time;
    const first = this.nextStep();
    for (let wanted = first, halvings = 0; ; ) {
      const arrives = remaining <= wanted * (1 + 1e-9);
      const dt = remaining < wanted * (1 - 1e-9) ? remaining : wanted;
      system.overlooksZeroFields = dt <= STARTING_STEP * (this.options.end ?? time + first);
      try {
        const result = stepper.step(system, system.current, time, dt);
        if ("error" in result) {
          const excess = result.error / (this.options.tolerance ?? DEFAULT_TOLERANCE);
          const proposal = dt * Math.min(4, Math.max(0.2, 0.9 * excess ** (-1 / stepper.order)));
          this.proposal = Math.min(
            excess <= 1 && dt < wanted ? Math.max(proposal, wanted) : proposal,
            (this.options.end ?? NEVER) / 10,
          );
          if (excess > 1) {
            wanted = this.nextStep();
            continue;
          }
        }
        system.accept("state" in result ? result.state : result);
      } catch (error) {
        if (!(error instanceof Breakdown)) throw error;
        const mayRetry = this.isAdaptive || (error.lostPositivity && this.given === undefined);
        if (!mayRetry || ++halvings > MOST_HALVINGS) throw this.explain(error.state, dt);
        wanted = dt / 2;
        continue;
      }
      this.ledger.post(system.current.account);
      this.steps++;
      if (arrives) this.clock.state.set([Math.min(stop, this.options.end ?? NEVER), 0]);
      else this.clock.add(0, dt);
      return;
    }
  }

  /** Says which field broke down, when and where, and which step would have been stable. */
  private explain(state: Register, dt: number): FluxfoldError {
    const { system, time, steps } = this;
    const fields = system.read(state).map((data, f) => {
      const isWild = (cell: number): boolean => !(data.magnitude(cell) < 1e300);
      return [`${system.dynamics.balances[f].field.name} stopped being finite`, data.findAnywhere(isWild)];
    });
    const positives = system
      .positives(state)
      .map(([name, data]) => [
        `${name} stopped being positive`,
        data.findAnywhere((cell) => !(data.components[0][cell] > 0)),
      ]);
    const [what, place] = [...positives, ...fields].find(([, found]) => found) ?? [
      "the fields stopped being finite",
      "an unknown place",
    ];
    const stable = this.firstStable;
    const advice =
      dt > stable && this.given
        ? `dt = ${short(dt)} is too large: up to dt = ${short(stable, 3)} is stable`
        : `dt = ${short(dt)} was within the stable limit at the start, so the equations themselves may blow up`;
    return new FluxfoldError(
      `${what} in step ${steps + 1}, at t = ${short(time + dt)}, at ${place}; ${advice}`,
      this.given && dt > stable ? { path: ["time", "dt"] } : {},
    );
  }
}
