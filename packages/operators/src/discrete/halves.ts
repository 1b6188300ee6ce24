import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { isConstant, ZERO } from "@fluxfold/symbolic";
import { packingFor } from "./packing.js";
import { interpolation } from "./stencil.js";
import type { Step } from "./steps.js";
import { type Arrays, linkSteps, outerSides } from "./stored.js";
/** A quantity of a cell as its lower and its upper half give it to their faces across an axis. */
export interface Halves {
  readonly axis: number;
  readonly values: readonly [lower: Tensor, upper: Tensor];
}

/** Such quantities on the faces, by the transpose of the cells' means. One sweep stores them all. */
export function toFaces(arrays: Arrays, quantities: readonly Halves[]): Tensor[] {
  const { geometry, grid, producers } = arrays;
  const assignments: [Tensor, Tensor][] = [];
  const results = quantities.map(({ axis, values }) => {
    const { rank } = values[0];
    const stencil = interpolation(geometry, axis, -1);
    const isSame = tensors.isZero(tensors.sub(...values));
    if (isSame && values[0].components.every(isConstant)) return values[0];
    const stores = values.slice(Number(isSame)).map(() => geometry.store(rank, 1, packingFor(values)));
    const halves = [stores[0], stores[stores.length - 1]].map((store) => geometry.read(store, rank));
    // A face on a side has only the one half cell.
    const ghost = (side: Side): Step =>
      geometry.kernel(side, [[geometry.move(halves[1 - side.end], axis, 2 * side.end - 1), halves[side.end]]]);
    const ghosts = outerSides(geometry, axis).map(ghost);
    for (const [end, store] of stores.entries()) {
      const links = linkSteps(grid, store, rank, axis, stencil.reach);
      assignments.push([halves[end], values[end]]);
      producers.set(store, { body: () => body, links: () => links, ghosts: () => ghosts });
    }
    const offsets = Array.from({ length: grid.order }, (_, k) => k - stencil.reach);
    const cells = offsets.map((offset) => geometry.move(halves[Number(offset < 0)], axis, offset));
    const isZero = (c: number): boolean => values.every(({ components }) => components[c] === ZERO);
    return tensors.map(stencil.combine(cells), (entry, c) => (isZero(c) ? ZERO : entry));
  });
  const body: Step[] = [geometry.kernel({}, assignments)];
  return results;
}
