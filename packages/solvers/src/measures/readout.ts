import type { Tensor } from "@fluxfold/geometry";
import type { Box, Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "../stepping/system.js";

/** Reads some values that are each one number. A single cell of each process is enough to work them out. */
export class Readout {
  readonly plan: Plan;
  private readonly store: Store;
  /** A process without cells gets the values from the others. */
  private readonly isIdle: boolean;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    values: readonly Tensor[],
  ) {
    const { lowering } = discretisation;
    const { geometry, forms } = lowering;
    this.store = geometry.rowStore(values.length);
    const outputs = values.map((value, n) => ({
      target: this.store.at(n),
      value: lowering.atCells(forms.value(value, "value")).components[0],
      reduce: "sum" as const,
    }));
    const boxes = geometry
      .region()
      .boxes.slice(0, 1)
      .map(
        ([[row]]): Box => [
          [row, row + 1],
          [0, 1],
          [0, 1],
        ],
      );
    this.isIdle = boxes.length === 0;
    this.plan = lowering.plan(values.length > 0 ? [{ region: { boxes, isSide: true }, outputs }] : []);
  }

  /** Their values at the current state. */
  read(time: number): number[] {
    const { discretisation, system, store, plan } = this;
    system.enter(system.current, time, plan);
    discretisation.run(plan, time);
    const { length } = store.layout;
    const rows = discretisation.runner.machine.view(store);
    const values = Float64Array.from({ length: store.components }, (_, n) =>
      this.isIdle
        ? Number.NEGATIVE_INFINITY
        : rows.subarray(n * length, (n + 1) * length).reduce((total, entry) => total + entry),
    );
    if (values.length > 0) discretisation.grid.communicator.reduce("max", values);
    return [...values];
  }
}
