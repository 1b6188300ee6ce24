// Arrays that are made of formulas alone need be filled only when the time or a parameter has changed.

import type { Tensor } from "@fluxfold/geometry";
import { readsOf, type Store, targetOf } from "@fluxfold/kernels";
import { SPAN, SPAN_FRACTION, type Sweep, TIME_NOW } from "./steps.js";

const lifetimes = new WeakMap<Store, Sweep["lasts"]>([
  [TIME_NOW, "time"],
  [SPAN_FRACTION, "time"],
  [SPAN, "span"],
]);

/** Marks an array whose contents stay the same through a span. */
export function ofSpan(store: Store): Store {
  lifetimes.set(store, "span");
  return store;
}

const lifetimeOf = (store: Store): Sweep["lasts"] => (store.initial ? "run" : lifetimes.get(store));

/** How long a value stays the same. Nothing, if it follows a field. */
export function lifetimeOfValue({ components }: Pick<Tensor, "components">): Sweep["lasts"] {
  const all = readsOf(components).map(({ source }) => lifetimeOf(source));
  if (all.includes(undefined)) return undefined;
  return (["time", "span"] as const).find((lifetime) => all.includes(lifetime)) ?? "run";
}

/**
 * The same sweep, marked with how long its result lasts. With `atLeast`, one that changes within a step is still made only in
 * the first stage. Nothing else may write the entries that it does.
 */
export function lasting(sweep: Sweep, atLeast?: "step"): Sweep {
  const own = lifetimeOfValue({ components: sweep.outputs.map(({ value }) => value) });
  const isFrozen = atLeast && own !== "run";
  for (const output of sweep.outputs) lifetimes.set(targetOf(output).source, isFrozen ? undefined : own);
  return { ...sweep, lasts: isFrozen ? atLeast : own };
}
