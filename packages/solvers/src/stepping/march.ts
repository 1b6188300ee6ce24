import { Diagnostics, FluxfoldError, short, warning } from "@fluxfold/errors";
import { hasOperator, hasParameter, waveTerms } from "@fluxfold/forms";
import { Accumulator } from "@fluxfold/mesh";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { Ledger } from "../ledger.js";
import { GrowthGuard } from "../monitors/growth-guard.js";
import { type Monitor, Monitors } from "../monitors/monitors.js";
import { watchMonitors } from "../monitors/watches.js";
import { NoConvergence } from "../newton.js";
import type { TimeOptions } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { amplifiedWaves } from "./amplified-waves.js";
import { boundedStep } from "./bounded-step.js";
import { Breakdown, faultOf } from "./breakdown.js";
import { type Control, embeddedEstimate, explicitChecks, givenSteps, stateOf, stepDoubling } from "./control.js";
import { Forcing } from "./forcing.js";
import { allowedPhase } from "./local-error.js";
import type { Register } from "./registers.js";
import { measureNoise } from "./round-off.js";
import { StepSize } from "./step-size.js";
import type { CompiledSystem } from "./system.js";

/** However slowly the fields seem to change, an automatic step resolves the run this finely. */
const LEAST_STEPS = 100;
const LEAST_CARRIED_STEPS = 20;
/** Without an end, formulas of t are scanned over at least this many steps, so a short run starts as a longer one would. */
const LEAST_SCANNED_STEPS = 1000;
const MOST_HALVINGS = 10;
/** A field that leaves zero may have the same relative error at any step size. It is let go in a step of this fraction of the run. */
const STARTING_STEP = 1e-9;
/** The steps that are damped after a start or a jump. */
const DAMPED_STEPS = 4;
/** A first step rings if damping changes it by this fraction of what it does, and by this fraction of the fields. */
const RINGING = 0.003;
const AUDIBLE = 1e-5;

const { POSITIVE_INFINITY: NEVER } = Number;

/** Takes the steps of a run. */
export class March {
  steps = 0;
  /** The time, summed with compensation so that many equal steps end where they should. */
  readonly clock = new Accumulator(1);
  /** The longest step that the last one's error allows; 0 until there is one. */
  proposal = 0;
  /** The step from which on none is damped. */
  dampedUntil = 0;
  readonly warnings = new Diagnostics();
  /** Everything that a step will run. */
  readonly plans: Plan[] = [];
  private readonly start: number;
  /** The length of the run, if it has an end. */
  private readonly duration: number;
  private readonly given?: number;
  /** The bounds for the explicit terms, if there are any. */
  readonly size?: StepSize;
  /** The bounds for all terms, where `size` has only the explicit ones. */
  private wholeSize?: StepSize;
  private readonly control: Control;
  private readonly guard?: GrowthGuard;
  private readonly monitors: Monitors;
  private forcing?: Forcing;
  private readonly usualStep: Stepper["step"];
  private readonly dampedStep?: Stepper["step"];
  /** The stable step for the initial state. A state that has begun to blow up would give a useless one. */
  private firstStable = NEVER;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly ledger: Ledger,
    private readonly stepper: Stepper,
    private readonly options: TimeOptions,
    demands: Monitor,
  ) {
    const { start = 0, end = NEVER, steps, dt } = options;
    const { explicit, balances, rates } = system.dynamics;
    this.start = start;
    this.duration = end - start;
    this.clock.add(0, start);
    this.given = dt ?? (end > start && end !== NEVER && steps ? this.duration / steps : undefined);
    if (explicit.length > 0) this.size = new StepSize(discretisation, system, stepper.stableRadius);
    this.usualStep = boundedStep(discretisation, system, stepper);
    // Damping would take the energy of true waves.
    if (stepper.dampedStep && waveTerms(discretisation.lowering.forms.reader.atoms, rates).length === 0)
      this.dampedStep = stepper.dampedStep;
    this.control = this.chooseControl(this.rehearse());
    system.isAutomatic = this.isAutomatic;
    this.plans.push(...this.control.plans);
    if (balances.length > rates.length || rates.some(({ value }) => hasOperator(value))) {
      this.guard = new GrowthGuard(discretisation, system, (time) => this.localRate(time));
    }
    this.monitors = new Monitors([
      ...watchMonitors(discretisation, system),
      ...(this.guard ? [this.guard] : []),
      demands,
    ]);
    this.plans.push(...this.monitors.plans);
    this.forcing = this.scanned();
  }

  /** The formulas of t, scanned with the present parameters, if the steps must follow them. */
  private scanned(): Forcing | undefined {
    const { discretisation, start, stepper } = this;
    const { end, steps = 0 } = this.options;
    const { sampler, tables } = discretisation.lowering;
    if (sampler.timed.size === 0 || !(this.isAutomatic || this.dampedStep) || (this.steps === 0 && this.isFinished))
      return undefined;
    const last = end ?? start + 2 * Math.max(steps, LEAST_SCANNED_STEPS) * (this.given ?? this.stableStep(NEVER));
    // A constraint follows its data by differences of second order, whatever the stepper.
    const order = this.system.solved.hasConstraints ? Math.min(stepper.order, 2) : stepper.order;
    const phase = Math.min(4 * allowedPhase(order), 0.5);
    return last === NEVER
      ? undefined
      : new Forcing(discretisation.grid, tables.valued([...sampler.timed]), start, last, phase);
  }

  /** The longest automatic step. A stepper that keeps bounds over two Euler steps takes half as many. */
  private get longest(): number {
    const { keepsBounds, stableRadius = 0 } = this.stepper;
    return ((keepsBounds && stableRadius > 2 ? 2 : 1) * this.duration) / LEAST_STEPS;
  }

  /**
   * The same where fields are only carried. Their error in space is so small that a fixed number of steps would keep a finer
   * grid from gaining. So the step is the geometric mean of that one and the stable one, and its error is of second order.
   */
  private longestCarried(): number {
    const stable = this.size?.stable(this.time) ?? NEVER;
    const mean = Math.max(Math.sqrt(stable * this.longest), this.longest);
    return Math.min(mean, this.duration / LEAST_CARRIED_STEPS);
  }

  get isImplicit(): boolean {
    return this.stepper.implicit !== undefined;
  }

  get time(): number {
    return this.clock.total(0);
  }

  get isFinished(): boolean {
    const { end, steps = 0 } = this.options;
    return end === undefined ? this.steps >= steps : this.time >= end;
  }

  /** Forgets what it has seen of the fields, which have been changed from outside. */
  forget(): void {
    this.proposal = 0;
    this.monitors.forget();
    if ([...this.discretisation.lowering.sampler.timed].some(hasParameter)) this.forcing = this.scanned();
  }

  /** Goes back to the start. */
  rewind(): void {
    this.forget();
    this.steps = 0;
    this.dampedUntil = 0;
    this.clock.state.set([this.start, 0]);
    this.warnings.clear();

    this.survey();
  }

  /** The fraction of the run that is done. */
  get progress(): number {
    const { end, steps = 1 } = this.options;
    if (this.isFinished) return 1;
    return end === undefined ? this.steps / steps : (this.time - this.start) / this.duration;
  }

  /** Collects the plans of a step without taking it, and says whether the stepper estimates its own error. */
  private rehearse(): boolean {
    const { system } = this;
    system.rehearsal = this.plans;
    this.dampedStep?.(system, system.current, 0, 1);
    const isAdaptive = "error" in this.usualStep(system, system.current, 0, 1);
    system.rehearsal = undefined;
    system.accept(system.current);
    return isAdaptive;
  }

  private chooseControl(isAdaptive: boolean): Control {
    const { discretisation, system, stepper, size } = this;
    const { tolerance } = this.options;
    if (isAdaptive) return embeddedEstimate(system, stepper, tolerance);
    if (stepper.implicit && this.given === undefined) return stepDoubling(system, stepper, tolerance);
    if (tolerance !== undefined) {
      const takers = 'the stepper "adaptive" has, and so has an implicit one without dt';
      throw new FluxfoldError(`${stepper.name} has no tolerance; ${takers}`, { path: ["time", "tolerance"] });
    }
    return size && this.given === undefined
      ? explicitChecks(discretisation, system, stepper, size)
      : givenSteps(system);
  }

  /** Whether the steps are the march's own choice. */
  private get isAutomatic(): boolean {
    return this.given === undefined || this.control.judgesStability === true;
  }

  private localRate(time: number): number {
    const { discretisation, system, stepper } = this;
    this.wholeSize ??= stepper.implicit ? new StepSize(discretisation, system, 1, system.dynamics.balances) : this.size;
    return this.wholeSize?.rates(time).local ?? 0;
  }

  /** Checks the initial state, warns of steps that do not suit it, and returns the number of steps to expect. */
  survey(): number {
    const { discretisation, system, stepper, size, given, time } = this;
    if (this.isFinished) return 0;
    const dt = this.nextStep();
    const steps = this.options.steps ?? this.duration / dt;
    this.monitors.expect(steps);
    if (size && given && !this.isAutomatic) this.firstStable = size.stable(time);
    // The automatic step keeps a margin, which a given one may use up.
    if (given && given > 1.18 * this.firstStable)
      this.warnings.add(
        warning("unstable-step", `dt = ${short(given)} may be unstable; up to ${short(this.firstStable, 3)} is safe`),
      );
    else if (!this.control.judgesStability)
      this.warnings.add(...amplifiedWaves(discretisation, system, stepper, { time, dt, steps }));
    if (this.isAutomatic && this.forcing?.isTooRich)
      this.warnings.add(
        warning("fast-switching", "a formula of t switches too often for the automatic step to follow; give dt"),
      );
    return steps;
  }

  private stableStep(longest: number): number {
    return this.size?.next(this.time, longest) ?? longest;
  }

  private nextStep(): number {
    const { proposal, duration } = this;
    let dt: number;
    if (this.control.judgesStability && proposal) dt = Math.min(proposal, duration / 10);
    else if (this.given !== undefined) dt = this.given;
    else {
      const { isCorrected } = this.discretisation.lowering.scheme;
      dt = this.stableStep(Math.min(proposal || NEVER, isCorrected ? this.longestCarried() : this.longest));
    }
    if (dt === NEVER)
      throw new FluxfoldError("nothing in the equations limits the step; give dt or end", { path: ["time"] });
    return this.checked(dt);
  }

  private checked(dt: number): number {
    const { time, duration } = this;
    if (time + dt > time && !(duration / dt > 1e13 && duration !== NEVER)) return dt;
    const cause = `at t = ${short(time)} the step has fallen to dt = ${short(dt)}, with which the run would never end`;
    throw new FluxfoldError(`${cause}; ${this.zigzag() ?? "the solution may be blowing up"}`, {}, "breakdown");
  }

  /** An implicit stepper factorises anew for each step size, so its automatic steps are few: a power of two apart. */
  private rounded(dt: number): number {
    if (!this.stepper.implicit || !this.isAutomatic || this.duration === NEVER) return dt;
    const { longest } = this;
    return longest * 2 ** Math.floor(Math.log2(dt / longest) + 1e-9);
  }

  /** The next step towards `stop`, and the time at which it arrives there or at a switch on the way, if it does. */
  private plan(wanted: number, stop: number): { dt: number; arrival?: number } {
    const { time, forcing, system } = this;
    const margin = 1e-12 * (Math.abs(time) + wanted);
    const follows = forcing && this.isAutomatic;
    const [ahead] = follows
      ? forcing.switchesIn(time + margin, Math.min(stop, time + wanted * (1 + 1e-9)) + margin)
      : [];
    const goal = ahead && ahead.after < stop - margin ? ahead.after : stop;
    const remaining = goal - time;
    const reach = Math.min(wanted, remaining);
    const resolved = follows ? forcing.longest(time, reach) : reach;
    const dt = this.rounded(resolved < reach ? resolved : wanted);

    const arrives = remaining <= dt * (1 + 1e-9);
    const behind = follows ? forcing.switchesIn(time - margin, time + margin).at(-1) : undefined;
    system.span = [behind?.after ?? -NEVER, arrives && ahead ? ahead.before : NEVER];
    return { dt: remaining < dt * (1 - 1e-9) ? remaining : dt, arrival: arrives ? goal : undefined };
  }

  /**
   * The time in which the defects of constraints decay: a step, but not one that is cut short to arrive somewhere. Nor does it
   * follow a step that a tolerance shortens, since the defect would then decay by as much in any step, and the error never fall.
   */
  private relaxationTime(dt: number, wanted: number, arrives: boolean): number {
    const { control, discretisation, size, system, time } = this;
    const whole = arrives ? Math.min(wanted, discretisation.relaxation || wanted) : dt;
    const hasFloor = control.judgesStability && system.solved.hasConstraints && size;
    return Math.max(whole, dt, hasFloor ? Math.min(size.stable(time), this.longest) : 0);
  }

  /** One step, which ends at `stop` if it can reach it. */
  step(stop: number): void {
    const { system, time } = this;
    if (this.steps === 0) this.monitors.start(time);
    let wanted = this.nextStep();
    const span = this.duration === NEVER ? time - this.start + wanted : this.duration;
    let failures = 0;
    for (let halvings = 0; ; ) {
      const { dt, arrival } = this.plan(wanted, Math.min(stop, this.options.end ?? NEVER));
      system.scales.begin(dt, dt <= STARTING_STEP * span);
      system.solved.relaxIn(this.relaxationTime(dt, wanted, arrival !== undefined));
      this.discretisation.drawNoise(this.steps, dt);
      let stepRatio: number;
      try {
        stepRatio = this.control.attempt(this.methodFor(dt), time, dt);
      } catch (error) {
        if (!(error instanceof Breakdown || error instanceof NoConvergence)) throw error;
        // A first step has no earlier one to go by, and stiff kinetics may need it a billion times shorter.
        const most = this.steps === 0 && error instanceof NoConvergence ? 4 * MOST_HALVINGS : MOST_HALVINGS;
        if (!this.isAutomatic || ++halvings > most) {
          if (error instanceof Breakdown) throw this.explain(error.state, dt);
          const cure = this.isAutomatic ? "the solution may be blowing up" : "use a smaller dt, or leave dt out";
          throw error.amended(`in the step from t = ${short(time)}, ${error.reason}; ${cure}`);
        }
        wanted = dt / 2;
        continue;
      }
      // A step that was cut short says little about a longer one.
      const next = dt * Math.min(Math.max(0.9 * stepRatio, 0.2) || 0.2, 4);
      if (!(stepRatio >= 1)) {
        // A shorter step cures a true error. If one is not enough, the error may be round-off.
        if (++failures === 2) measureNoise(this.discretisation, system, time);
        wanted = this.checked(next);
      } else {
        this.proposal =
          stepRatio === NEVER && !this.control.judgesStability
            ? 0
            : dt < wanted && stepRatio > 1.2
              ? Math.max(next, wanted)
              : next;
        this.finishStep(dt, arrival);
        return;
      }
    }
  }

  /** After the start or a jump, the next steps are damped if that changes more than a small part of the first one. */
  private methodFor(dt: number): Stepper["step"] {
    const { dampedStep, usualStep: usual, system, time } = this;
    if (!dampedStep) return usual;
    const margin = 1e-9 * dt;
    if (this.steps === 0 || this.forcing?.switchesIn(time - margin, time + dt - margin).some(({ jumps }) => jumps)) {
      const plain = system.keep(stateOf(usual(system, system.current, time, dt)), 0);
      const damped = stateOf(dampedStep(system, system.current, time, dt));
      if (system.distance(plain, damped) > Math.max(RINGING * system.distance(plain, system.current), AUDIBLE))
        this.dampedUntil = this.steps + DAMPED_STEPS;
    }
    return this.steps < this.dampedUntil ? dampedStep : usual;
  }

  private finishStep(dt: number, arrival?: number): void {
    const { account } = this.system.current;
    this.discretisation.runner.machine.afterwards(() => this.ledger.post(account));
    this.steps++;
    if (arrival === undefined) this.clock.add(0, dt);
    else this.clock.state.set([arrival, 0]);
    this.system.settle(this.system.current, this.time);

    const { end, steps = 0 } = this.options;
    const left = end === undefined ? steps - this.steps : (end - this.time) / dt;
    this.warnings.add(...this.monitors.check(this.steps, this.time, left));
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
      dt > stable && this.given
        ? `dt = ${short(dt)} is too large: up to dt = ${short(stable, 3)} is stable`
        : `dt = ${short(dt)} was within the stable limit at the start, so the equations themselves may blow up`;
    return new FluxfoldError(
      `${what} in step ${steps + 1}, at t = ${short(time + dt)}, at ${place}; ${[advice, this.zigzag()].filter(Boolean).join("; ")}`,
      this.given && dt > stable ? { path: ["time", "dt"] } : {},
      "breakdown",
    );
  }
}
