import { readsOf, type Store } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import { annexSteps } from "../discrete/halos.js";
import { followsTime, type Producer, readsClock, type Step, type Sweep } from "../discrete/steps.js";

/** Everything that must be done to run some kernels, in order. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly kernels: readonly Sweep[];
  /** Every store that is read. */
  readonly reads: ReadonlySet<Store>;
  readonly usesTime: boolean;
}

/** Works back from the goals, through what each kernel reads, to the steps that supply it. */
export function plan(grid: Grid, producers: ReadonlyMap<Store, Producer>, goals: readonly Sweep[]): Plan {
  const steps: Step[] = [];
  const reads = new Set<Store>();
  const append = (wanted: readonly Step[]): void => {
    const asked = new Map<Store, Set<string>>();
    // What stands alone may run the same bodies again, so it comes before the steps of a goal, and never between them.
    const pending: Step[] = [];
    const supply = (store: Store, part: "body" | "links" | "ghosts", axis = 0): void => {
      const parts = asked.get(store) ?? new Set();
      asked.set(store, parts);
      const producer = producers.get(store);
      const isNew = !reads.has(store);
      reads.add(store);
      if (parts.has(part + axis)) return;
      parts.add(part + axis);
      if (producer?.standsAlone) {
        if (isNew) append(producer.body?.() ?? []);
        return;
      }
      const own = producer?.[part]?.(axis) ?? [];
      for (const step of own) add(step);
      if (part === "ghosts" && producer?.ghosts) for (const step of annexSteps(grid, store, axis)) add(step);
    };
    const added = new Set<Step>();
    const add = (step: Step): void => {
      if (added.has(step)) return;
      added.add(step);
      if ("outputs" in step) {
        for (const { source, offset } of readsOf(step.outputs.map((output) => output.value))) {
          supply(source, "body");
          for (const [slot, axis] of grid.storage.slots.entries()) {
            if (axis === undefined || (offset[slot] === 0 && axis !== step.facesAcross)) continue;
            supply(source, "links", axis);
            if (!step.withoutGhostsOf?.includes(source)) supply(source, "ghosts", axis);
          }
        }
      }
      pending.push(step);
    };
    for (const step of wanted) {
      add(step);
      steps.push(...pending.splice(0));
    }
  };
  append(goals);
  const usesTime = readsClock(reads) || steps.some(followsTime);
  return { steps, kernels: steps.filter((step) => "outputs" in step), reads, usesTime };
}
