// The steps that fill ghost cells from other cells of the same array.

import type { Store } from "@fluxfold/kernels";
import { annexLinks, type Grid, Halo, type Link, MovingHalo } from "@fluxfold/mesh";
import { packingOf } from "./packing.js";
import { remembered } from "./remembered.js";
import type { Step } from "./steps.js";

const halos = new WeakMap<Grid, Map<string, Halo | MovingHalo>>();

const known = (grid: Grid, name: string, create: () => Halo | MovingHalo): Halo | MovingHalo =>
  remembered(
    remembered(halos, grid, () => new Map<string, Halo | MovingHalo>()),
    name,
    create,
  );

/** The step that follows some links within a store of tensors. The key must name the links. Those across seams are a function of time. */
export function haloStep(
  grid: Grid,
  store: Store,
  rank: number,
  key: string,
  links: (placed: Grid) => Link[] | ((time: number) => Link[]),
  bounded = false,
): Step {
  const packing = packingOf(store);
  const contents = { rank, dimension: grid.chart.dimension, packing };
  const haloOf = (found: ReturnType<typeof links>, time: number, isDense = false): Halo =>
    new Halo(grid.storage, Array.isArray(found) ? found : found(time), { ...contents, isDense }, bounded);
  const mayTurn = grid.sides.some(({ kind }) => kind === "seam" || (kind === "axis" && rank > 0));
  const create = (): Halo | MovingHalo => {
    if (grid.motion)
      return MovingHalo.along(grid.domain, mayTurn, (time, isDense) => haloOf(links(grid.at(time)), time, isDense));
    const found = links(grid);
    return !Array.isArray(found) && grid.topology.moves
      ? new MovingHalo((time) => haloOf(found, time))
      : haloOf(found, 0);
  };
  return { store, halo: known(grid, `${key} ${rank} ${bounded} ${packing?.free}`, create) };
}

/** The step that brings the ghost cells of inner faces from other processes, where stencils reach them across a cut. */
export function annexSteps(grid: Grid, store: Store, axis: number): Step[] {
  const { storage, topology } = grid;
  if (!topology.inner || !storage.isCut || axis !== storage.slots[0]) return [];
  const create = (): Halo => new Halo(storage, annexLinks(grid), { rank: 1, dimension: store.components });
  return [{ store, halo: known(grid, `annex ${store.components}`, create) }];
}
