// One level of multigrid: the equations (sum over the faces of K (x - x beyond)) + d x = right, with a smoother on kernels.

import { type Offset, Store } from "@fluxfold/kernels";
import type { Storage } from "@fluxfold/mesh";
import { Halo, type Neighbour, type Slab } from "@fluxfold/mesh";
import type { Plan, Step } from "@fluxfold/operators";
import { add, div, type Expr, max, mul, ONE, sub, sum } from "@fluxfold/symbolic";

/** Two Jacobi sweeps with these weights are Chebyshev's polynomial for the eigenvalues from 0.35 to 2. */
const WEIGHTS = [0.569, 1.689];

export class Level {
  /** The directions of storage that have cells. */
  readonly slots: readonly number[];
  /** K on the lower face of each cell, by direction. Beyond a boundary x is zero. */
  readonly conductances: ReadonlyMap<number, Store>;
  /** d, until `finish` turns it into one over the whole diagonal. */
  readonly diagonal: Store;
  readonly right: Store;
  /** The solution so far. */
  readonly x: Store;
  /** After `descend`, the residual. */
  readonly work: Store;
  /** The first half of a cycle, and the second, whose result is in `x`. */
  readonly descend: Plan;
  readonly ascend: Plan;
  readonly finish: Plan;

  constructor(
    readonly storage: Storage,
    /** For each ghost cell that stands for a real one, which that is. */
    readonly links: readonly Neighbour[],
  ) {
    const create = (): Store => new Store(1, storage.layout());
    this.slots = [0, 1, 2].filter((slot) => storage.slots[slot] !== undefined);
    this.conductances = new Map(this.slots.map((slot) => [slot, create()]));
    const [diagonal, right, x, work] = [0, 1, 2, 3].map(create);
    this.diagonal = diagonal;
    this.right = right;
    this.x = x;
    this.work = work;

    const step = (slot: number, steps: number): Offset => [
      slot === 0 ? steps : 0,
      slot === 1 ? steps : 0,
      slot === 2 ? steps : 0,
    ];
    const overFaces = (beyond: (offset: Offset) => Expr): Expr =>
      sum(
        [...this.conductances].flatMap(([slot, K]) => [
          mul(K.at(), beyond(step(slot, -1))),
          mul(K.at(0, step(slot, 1)), beyond(step(slot, 1))),
        ]),
      );
    const pull = (from: Store): Expr =>
      add(
        right.at(),
        overFaces((offset) => from.at(0, offset)),
      );
    const relaxed = (from: Store, weight: number): Expr =>
      add(from.at(), mul(weight, sub(mul(diagonal.at(), pull(from)), from.at())));
    const region = { boxes: storage.boxesOf() };
    const assign = (target: Store, value: Expr): Step => ({ region, outputs: [{ target: target.at(), value }] });
    const halo = new Halo(storage, links, { rank: 0, dimension: 1 });
    const planOf = (steps: Step[]): Plan => ({
      steps,
      kernels: steps.filter((part) => "outputs" in part),
      reads: new Set(),
      usesTime: false,
    });

    const total = add(
      diagonal.at(),
      overFaces(() => ONE),
    );
    this.finish = planOf([assign(diagonal, div(1, max(total, 1e-300)))]);
    this.descend = planOf([
      assign(work, mul(WEIGHTS[0], mul(diagonal.at(), right.at()))),
      { halo, store: work },
      assign(x, relaxed(work, WEIGHTS[1])),
      { halo, store: x },
      assign(work, sub(pull(x), div(x.at(), diagonal.at()))),
    ]);
    this.ascend = planOf([
      { halo, store: x },
      assign(work, relaxed(x, WEIGHTS[1])),
      { halo, store: work },
      assign(x, relaxed(work, WEIGHTS[0])),
    ]);
  }

  get plans(): Plan[] {
    return [this.finish, this.descend, this.ascend];
  }

  /** Where a cell or ghost cell of a slab lies in the arrays. */
  placeOf(slab: Slab, index: readonly number[]): number {
    const { origin, strides } = this.right.layout;
    const [i, j, k] = this.storage.slots.map((axis) => (axis === undefined ? 0 : index[axis]));
    return origin + (slab.row + i - slab.from) * strides[0] + j * strides[1] + k * strides[2];
  }
}
