// The means over a step of what its stages compute, with the weights of a Runge-Kutta method.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { lifetimeOfValue } from "../discrete/lasting.js";
import type { Arrays } from "../discrete/stored.js";

/** The weight of the stage being computed, and the number of stages that the step has had before it. */
export const STAGE_WEIGHT = new Store(2);

export interface Recorded {
  /** The value in this stage. To read it is what adds the stage to the means. */
  readonly now: Tensor;
  /** The means so far: that of the value, and then those of the others. */
  readonly means: readonly Tensor[];
}

/** Stores a value of the cells, or of the faces across an axis. The same sweep keeps its mean, and those of some `others`. */
export function recorded(
  { geometry, producers }: Arrays,
  value: Tensor,
  others: readonly Tensor[] = [],
  axis?: number,
): Recorded {
  const all = [value, ...others];
  // What lasts for the whole run is its own mean.
  const changes = (part: Tensor): boolean => lifetimeOfValue(part) !== "run";
  if (!all.some(changes)) return { now: value, means: all };
  const store = geometry.store(value.rank);
  const now = geometry.read(store, value.rank);
  const means = all.map((part) => (changes(part) ? geometry.read(geometry.store(part.rank), part.rank) : part));
  const sums = means.flatMap((mean, n) => {
    const before = tensors.select(STAGE_WEIGHT.at(1), mean, tensors.scale(mean, 0));
    return mean === all[n] ? [] : [[mean, tensors.add(before, tensors.scale(all[n], STAGE_WEIGHT.at(0)))] as const];
  });
  const body = [geometry.kernel({ axis }, [[now, value], ...sums])];
  producers.set(store, { body: () => body });
  return { now, means };
}
