import { type Kernel, readsOf, type Store, targetOf } from "./program.js";
import type { Span } from "./region.js";
import type { Reach } from "./wavefront.js";

/** How a sweep uses a store. */
export interface Use {
  readonly store: Store;
  reads?: Reach;
  writes?: Reach;
}

/** What a sweep touches. */
export interface Footprint {
  readonly rows: Span;
  readonly uses: readonly Use[];
  /** The stores into which it gathers its rows. */
  readonly reductions: readonly Store[];
  /** Whether it goes over the whole grid, and not only along a side. */
  readonly isWhole: boolean;
}

const widened = (reach: Reach | undefined, offset: number): Reach =>
  reach ? [Math.min(reach[0], offset), Math.max(reach[1], offset)] : [offset, offset];

export function footprintOf({ outputs, region }: Kernel): Footprint {
  const uses = new Map<Store, Use>();
  const note = (store: Store, kind: "reads" | "writes", offset: number): void => {
    const use = uses.get(store) ?? { store, reads: undefined, writes: undefined };
    use[kind] = widened(use[kind], offset);
    uses.set(store, use);
  };
  for (const { source, offset } of outputs.map(targetOf)) note(source, "writes", offset[0]);
  for (const { source, offset } of readsOf(outputs.map(({ value }) => value))) note(source, "reads", offset[0]);
  const first = region.boxes.reduce((least, [rows]) => Math.min(least, rows[0]), Number.POSITIVE_INFINITY);
  const last = region.boxes.reduce((most, [rows]) => Math.max(most, rows[1]), 0);
  const reductions = new Set(outputs.filter(({ reduce }) => reduce).map((output) => targetOf(output).source));
  return { rows: [first, last], uses: [...uses.values()], reductions: [...reductions], isWhole: !region.isSide };
}
