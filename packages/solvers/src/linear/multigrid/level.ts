// One level of multigrid: the equations (sum over the faces of K (x - x beyond)) + d x = right.

import { Store } from "@fluxfold/kernels";
import { Halo, type Layout, type Neighbour, type Slab, type Storage } from "@fluxfold/mesh";

export class Level {
  /** The directions of storage that have cells. */
  readonly slots: readonly number[];
  /** K on the lower face of each cell, by direction. Beyond a boundary x is zero. */
  readonly conductances: ReadonlyMap<number, Store>;
  /** d, until a smoother takes it over. */
  readonly diagonal: Store;
  readonly right: Store;
  /** The solution so far. */
  readonly x: Store;
  readonly work: Store;
  readonly halo: Halo;
  /** The places of the ghost cells that stand for real ones. */
  readonly linked: ReadonlySet<number>;

  constructor(
    readonly storage: Storage,
    /** For each ghost cell that stands for a real one, which that is. */
    readonly links: readonly Neighbour[],
  ) {
    const create = (): Store => new Store(1, storage.layout());
    this.slots = [0, 1, 2].filter((slot) => storage.slots[slot] !== undefined);
    this.conductances = new Map(this.slots.map((slot) => [slot, create()]));
    this.diagonal = create();
    this.right = create();
    this.x = create();
    this.work = create();
    this.halo = new Halo(storage, links, { rank: 0, dimension: 1 });
    this.linked = new Set(this.halo.targets);
  }

  /** Where a cell or ghost cell of a slab lies in the arrays. */
  placeOf(slab: Slab, index: readonly number[]): number {
    return placeIn(this.storage, this.right.layout, slab, index);
  }
}

export function placeIn({ slots }: Storage, { origin, strides }: Layout, slab: Slab, index: readonly number[]): number {
  let place = origin + (slab.row - slab.from) * strides[0];
  for (let slot = 0; slot < 3; slot++)
    if (slots[slot] !== undefined) place += index[slots[slot] as number] * strides[slot];
  return place;
}
