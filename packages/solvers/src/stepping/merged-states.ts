// Merges the thin cells of each state that a stepper makes.

import type { Field } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { boundFaults, type Lowering, type Mergeable, type Merging, mergeableOf, type Plan } from "@fluxfold/operators";
import { apply, max, select, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Law } from "../problem.js";
import type { Dynamics } from "./dynamics.js";
import { MergedPeaks } from "./merged-peaks.js";
import { violation } from "./positivity.js";
import type { Operand } from "./registers.js";
import { SummingSweep } from "./sweeps.js";

/** Some fields that are merged together, by their numbers. */
interface Bundle extends Pick<Mergeable, "role" | "rotation"> {
  readonly numbers: readonly number[];
}

function bundlesOf({ balances }: Dynamics, fluid: Law["fluid"]): Bundle[] {
  const fields = balances.map(({ field }) => field);
  const bundle = (members: readonly Field[], role?: Bundle["role"]): Bundle => {
    const numbers = members.map((field) => fields.indexOf(field));
    const rotation = balances[numbers[0]].totals.find(({ isUnit }) => isUnit === false)?.weight;
    return { numbers, role, rotation };
  };
  const ofFluid = fluid
    ? [bundle([fluid.density], "density"), ...fluid.carried.map((set) => bundle(set, "carried"))]
    : [];
  const others = fields.filter((_, f) => !ofFluid.some(({ numbers }) => numbers.includes(f)));
  return [...ofFluid, ...others.map((field) => bundle([field]))];
}

/** For each field, the stores of its rise at rest along some axes; and what fills them. */
interface Rest {
  readonly stores: readonly ReadonlyMap<number, Store>[];
  readonly plan: Plan;
}

function restOf(lowering: Lowering, { balances }: Dynamics, axes: readonly number[]): Rest {
  const { geometry } = lowering;
  const assignments: [Tensor, Tensor][] = [];
  const stores = balances.map((balance) => {
    const byAxis = new Map<number, Store>();
    for (const axis of axes) {
      const rise = balance.riseAtRest?.(axis);
      if (!rise) continue;
      const store = geometry.store(0);
      byAxis.set(axis, store);
      assignments.push([geometry.read(store, 0), tensors.of(rise)]);
    }
    return byAxis;
  });
  return { stores, plan: lowering.plan(assignments.length > 0 ? [geometry.kernel({}, assignments)] : []) };
}

/** It merges the state that `output` points at. */
export class MergedStates {
  readonly plans: readonly Plan[];
  private readonly bundles: readonly Bundle[];
  private readonly stepped: readonly Field[];
  private readonly rest: Rest;
  private readonly peaks: MergedPeaks;
  /** Above zero in the groups that get no slope. */
  private readonly flat: Store;
  /** Marks the cells that have left their bounds. It counts the new marks, and the cells that are not positive. */
  private readonly marking?: SummingSweep;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly merging: Merging,
    dynamics: Dynamics,
    private readonly output: Operand,
    fluid: Law["fluid"],
  ) {
    const { lowering } = discretisation;
    this.bundles = bundlesOf(dynamics, fluid);
    this.stepped = dynamics.balances.map(({ field }) => field);
    this.peaks = new MergedPeaks(discretisation, dynamics);
    this.rest = restOf(lowering, dynamics, merging.groups.axes);
    this.flat = lowering.geometry.store(0);
    const notPositive = violation(dynamics.safeguard, output.values);
    const strays = dynamics.balances.flatMap(({ field }, f) => {
      const { keep } = dynamics.rates.find((equation) => equation.field === field) ?? {};
      return keep ? boundFaults(keep).map(({ excess }) => apply("less", 0, excess(output.values[f]))) : [];
    });
    const isOutside = strays.reduce(max, notPositive);
    if (isOutside !== ZERO) {
      const mark = this.flat.at();
      const assignment = [tensors.of(mark), tensors.of(max(mark, isOutside))] as const;
      this.marking = new SummingSweep(lowering, [assignment], [], [select(mark, 0, isOutside), notPositive]);
    }
    this.plans = [this.rest.plan, this.peaks.plan, ...(this.marking ? [this.marking.plan] : [])];
  }

  /** Takes a fluid's shape at rest, and the limits of peaks, from the state that the fields point at, before a sweep may overwrite it. */
  prepare(time: number): void {
    for (const { plan } of [this.rest, this.peaks]) this.discretisation.run(plan, time);
  }

  private fields(): Mergeable[] {
    const { machine } = this.discretisation.runner;
    const { stores, values } = this.output;
    return this.bundles.map(({ numbers, role, rotation }) => {
      const members = numbers.map((f) => mergeableOf(stores[f], values[f].rank, machine.view(stores[f])));
      const rises = new Map([...this.rest.stores[numbers[0]]].map(([axis, store]) => [axis, machine.view(store)]));
      return {
        ...members[0],
        arrays: members.flatMap(({ arrays }) => arrays),
        role,
        rotation,
        rises,
        peaks: this.peaks.of(this.stepped[numbers[0]]),
      };
    });
  }

  /**
   * Where slopes would take a cell out of its bounds, its group gets none: the bounds are convex, so they hold the mean.
   * Returns the number of cells that are still not positive where they must be.
   */
  merge(time: number): number {
    const { discretisation, marking, flat } = this;
    const { merger } = this.merging;
    const { runner } = discretisation;
    merger.merge(this.fields());
    if (!marking) return 0;
    runner.machine.view(flat).fill(0);
    for (;;) {
      const [marked, notPositive] = marking.run(runner, time);
      if (marked === 0) return notPositive;
      const marks = runner.machine.view(flat);
      merger.average({ rank: 0, arrays: [marks] });
      merger.merge(this.fields(), marks);
    }
  }
}
