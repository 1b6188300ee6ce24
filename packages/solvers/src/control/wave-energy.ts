// Keeps an explicit stepper from damping the waves that the fields hold.
//
// A step takes the fraction 1 - |R(i w dt)|^2 of the energy of a wave, which is (w dt)^4/12 at third order. So the fields are
// measured for the mean of w^4 over their energy, and the step is shortened until the whole run loses little.

import { type Diagnostic, short, warning } from "@fluxfold/errors";
import { type Atom, allAtomsIn, atomsIn, fieldsIn, fluxParts, isCarried } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { dot, mul, sub } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { NoConvergence } from "../newton/residual.js";
import type { RunEquation } from "../read-equation.js";
import { amplification } from "../steppers/amplification.js";
import type { State, Stepper } from "../steppers/stepper.js";
import { Breakdown } from "../stepping/breakdown.js";
import { Operand } from "../stepping/registers.js";
import { SummingSweep } from "../stepping/sweeps.js";
import type { CompiledSystem } from "../stepping/system.js";

/** The fraction of their energy that waves may lose in a run. The steps aim at half of it. */
const ALLOWED_LOSS = 0.01;
/** For this the step is shortened by no more than this factor. */
const MOST_COST = 10;
/** The waves are measured at the start, after each power of four steps, and then at this interval. */
const INTERVAL = 256;

/** Whether an atom holds an odd derivative. */
const isOdd = (atom: Atom): boolean =>
  atom.derivatives % 2 === 1 || (atom.kind === "divergence" && fluxParts(atom.flux).values.length > 0);

export class WaveEnergy {
  /** The frequency of the waves, the fraction of their energy that has been lost, and each field's largest energy so far. */
  readonly numbers: Float64Array;
  private readonly stages: readonly Operand[];
  private readonly levels: Store;
  private readonly sweep: SummingSweep;
  /** The longest step for a frequency. */
  private limit = { frequency: 0, dt: Number.POSITIVE_INFINITY };

  /** Nothing, if the stepper damps no wave, or no field can hold one. */
  static of(
    discretisation: Discretisation,
    system: CompiledSystem,
    stepper: Stepper,
    duration: number,
  ): WaveEnergy | undefined {
    const { rates, balances } = system.dynamics;
    if (stepper.implicit || stepper.partitioned || Math.hypot(...amplification(stepper, [0, 0.5])) >= 1)
      return undefined;
    // Upwinding damps by design, and a scalar by itself can oscillate only through an odd derivative.
    const candidates = rates.filter(({ value }) => !allAtomsIn(value).some(isCarried));
    const isCoupled = ({ field, value }: RunEquation): boolean =>
      field.rank > 0 ||
      [...fieldsIn(value)].some((other) => other !== field) ||
      atomsIn(value).some((atom) => atom.fields.has(field) && isOdd(atom));
    const fields = candidates.filter(isCoupled).map(({ field }) => balances.findIndex((own) => own.field === field));
    return fields.length > 0 ? new WaveEnergy(discretisation, system, stepper, duration, fields) : undefined;
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly stepper: Stepper,
    private readonly duration: number,
    /** The numbers of the fields that may oscillate. */
    private readonly fields: readonly number[],
  ) {
    const { lowering } = discretisation;
    const { balances } = system.dynamics;
    this.numbers = new Float64Array(2 + fields.length);
    this.stages = [0, 1, 2, 3].map(() => new Operand(discretisation, balances));
    this.levels = new Store(balances.length);
    const sums = fields.flatMap((f) => {
      const values = this.stages.map((stage) => stage.values[f]);
      const differences = (list: readonly Tensor[]): Tensor[] =>
        list.slice(1).map((value, n) => tensors.sub(value, list[n]));
      const [first] = differences(values);
      const [second] = differences(differences(values));
      const [third] = differences(differences(differences(values)));
      const wave = tensors.map(values[0], (entry) => sub(entry, this.levels.at(f)));
      const pairs = [
        [wave, wave],
        [first, first],
        [second, second],
        [third, third],
        [first, third],
      ];
      return pairs.map(([a, b]) => mul(lowering.geometry.volume, dot(a.components, b.components)));
    });
    this.sweep = new SummingSweep(lowering, [], [], sums);
  }

  forget(): void {
    this.numbers.fill(0);
  }

  /** The fraction of a wave's energy that a step of this phase takes. */
  private loss(phase: number): number {
    return Math.max(1 - Math.hypot(...amplification(this.stepper, [0, phase])) ** 2, 0);
  }

  /**
   * Three Euler steps, whose differences are dt^n times the derivatives of the fields in time. They count as no stages. Says
   * whether they could be taken.
   */
  private takeStages(time: number, dt: number): boolean {
    const { system } = this;
    const { stages, fallbacks } = system;
    try {
      let state: State = system.current;
      this.stages[0].bind(state);
      for (const [n, stage] of this.stages.slice(1).entries()) {
        state = system.advance(system.spare(n), state, time + n * dt, dt);
        stage.bind(state);
      }
      return true;
    } catch (error) {
      if (!(error instanceof Breakdown || error instanceof NoConvergence)) throw error;
      system.solved.retreat();
      return false;
    } finally {
      system.settle(system.current, time);
      system.stages = stages;
      system.fallbacks = fallbacks;
    }
  }

  /**
   * The mean of w^4 is |u''|^2/|u|^2, which is too high while a field is still rising. It is also about |u'''|^2/|u'|^2, which
   * weighs short waves too much. So the lesser counts. A field oscillates, and does not just decay, if u' . u''' is negative.
   */
  private measure(time: number, dt: number): void {
    const { discretisation, system, numbers } = this;
    if (!this.takeStages(time, dt)) return;
    discretisation.runner.machine.view(this.levels).set(system.tolerances.levels);
    const sums = this.sweep.run(discretisation.runner);
    const peaks = numbers.slice(2);
    const phases = this.fields.map((_, n) => {
      const [energy, first, second, third, turning] = sums.subarray(5 * n);
      numbers[2 + n] = Math.max(numbers[2 + n], energy);
      // A field that starts at a crest swings to twice its amplitude from its first mean.
      const ofValues = (4 * second) / numbers[2 + n];
      return turning < 0 ? Math.min(ofValues >= 0 ? ofValues : Number.POSITIVE_INFINITY, third / first) ** 0.25 : 0;
    });
    numbers[0] = Math.max(...phases) / dt;
    // Where a source has fed all the fields, what they lost while they were small is a lesser fraction of their energy now.
    numbers[1] *= Math.max(...peaks.map((peak, n) => peak / numbers[2 + n] || 0));
  }

  /** The step to take in place of `dt`, which all other rules allow. */
  shorten(dt: number, step: number, time: number): number {
    if (step % INTERVAL === 0 || (step < INTERVAL && Number.isInteger(Math.log2(step) / 2))) this.measure(time, dt);
    const [frequency] = this.numbers;
    if (frequency !== this.limit.frequency) {
      // The loss of the run grows at least as the cube of the step, so this comes down on the step that meets it.
      let longest = 1 / frequency;
      for (let n = 0; n < 8 && frequency > 0; n++)
        longest *= (ALLOWED_LOSS / 2 / ((this.duration / longest) * this.loss(frequency * longest))) ** (1 / 4);
      this.limit = { frequency, dt: Math.min(longest, 1 / frequency) };
    }
    return Math.max(Math.min(dt, this.limit.dt || dt), dt / MOST_COST);
  }

  /** Enters a step that was taken, and warns when the loss passes what is allowed. */
  note(dt: number, time: number): Diagnostic[] {
    const { numbers, stepper } = this;
    const [frequency, lost] = numbers;
    if (frequency > 0) numbers[1] += this.loss(frequency * dt);
    if (lost > ALLOWED_LOSS || numbers[1] <= ALLOWED_LOSS) return [];
    const cause = `by t = ${short(time)}, ${stepper.name} has damped the waves by about 1% of their energy, even with steps a tenth as long as the stable ones`;
    const cure = "use leapfrog or crank-nicolson, which keep it, or give a shorter dt";
    return [warning("damped-waves", `${cause}; ${cure}`)];
  }
}
