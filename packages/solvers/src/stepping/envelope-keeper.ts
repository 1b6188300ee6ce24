import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Output, Store } from "@fluxfold/kernels";
import type { Location } from "@fluxfold/mesh";
import { boundariesOf, imposedValue, type Plan, type Sweep } from "@fluxfold/operators";
import { sub } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";

/** Keeps the envelopes of the carried scalars so wide that they hold the present values, and those on the boundaries. */
export class EnvelopeKeeper {
  readonly plan: Plan;
  private readonly used: readonly (readonly [Field, number])[];
  /** For the cells and for each side: how far the values lie beyond each end of each envelope, by row. */
  private readonly excesses: Store[] = [];

  constructor(private readonly discretisation: Discretisation) {
    const { lowering } = discretisation;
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

  /** Their ends, as kernels read them. */
  get ends(): Float64Array {
    const { runner, lowering } = this.discretisation;
    return runner.machine.view(lowering.envelopes.store);
  }

  /** Empties them, since the fields have been changed from outside. */
  forget(): void {
    this.ends.set(this.discretisation.lowering.envelopes.store.initial ?? []);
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
