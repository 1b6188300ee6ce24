// The derivative of a plan along a direction, as a plan of its own: each kernel and link is differentiated in turn.

import { type Access, accessOf, readsOf, type Stage, Store, shift, stage, targetOf } from "@fluxfold/kernels";
import { differentiator, type Expr, ZERO } from "@fluxfold/symbolic";
import { followsTime, readsClock, type Step } from "../discrete/steps.js";
import type { Plan } from "../plan/plan.js";

const writesOf = (step: Step): Store[] =>
  "outputs" in step ? step.outputs.map((output) => targetOf(output).source) : [step.store];

/** The stores whose contents change with those that are given. */
function followersOf(plan: Plan, given: Iterable<Store>): Set<Store> {
  const active = new Set(given);
  for (let known = -1; known < active.size; ) {
    known = active.size;
    for (const step of plan.steps) {
      if ("gather" in step && active.has(step.rows)) active.add(step.store);
      if (!("outputs" in step) || writesOf(step).every((store) => active.has(store))) continue;
      for (const [n, { value }] of step.outputs.entries())
        if (readsOf([value]).some(({ source }) => active.has(source))) active.add(writesOf(step)[n]);
    }
  }
  return active;
}

export interface Tangent {
  /** It must run after the plan itself, whose arrays it reads. */
  readonly plan: Plan;
  /** Where the derivative of each store is found. One that is missing is zero. */
  readonly stores: ReadonlyMap<Store, Store>;
}

/** `seeds` gives the store of the direction for each unknown, and may name those of some results. */
export function tangentOf(plan: Plan, unknowns: readonly Store[], seeds: ReadonlyMap<Store, Store>): Tangent {
  const stores = new Map(seeds);
  for (const store of followersOf(plan, unknowns))
    if (!stores.has(store)) stores.set(store, new Store(store.components, store.layout));

  const stages = new Map<Stage, Expr[]>();
  const derivative: (expr: Expr) => Expr = differentiator((leaf) => {
    const { source, component, offset } = accessOf(leaf) as Access;
    if (source instanceof Store) return stores.get(source)?.at(component, offset) ?? ZERO;
    if (!stages.has(source)) stages.set(source, stage(source.values.map((value) => derivative(value))));
    return shift(offset)((stages.get(source) as Expr[])[component]);
  }, "subgradient");

  const steps = plan.steps.flatMap((step): Step[] => {
    if ("outputs" in step) {
      const outputs = step.outputs
        .filter((output) => stores.has(targetOf(output).source))
        .map((output) => ({ ...output, target: derivative(output.target), value: derivative(output.value) }));
      return outputs.length > 0 ? [{ ...step, outputs }] : [];
    }
    const store = stores.get(step.store);
    if (!store || "fill" in step) return [];
    if ("halo" in step) return [{ ...step, store, isLinear: true }];
    return [{ store, rows: stores.get(step.rows) as Store, gather: step.derivative ?? step.gather }];
  });
  const kernels = steps.filter((step) => "outputs" in step);
  const values = kernels.flatMap(({ outputs }) => outputs.map(({ value }) => value));
  return {
    plan: { steps, kernels, reads: new Set(readsOf(values).map(({ source }) => source)), usesTime: false },
    stores,
  };
}

/** What the derivative itself depends on: the stores that its coefficients come from, and whether the time is among them. */
export function coefficientsOf(plan: Plan, tangent: Tangent): Pick<Plan, "reads" | "usesTime"> {
  const reads = new Set(tangent.plan.reads);
  let usesTime = false;
  for (const step of plan.steps.toReversed()) {
    if ("outputs" in step) {
      const needed = step.outputs.filter((output) => reads.has(targetOf(output).source));
      for (const { source } of readsOf(needed.map(({ value }) => value))) reads.add(source);
    } else if ("gather" in step && (reads.has(step.store) || (step.derivative && tangent.stores.has(step.store))))
      reads.add(step.rows);
    else if (followsTime(step) && (reads.has(step.store) || tangent.stores.has(step.store))) usesTime = true;
  }
  return { reads, usesTime: usesTime || readsClock(reads) };
}
