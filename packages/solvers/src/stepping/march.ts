import { Diagnostics, FluxfoldError, short, warning } from "@fluxfold/errors";
import { hasOperator } from "@fluxfold/forms";
import { Accumulator } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import { amplifiedWaves } from "../control/amplified-waves.js";
import { CflBound } from "../control/cfl-bound.js";
import { Controller, Standstill, type Step } from "../control/controller.js";
import { Signal } from "../control/signal.js";
import type { Discretisation } from "../discretisation.js";
import type { Ledger } from "../ledger.js";
import type { Until } from "../measures/until.js";
import { GrowthGuard } from "../monitors/growth-guard.js";
import { type Monitor, Monitors } from "../monitors/monitors.js";
import { watchMonitors } from "../monitors/watches.js";
import type { TimeOptions } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { Breakdown, faultOf } from "./breakdown.js";
import type { Register } from "./registers.js";
import type { CompiledSystem } from "./system.js";

const { POSITIVE_INFINITY: NEVER } = Number;

/** Keeps the clock, the ledger and the checks of a run, as its controller takes the steps. */
export class March {
  steps = 0;
  /** The time, summed with compensation so that many equal steps end where they should. */
  readonly clock = new Accumulator(1);
  readonly warnings = new Diagnostics();
  readonly controller: Controller;
  /** Everything that a step will run. */
  readonly plans: readonly Plan[];
  private readonly start: number;
  /** The length of the run, if it has an end. */
  private readonly duration: number;
  /** The bounds for all terms, where the controller has only the explicit ones. */
  private wholeBound?: CflBound;
  private readonly guard?: GrowthGuard;
  private readonly monitors: Monitors;
  /** The stable step for the initial state. A state that has begun to blow up would give a useless one. */
  private firstStable = NEVER;
  /** Whether the test that ends the run holds. */
  private hasArrived = false;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly ledger: Ledger,
    private readonly stepper: Stepper,
    private readonly options: TimeOptions,
    demands: Monitor,
    readonly until?: Until,
  ) {
    const { start = 0, end = NEVER } = options;
    const { balances, rates } = system.dynamics;
    this.start = start;
    this.duration = end - start;
    this.clock.add(0, start);
    if (balances.length > rates.length || rates.some(({ value }) => hasOperator(value))) {
      this.guard = new GrowthGuard(discretisation, system, (time) => this.localRate(time));
    }
    this.monitors = new Monitors([
      ...watchMonitors(discretisation, system),
      ...(this.guard ? [this.guard] : []),
      demands,
    ]);
    this.controller = new Controller(discretisation, system, stepper, options, this);
    this.plans = [...this.controller.plans, ...this.monitors.plans, ...(until ? [until.readout.plan] : [])];
  }

  get isImplicit(): boolean {
    return this.stepper.implicit !== undefined;
  }

  get time(): number {
    return this.clock.total(0);
  }

  timeAfter(dt: number): number {
    const later = new Accumulator(1);
    later.state.set(this.clock.state);
    later.add(0, dt);
    return later.total(0);
  }

  get isFinished(): boolean {
    const { end, steps = 0 } = this.options;
    return this.hasArrived || (end === undefined ? this.steps >= steps : this.time >= end);
  }

  /** Looks whether the test that ends the run holds for a state that has come from outside. */
  lookForEnd(): void {
    this.hasArrived = this.until?.holds(this.time) ?? false;
  }

  /** Forgets what it has seen of the fields, which have been changed from outside. */
  forget(): void {
    this.controller.forget();
    this.monitors.forget();
    this.lookForEnd();
  }

  /** Goes back to the start. */
  rewind(): void {
    this.steps = 0;
    this.controller.dampedUntil = 0;
    this.clock.state.set([this.start, 0]);
    this.forget();
    this.warnings.clear();

    this.survey();
  }

  /** The fraction of the run that is done. */
  get progress(): number {
    const { end, steps = 1 } = this.options;
    if (this.isFinished) return 1;
    return end === undefined ? this.steps / steps : (this.time - this.start) / this.duration;
  }

  private localRate(time: number): number {
    const { discretisation, system, stepper } = this;
    this.wholeBound ??= stepper.implicit
      ? new CflBound(discretisation, system, 1, undefined, system.dynamics.balances)
      : this.controller.cfl;
    return this.wholeBound?.rates(time).local ?? 0;
  }

  /** Refuses a run that will go beyond a record. One whose end is not known yet is checked step by step. */
  private checkRecords(): void {
    const { start, options, controller } = this;
    const { steps = 0, end = start + steps * (controller.isAutomatic ? 0 : (controller.given ?? 0)) } = options;
    for (const timeline of this.discretisation.lowering.sampler.timelines)
      for (const time of end > start ? new Signal(timeline.clock, start, end).extremes : [start]) timeline.check(time);
  }

  /** Checks the initial state, warns of steps that do not suit it, and returns the number of steps to expect. */
  survey(): number {
    const { discretisation, system, stepper, controller, time } = this;
    const { cfl, given, isAutomatic } = controller;
    if (this.isFinished) return 0;
    this.checkRecords();
    const dt = this.explaining(() => controller.nextStep());
    const steps = this.options.steps ?? this.duration / dt;
    this.monitors.expect(steps);
    if (cfl && !isAutomatic) this.firstStable = cfl.stable(time);
    // The automatic step keeps a margin, which a given one may use up.
    if (given && given > 1.18 * this.firstStable)
      this.warnings.add(
        warning("unstable-step", `dt = ${short(given)} may be unstable; up to ${short(this.firstStable, 3)} is safe`),
      );
    else if (!controller.isAdaptive)
      this.warnings.add(...amplifiedWaves(discretisation, system, stepper, { time, dt, steps }));
    if (isAutomatic && controller.forcing?.isTooRich)
      this.warnings.add(
        warning("fast-switching", "a formula of t switches too often for the automatic step to follow; give dt"),
      );
    return steps;
  }

  /** One step, which ends at `stop` if it can reach it. */
  step(stop: number): void {
    if (this.steps === 0) this.monitors.start(this.time);
    const { controller, until, time } = this;
    const step = this.explaining(() => controller.step(Math.min(stop, this.options.end ?? NEVER)));
    const dt = this.explaining(() =>
      until?.within(time, step.dt, this.steps === 0, (length) => controller.retake(length)),
    );
    this.hasArrived = dt !== undefined;
    this.finish(dt !== undefined && dt < step.dt ? { dt } : step);
    if (until && this.isFinished && !this.hasArrived)
      this.warnings.add(
        warning(
          "never-held",
          `the run has reached its end at t = ${short(this.time)}, and the test of until has not held`,
        ),
      );
  }

  private finish({ dt, arrival }: Step): void {
    const { account } = this.system.current;
    this.discretisation.runner.machine.afterwards(() => this.ledger.post(account));
    this.steps++;
    if (arrival === undefined) this.clock.add(0, dt);
    else this.clock.state.set([arrival, 0]);
    this.discretisation.checkRecords(this.time);
    this.system.current.time = this.time;
    this.system.settle(this.system.current, this.time);

    const { end, steps = 0 } = this.options;
    const left = this.hasArrived ? 0 : end === undefined ? steps - this.steps : (end - this.time) / dt;
    this.warnings.add(
      ...this.monitors.check(this.steps, this.time, left),
      ...(this.controller.waves?.note(dt, this.time) ?? []),
    );
  }

  /** Runs an action of the controller, and says why if that finds no step. */
  private explaining<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Standstill)) throw error;
      const { dt, failure } = error;
      if (failure instanceof Breakdown) throw this.explain(failure.state, dt);
      const blowUp = this.zigzag() ?? this.fastestField();
      const cure = this.controller.isAutomatic ? blowUp : "use a smaller dt, or leave dt out";
      if (failure) throw failure.amended(`in the step from t = ${short(this.time)}, ${failure.reason}; ${cure}`);
      const cause = `at t = ${short(this.time)} the step has fallen to dt = ${short(dt)}, with which the run would never end`;
      const stiff = this.stepper.implicit ? "" : "; if it is only stiff, use the stepper esdirk4";
      throw new FluxfoldError(`${cause}; ${cure}${stiff}`, {}, "breakdown");
    }
  }

  /** Names the field that changes fastest for its size, and the place. */
  private fastestField(): string {
    const { system, time } = this;
    const values = system.read(system.current);
    const rates = system.probe(system.current, time, "as they are");
    const speeds = rates.map((rate, f) => rate.largest() / values[f].largest() || 0);
    const f = speeds.indexOf(Math.max(...speeds));
    const most = rates[f].largest();
    const place = rates[f].findAnywhere((cell) => !(rates[f].magnitude(cell) < most));
    const { name } = system.dynamics.balances[f].field;
    const size = values[f].largest();
    const state = `${name} has reached ${short(size, 3)}, and changes fastest at ${place}`;
    const hasFallen = !(size > system.tolerances.sizes[f] / 2);
    return hasFallen
      ? `${state}; if that is as good as zero, give time.atol`
      : `the solution may be blowing up: ${state}`;
  }

  /** Says so if a field of the current state is a zigzag. */
  private zigzag(): string | undefined {
    const descriptions = this.system.dynamics.balances.map(
      (_, f) => this.steps > 0 && this.guard?.describe(f, this.time),
    );
    return descriptions.find(Boolean) || undefined;
  }

  /** Says which field broke down, when and where, and which step would have been stable. */
  private explain(state: Register, dt: number): FluxfoldError {
    const { system, time, steps } = this;
    const fields = system.read(state).map((data, f) => [system.dynamics.balances[f].field.name, data] as const);
    const { what, place } = faultOf(system.positives(state), fields);
    const stable = this.firstStable;
    const advice =
      dt > stable && this.controller.given
        ? `dt = ${short(dt)} is too large: up to dt = ${short(stable, 3)} is stable`
        : `dt = ${short(dt)} was within the stable limit at the start, so the equations themselves may blow up`;
    return new FluxfoldError(
      `${what} in step ${steps + 1}, at t = ${short(time + dt)}, at ${place}; ${[advice, this.zigzag()].filter(Boolean).join("; ")}`,
      this.controller.given && dt > stable ? { path: ["time", "dt"] } : {},
      "breakdown",
    );
  }
}
