// What holds the parabolas of merged cells, for the fields that are carried at a high order.

import { type Atom, allAtomsIn, type Field, holderOf, isCarried } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { cellAt, depthAxes, load, type Mergeable, mergeableOf, type Plan } from "@fluxfold/operators";
import { apply } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Dynamics } from "./dynamics.js";

export class MergedPeaks {
  /** It takes each field one ring further out, from the state that the fields point at. */
  readonly plan: Plan;
  private readonly stores = new Map<Field, Map<number, Store>>();

  constructor(
    private readonly discretisation: Discretisation,
    { rates }: Dynamics,
  ) {
    const { lowering, grid } = discretisation;
    const { geometry, scheme } = lowering;
    const axes = new Set([...depthAxes(grid).values()].flat());
    const assignments: [Tensor, Tensor][] = [];
    for (const { field, value } of scheme.carrying.keepsPeaks ? rates : []) {
      const carriesItself = ({ parts }: Atom<"transport" | "advect">): boolean =>
        parts.some(({ operand }) => holderOf(operand) === field);
      if (!allAtomsIn(value).filter(isCarried).some(carriesItself)) continue;
      const byAxis = new Map([...axes].map((axis) => [axis, geometry.store(field.rank)]));
      for (const [axis, store] of byAxis) {
        const [below, above] = [-1, 1].map((steps) =>
          geometry.fetch(lowering.holder(field).values, axis, cellAt(steps), cellAt(0)),
        );
        const widensUpwards = apply("less", 0, load(grid.tables.centroid(axis)));
        assignments.push([geometry.read(store, field.rank), tensors.select(widensUpwards, above, below)]);
      }
      this.stores.set(field, byAxis);
    }
    this.plan = lowering.plan(assignments.length > 0 ? [geometry.kernel({}, assignments)] : []);
  }

  /** Nothing, if the field gets slopes. */
  of(field: Field): Mergeable["peaks"] {
    const { lowering, runner } = this.discretisation;
    const { used, store: ends } = lowering.envelopes;
    const stores = this.stores.get(field);
    const first = used.get(field);
    if (!stores || (field.rank === 0 && first === undefined)) return undefined;
    const unbounded = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    const [least, most] = first === undefined ? unbounded : runner.machine.view(ends).subarray(first);
    const arraysOf = (store: Store): readonly Float64Array[] =>
      mergeableOf(store, field.rank, runner.machine.view(store)).arrays;
    return { least, most, outer: new Map([...stores].map(([axis, store]) => [axis, arraysOf(store)])) };
  }
}
