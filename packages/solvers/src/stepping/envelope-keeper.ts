import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Output, Store } from "@fluxfold/kernels";
import type { Location } from "@fluxfold/mesh";
import { boundariesOf, type CorrectedStep, imposedValue, type Plan, type Sweep } from "@fluxfold/operators";
import { neg, sub } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";

/** A flow that changes a volume by less than this in a step is solenoidal but for the rounding of its quadrature. */
const SOLENOIDAL = 1e-12;
/** An envelope that grows without end stops here, so that kernels can still subtract from it. */
const WIDEST = 1e300;

/** Keeps the envelopes of the carried scalars so wide that they hold the present values, and those on the boundaries. */
export class EnvelopeKeeper {
  private readonly plan: Plan;
  /** For each corrected scalar, the row maxima of its source and its compression, and of their negatives. */
  private readonly drifts: readonly { readonly first: number; readonly maxima: Store; readonly plan: Plan }[];
  private readonly used: readonly (readonly [Field, number])[];
  /** For the cells and for each side: how far the values lie beyond each end of each envelope, by row. */
  private readonly excesses: Store[] = [];

  constructor(
    private readonly discretisation: Discretisation,
    corrected: ReadonlyMap<Field, CorrectedStep>,
  ) {
    const { lowering } = discretisation;
    this.drifts = [...corrected].map(([field, { source, compression }]) => {
      const maxima = lowering.geometry.rowStore(4);
      const outputs = [source, compression]
        .flatMap((value) => [value, neg(value)])
        .map((value, n): Output => ({ target: maxima.at(n), value, reduce: "max" }));
      const plan = lowering.plan([lowering.geometry.kernel({}, [], outputs)]);
      return { first: lowering.envelopes.used.get(field) as number, maxima, plan };
    });
    this.used = lowering.scheme.carrying.keepsPeaks ? [...lowering.envelopes.used] : [];
    this.plan = lowering.plan([
      ...this.measuring({}, (field) => lowering.atCells(field)),
      ...boundariesOf(lowering.geometry).flatMap((side) =>
        this.measuring(side, (field) => imposedValue(lowering, field, side)),
      ),
    ]);
  }

  private measuring(location: Location, valueOn: (field: Field) => Tensor | undefined): Sweep[] {
    const { geometry, envelopes } = this.discretisation.lowering;
    const store = geometry.rowStore(envelopes.store.components);
    const outputs = this.used.flatMap(([field, first]): Output[] => {
      const value = valueOn(field)?.components[0];
      if (!value) return [];
      const excesses = [sub(envelopes.store.at(first), value), sub(value, envelopes.store.at(first + 1))];
      return excesses.map((excess, end) => ({ target: store.at(first + end), value: excess, reduce: "max" }));
    });
    if (outputs.length === 0) return [];
    this.excesses.push(store);
    return [geometry.kernel(location, [], outputs)];
  }

  get plans(): Plan[] {
    return [this.plan, ...this.drifts.map(({ plan }) => plan)];
  }

  /** Their ends, as kernels read them. */
  get ends(): Float64Array {
    const { runner, lowering } = this.discretisation;
    return runner.machine.view(lowering.envelopes.store);
  }

  /** Empties them, since the fields have been changed from outside. */
  forget(): void {
    const { ends } = this;
    ends.set(ends.map((_, n) => (n % 2 ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY)));
  }

  /**
   * Widens them by the most that a step's sources and compression can do, by the maximum principle. The values at the centres
   * would not show that, since a rising peak mostly lies between two of them.
   */
  advance(time: number, dt: number): void {
    const { discretisation } = this;
    for (const { first, maxima, plan } of this.drifts) {
      discretisation.run(plan, time);
      const [gain, loss, ...volumes] = discretisation.runner.maxima(maxima).map((rate) => rate * dt);
      const [denser, thinner] = volumes.map((change, n) => (change > SOLENOIDAL ? Math.exp(n ? -change : change) : 1));
      const outwards = (end: number, added: number): number =>
        Math.min(Math.max(...[denser, thinner].map((factor) => factor * (end + added))), WIDEST);
      const { ends } = this;
      ends.set([-outwards(-ends[first], loss), outwards(ends[first + 1], gain)], first);
    }
  }

  /** Takes in the state that the fields point at, and the boundaries' values at a time. */
  widen(time: number): void {
    const { discretisation, used } = this;
    const { lowering, runner } = discretisation;
    if (used.length === 0) return;
    for (const [field, first] of used) {
      const isEmpty = this.ends[first] > this.ends[first + 1];
      if (!isEmpty) continue;
      const range = runner.inspect(lowering.holder(field).store, 0).range();
      this.ends.set(range, first);
    }
    discretisation.run(this.plan, time);
    const excesses = this.excesses.map((store) => runner.maxima(store));
    const { ends } = this;
    for (let n = 0; n < ends.length; n++) ends[n] += (n % 2 ? 1 : -1) * Math.max(...excesses.map((found) => found[n]));
  }
}
