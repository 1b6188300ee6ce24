// Chooses each step of a run by three rules: the CFL bound, an estimate of the error, and events.

import { FluxfoldError } from "@fluxfold/errors";
import { hasParameter, waveTerms } from "@fluxfold/forms";
import type { Plan, Span } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import { ChartWatch } from "../moving/chart-watch.js";
import { NoConvergence } from "../newton/residual.js";
import type { TimeOptions } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { boundedStep } from "../stepping/bounded-step.js";
import { Breakdown } from "../stepping/breakdown.js";
import type { Register } from "../stepping/registers.js";
import type { CompiledSystem } from "../stepping/system.js";
import { BoundCheck } from "./bound-check.js";
import { CflBound } from "./cfl-bound.js";
import { type Estimate, embeddedEstimate, noEstimate, ownEstimate, stepDoubling, type Trial } from "./estimates.js";
import { allowedPhase, ExplicitEstimate, explicitTolerance } from "./explicit-estimate.js";
import { FieldEvents } from "./field-events.js";
import { Forcing } from "./forcing.js";
import { Reactions } from "./reactions.js";
import { Regrowth } from "./regrowth.js";
import { DAMPED_STEPS, rings } from "./ringing.js";
import { measureRoundOff } from "./round-off.js";
import { setTolerances } from "./tolerance-options.js";
import { WaveEnergy } from "./wave-energy.js";

/** However slowly the fields seem to change, a run has so many automatic steps. */
const LEAST_STEPS = 100;
const LEAST_CARRIED_STEPS = 20;
/** Without an end, formulas of t are scanned over at least this many steps, so a short run starts as a longer one would. */
const LEAST_SCANNED_STEPS = 1000;
/** The next step aims this far below the tolerance, and differs from the last by no more than these factors. */
const SAFETY = 0.9;
const MOST_GROWTH = 4;
const MOST_SHRINKING = 0.2;
/** The CFL bound may fall by this factor within a step, as when a shock forms. */
const STIFFENING = 3;
/** With steps of less than this fraction of it, a run would never end. */
const NEGLIGIBLE = 1e-13;
/** An event is found to within this fraction of its time. */
const EVENT_RESOLUTION = 1e-11;
/** A step is tried at most so many times. That shortens it by some 20 decades. */
const MOST_ATTEMPTS = 32;

const { POSITIVE_INFINITY: NEVER } = Number;

/** Where a run stands. */
interface Clock {
  readonly steps: number;
  readonly time: number;
  /** What it will show after a step. */
  timeAfter(dt: number): number;
}

/** A step, and the time at which it arrives at a stop or a switch, if it does. */
export interface Step {
  readonly dt: number;
  readonly arrival?: number;
}

/** No step can be taken. `failure` is what the last attempt of the length `dt` ended in, unless its error was just too large. */
export class Standstill extends Error {
  constructor(
    readonly dt: number,
    readonly failure?: Breakdown | NoConvergence,
  ) {
    super();
  }
}

export class Controller {
  /** The longest step that the last one's error allows; 0 until there is one. */
  proposal = 0;
  /** The step from which on none is damped. */
  dampedUntil = 0;
  /** Everything that a step will run. */
  readonly plans: Plan[] = [];
  /** The step that the user gave. */
  readonly given?: number;
  /** The bound for the explicit terms, if there are any. */
  readonly cfl?: CflBound;
  /** Whether the stepper's own estimate judges its stability too. A given step is then only the first. */
  readonly isAdaptive: boolean;
  readonly waves?: WaveEnergy;
  forcing?: Forcing;
  private readonly duration: number;
  private readonly boundCheck: BoundCheck;
  private readonly chartWatch?: ChartWatch;
  private readonly regrowth: Regrowth;
  private readonly estimate: Estimate;
  private readonly reactions?: Reactions;
  private readonly events?: FieldEvents;
  private readonly usualStep: Stepper["step"];
  private readonly dampedStep?: Stepper["step"];
  /** The state from which the last step started. */
  private previous?: Register;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly stepper: Stepper,
    private readonly options: TimeOptions,
    private readonly clock: Clock,
  ) {
    const { start = 0, end = NEVER, steps, dt } = options;
    const { explicit, rates } = system.dynamics;
    this.duration = end - start;
    this.given = dt ?? (end > start && end !== NEVER && steps ? this.duration / steps : undefined);
    this.usualStep = boundedStep(discretisation, system, stepper);
    // Damping would take the energy of true waves.
    if (stepper.dampedStep && waveTerms(discretisation.lowering.forms.reader.atoms, rates).length === 0)
      this.dampedStep = stepper.dampedStep;
    this.isAdaptive = this.rehearse();
    system.isAutomatic = this.isAutomatic;
    const { grid } = discretisation;
    this.chartWatch = grid.motion && new ChartWatch(discretisation, grid.motion, end);
    this.plans.push(...(this.chartWatch?.plans ?? []));
    this.regrowth = new Regrowth(system);
    this.boundCheck = new BoundCheck(discretisation, system);
    if (explicit.length > 0) this.cfl = new CflBound(discretisation, system, stepper.stableRadius, this.checkedBound);
    if (this.isAutomatic && system.stores.length > 0) {
      this.reactions = new Reactions(discretisation, system);
      this.events = FieldEvents.of(
        discretisation,
        system,
        this.reactions,
        this.isAdaptive || stepper.implicit !== undefined,
      );
      if (!this.isAdaptive && end !== NEVER) this.waves = WaveEnergy.of(discretisation, system, stepper, this.duration);
      this.plans.push(...this.reactions.plans, ...[this.cfl, this.events].flatMap((part) => part?.plan ?? []));
    }
    this.estimate = this.chooseEstimate();
    this.plans.push(...this.estimate.plans);
    setTolerances(system, options, this.isAutomatic ? this.estimate.usualTolerance : undefined);
    if (end > start && steps !== 0) this.forcing = this.scanned();
  }

  /** Whether the steps are the controller's own choice. */
  get isAutomatic(): boolean {
    return this.given === undefined || this.isAdaptive;
  }

  /** The lists of numbers that its choices depend on, by name. What is set in them is set in the run. */
  get lists(): Record<string, Float64Array> {
    const { levels, sizes, spreads, foreseen, foreseenAt, roundOff } = this.system.tolerances;
    const waves = this.waves?.numbers ?? new Float64Array(0);
    return {
      levels,
      sizes,
      spreads,
      foreseen,
      foreseenAt,
      roundOff,
      switching: this.events?.numbers ?? new Float64Array(2),
      bound: this.boundCheck.numbers,
      waves,
    };
  }

  /** Collects the plans of a step without taking it, and says whether the stepper returns its own error. */
  private rehearse(): boolean {
    const { system } = this;
    system.rehearsal = this.plans;
    this.dampedStep?.(system, system.current, 0, 1);
    const isAdaptive = "error" in this.usualStep(system, system.current, 0, 1);
    system.rehearsal = undefined;
    system.accept(system.current);
    return isAdaptive;
  }

  private chooseEstimate(): Estimate {
    const { discretisation, system, stepper, reactions, cfl } = this;
    if (this.isAdaptive) return ownEstimate(system, stepper);
    if (reactions && stepper.embedded) return embeddedEstimate(system, stepper.embedded);
    if (reactions && stepper.implicit) return stepDoubling(system, stepper);
    return reactions && cfl && ExplicitEstimate.isNeeded(reactions, system)
      ? new ExplicitEstimate(discretisation, system, stepper.order, reactions, cfl)
      : noEstimate(system, explicitTolerance(stepper.order));
  }

  private readonly checkedBound = (bound: number, time: number): number => {
    const steps = this.duration === NEVER ? 0 : (this.duration * bound) / this.stepper.stableRadius;
    return this.isAutomatic ? this.boundCheck.radius(bound, steps, this.clock.steps, time) : bound;
  };

  /** The radians of an oscillation that a step may cover. */
  private get phase(): number {
    const { stepper, system, chartWatch, options } = this;
    // A constraint follows its data by differences of second order, whatever the stepper. So do the volumes of a chart that moves.
    const order = system.solved.hasConstraints || chartWatch ? Math.min(stepper.order, 2) : stepper.order;
    return Math.min(4 * allowedPhase(order, Math.min(options.tolerance ?? 1, explicitTolerance(order))), 0.5);
  }

  /** The formulas of t, scanned with the present parameters, if the steps must follow them. */
  private scanned(): Forcing | undefined {
    const { discretisation } = this;
    const { start = 0, end, steps = 0 } = this.options;
    const { sampler, tables } = discretisation.lowering;
    if (sampler.timed.size + sampler.timelines.size === 0 || !(this.isAutomatic || this.dampedStep)) return undefined;
    const last = end ?? start + 2 * Math.max(steps, LEAST_SCANNED_STEPS) * (this.given ?? this.stableStep(NEVER));
    return last === NEVER
      ? undefined
      : new Forcing(
          discretisation.grid,
          tables.valued([...sampler.timed]),
          [...sampler.timelines],
          start,
          last,
          this.phase,
        );
  }

  /** Forgets what it has seen of the fields, which have been changed from outside. */
  forget(): void {
    this.proposal = 0;
    this.boundCheck.forget();
    this.waves?.forget();
    this.events?.numbers.fill(0);
    if ([...this.discretisation.lowering.sampler.timed].some(hasParameter)) this.forcing = this.scanned();
  }

  /** The longest automatic step. A stepper that keeps bounds over two Euler steps takes half as many. */
  private get longest(): number {
    const { keepsBounds, stableRadius } = this.stepper;
    return this.duration / (this.estimate.leastSteps ?? LEAST_STEPS / (keepsBounds && stableRadius > 2 ? 2 : 1));
  }

  /**
   * The same where fields are only carried. Their error in space is so small that a fixed number of steps would keep a finer
   * grid from gaining. So the step is the geometric mean of that one and the stable one, and its error is of second order.
   */
  private longestCarried(): number {
    const stable = this.cfl?.stable(this.clock.time) ?? NEVER;
    const mean = Math.max(Math.sqrt(stable * this.longest), this.longest);
    return Math.min(mean, this.duration / LEAST_CARRIED_STEPS);
  }

  private stableStep(longest: number): number {
    const { cfl } = this;
    const stable = Math.min(cfl?.stable(this.clock.time) ?? NEVER, longest);
    const dt = stable === NEVER ? (this.chartWatch?.longest(this.clock.time, stable, this.phase) ?? stable) : stable;
    // A flow may be still at the start of a run that has no end.
    return dt === NEVER && cfl?.plan.usesTime ? cfl.upTo(1, (length) => this.clock.time + length) : dt;
  }

  /** The step that the CFL bound and the last error allow. */
  nextStep(): number {
    const { proposal, duration } = this;
    if (this.isAdaptive && proposal) return Math.min(proposal, this.longest);
    if (this.given !== undefined) return this.given;
    const longest = this.discretisation.lowering.scheme.isCorrected ? this.longestCarried() : this.longest;
    const dt = this.stableStep(Math.min(proposal || NEVER, longest));
    if (dt === NEVER)
      throw new FluxfoldError("nothing in the equations limits the step; give dt or end", { path: ["time"] });
    // An error may hold the step back for a moment, but a bound holds it back for good.
    if (!(dt > NEGLIGIBLE * duration || dt === proposal || duration === NEVER)) throw new Standstill(dt);
    return dt;
  }

  /** A linear implicit stage factorises anew for each step size, so its automatic steps are few: a power of two apart. */
  private rounded(dt: number): number {
    if (!this.system.hasLinearStages || !this.isAutomatic || this.duration === NEVER) return dt;
    const { longest } = this;
    return longest * 2 ** Math.floor(Math.log2(dt / longest) + 1e-9);
  }

  /** The next step towards `stop`, or towards a switch of a formula of t on the way. */
  private plan(wanted: number, stop: number): Step {
    const { forcing, system } = this;
    const { time } = this.clock;
    const margin = 1e-12 * (Math.abs(time) + wanted);
    const follows = forcing && this.isAutomatic;
    const [ahead] = follows
      ? forcing.switchesIn(time + margin, Math.min(stop, time + wanted * (1 + 1e-9)) + margin)
      : [];
    const goal = ahead && ahead.after < stop - margin ? ahead.after : stop;
    const remaining = goal - time;
    const reach = Math.min(wanted, remaining);
    const gentle = (this.isAutomatic && this.chartWatch?.longest(time, reach, this.phase)) || reach;
    const resolved = follows ? forcing.longest(time, gentle) : gentle;
    const isBound = this.isAutomatic && !this.isAdaptive;
    const stable =
      (isBound && this.cfl?.upTo(resolved, (dt) => Math.min(this.clock.timeAfter(dt), ahead?.before ?? NEVER))) ||
      resolved;
    const dt = this.rounded(stable < reach ? stable : wanted);

    const arrives = remaining <= dt * (1 + 1e-9);
    const behind = follows ? forcing.switchesIn(time - margin, time + margin).at(-1) : undefined;
    system.span = [behind?.after ?? -NEVER, arrives && ahead ? ahead.before : NEVER];
    return { dt: remaining < dt * (1 - 1e-9) ? remaining : dt, arrival: arrives ? goal : undefined };
  }

  /**
   * The time in which the defects of constraints decay: a step, but not one that is cut short to arrive somewhere. Nor does it
   * follow a step that a tolerance shortens, since the defect would then decay by as much in any step, and the error never fall.
   */
  private relaxationTime({ dt, arrival }: Step, wanted: number): number {
    const { discretisation, cfl, system, stepper } = this;
    const whole = arrival === undefined ? dt : Math.min(wanted, discretisation.relaxation || wanted);
    const hasFloor = (this.isAdaptive || stepper.embedded) && this.isAutomatic && system.solved.hasConstraints && cfl;
    return Math.max(whole, dt, hasFloor ? Math.min(cfl.stable(this.clock.time), this.duration / LEAST_STEPS) : 0);
  }

  /** The stepper's usual step, or its damped one. */
  private methodFor(dt: number): Stepper["step"] {
    const { dampedStep, usualStep, system } = this;
    const { steps, time } = this.clock;
    if (!dampedStep) return usualStep;
    const margin = 1e-9 * dt;
    const isSudden =
      steps === 0 || this.forcing?.switchesIn(time - margin, time + dt - margin).some(({ jumps }) => jumps);
    if (isSudden && rings(system, usualStep, dampedStep, time, dt)) this.dampedUntil = steps + DAMPED_STEPS;
    return steps < this.dampedUntil ? dampedStep : usualStep;
  }

  private spanOf({ dt, arrival }: Step): Span {
    const { clock } = this;
    return { from: clock.time, to: arrival ?? clock.timeAfter(dt), length: dt };
  }

  private trial(step: Step): Trial {
    const { dt } = step;
    const span = this.spanOf(step);
    return this.system.during(span, () => {
      this.chartWatch?.checkVolumes(span);
      return this.estimate.attempt(this.methodFor(dt), this.clock.time, dt);
    });
  }

  /** Tries a step, and returns the factor by which it could have been longer. Below 1, it has been taken back. */
  private attempt(step: Step): Omit<Trial, "previous"> & { isStable: boolean } {
    const { system, cfl, events } = this;
    const { dt } = step;
    const { time } = this.clock;
    this.reactions?.begin(time, dt);
    events?.begin(this.clock.steps);
    const { previous, stepRatio: accurate, readings } = this.trial(step);
    this.previous = previous;
    if (!this.isAutomatic) return { stepRatio: NEVER, readings, isStable: true };

    const verdict = events?.judge(previous, this.clock.steps, time + dt / 2);
    const eventful = verdict && dt > EVENT_RESOLUTION * Math.abs(time) ? verdict.stepRatio : NEVER;
    const checksBound = cfl?.changesWithState && !(this.isAdaptive && accurate >= 1);
    const stable = checksBound ? cfl.stable(time + dt) / dt : NEVER;
    const isStable = STIFFENING * stable >= 1;
    const stepRatio = Math.min(accurate, eventful < 1 ? eventful : NEVER, isStable ? NEVER : stable);
    if (stepRatio >= 1) {
      system.tolerances.note(readings, time + dt);
      if (verdict?.hasTurned) events?.noteTurn();
      this.discretisation.warnings.add(...this.regrowth.note(readings, time + dt));
    } else {
      if (isStable) system.tolerances.foresee(readings, time + dt);
      system.accept(previous);
    }
    return { stepRatio, readings, isStable };
  }

  /** Sets the length of the next step, after one that was taken, and that may have been cut short of one that was `wanted`. */
  private propose(dt: number, stepRatio: number, wanted: number, wasRepeated: boolean): void {
    const allowed = SAFETY * stepRatio * dt;
    // An allowed step that is falling is expected to fall further (Gustafsson 1994).
    const trend = Math.min(Math.max(allowed / this.proposal, 1 / 2), 1);
    const next = Math.min(trend * allowed, wasRepeated ? dt : MOST_GROWTH * dt);
    const isFree = stepRatio === NEVER && !wasRepeated && !this.isAdaptive && !this.stepper.implicit;
    // A step that was cut short says little about a longer one.
    this.proposal = isFree ? 0 : allowed > dt ? Math.max(next, wanted) : next;
  }

  /** Takes the last step again, with a shorter length. The clock must not have moved on. */
  retake(dt: number): void {
    const { discretisation, system, reactions } = this;
    const { steps, time } = this.clock;
    system.accept(this.previous as Register);
    discretisation.drawNoise(steps, time, dt);
    system.begin(time);
    reactions?.begin(time, dt);
    this.previous = this.trial({ dt }).previous;
  }

  /** Takes one step, which ends at `stop` if it can reach it. */
  step(stop: number): Step {
    const { discretisation, system } = this;
    const { steps, time } = this.clock;
    let wanted = this.nextStep();
    if (this.waves) {
      system.solved.relaxIn(discretisation.relaxation || wanted);
      this.plan(wanted, stop);
      wanted = this.waves.shorten(wanted, steps, time);
    }
    let failure: Standstill["failure"];
    for (let attempts = 1, refusals = 0; attempts <= MOST_ATTEMPTS && time + wanted > time; attempts++) {
      const step = this.plan(wanted, stop);
      const { dt } = step;
      this.chartWatch?.check(time, dt);
      if (!this.isAutomatic) this.chartWatch?.checkGiven(time, dt);
      system.solved.relaxIn(this.relaxationTime(step, wanted));
      discretisation.drawNoise(steps, time, dt);
      system.begin(time);
      const start = system.current;
      try {
        const { stepRatio, readings, isStable } = this.attempt(step);
        if (stepRatio >= 1) {
          this.propose(dt, stepRatio, dt < wanted ? wanted : 0, attempts > 1);
          return step;
        }
        failure = undefined;
        wanted = dt * (Math.max(SAFETY * stepRatio, MOST_SHRINKING) || MOST_SHRINKING);
        // A shorter step cures a true error. If one is not enough, the error may be round-off.
        if (isStable && readings.length > 0 && ++refusals === 2)
          system.during(this.spanOf(step), () =>
            measureRoundOff(discretisation, system, this.usualStep, time, dt, readings),
          );
      } catch (error) {
        if (!(error instanceof Breakdown || error instanceof NoConvergence)) throw error;
        if (!this.isAutomatic) throw new Standstill(dt, error);
        if (system.current !== start) system.accept(start);
        system.solved.retreat();
        failure = error;
        wanted = MOST_SHRINKING * dt;
      }
    }
    throw new Standstill(wanted, failure);
  }
}
