import type { CellRecord } from "@fluxfold/forms";
import type { Store } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import type { Step } from "../discrete/steps.js";

/** The step that fills a store with a record's values at the time of the stage. */
export function recordStep({ storage }: Grid, store: Store, record: CellRecord): Step {
  const fill = (values: Float64Array, time: number): void => {
    const { before, after, weight } = record.around(time);
    for (const [c, first] of before.components.entries()) {
      const second = after.components[c];
      const start = c * store.layout.length;
      storage.forEachLine((stored, compact, length) => {
        for (let i = 0; i < length; i++)
          values[start + stored + i] = first[compact + i] + weight * (second[compact + i] - first[compact + i]);
      });
    }
  };
  return { store, fill };
}
