// A symmetric or traceless tensor is stored as its free components alone.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { add, div, type Expr, mul, sum } from "@fluxfold/symbolic";

/** The linear relations between the components of a rank-2 tensor. */
export interface Structure {
  readonly isSymmetric: boolean;
  readonly isTraceless: boolean;
}

/** The tensors of one structure. Parallel transport keeps them among themselves, so they pack alike in every frame. */
export class Packing {
  /** The numbers of the components that are stored. */
  readonly free: readonly number[];
  /** For each of those, all components of the tensor in which it is 1 and the other free ones are 0. */
  readonly units: readonly (readonly number[])[];

  constructor(
    private readonly dimension: number,
    readonly structure: Structure,
  ) {
    const n = dimension;
    const { isSymmetric, isTraceless } = structure;
    const all = [...Array(n * n).keys()];
    const last = n * n - 1;
    const mirrorOf = (c: number): number => (c % n) * n + Math.floor(c / n);
    this.free = all.filter((c) => !(isSymmetric && mirrorOf(c) < c) && !(isTraceless && c === last));
    this.units = this.free.map((own) =>
      all.map((c) => {
        if (c === own || (isSymmetric && c === mirrorOf(own))) return 1;
        return isTraceless && c === last && mirrorOf(own) === own ? -1 : 0;
      }),
    );
  }

  /** The whole tensor, from its free components. */
  expand(entries: readonly Expr[]): Tensor {
    return tensors.map(tensors.zero(2, this.dimension), (_, c) =>
      sum(entries.map((entry, k) => mul(this.units[k][c], entry))),
    );
  }

  /** Fills in the other components of some arrays, which are zero, from the free ones. */
  complete(components: readonly Float64Array[]): void {
    for (const [c, values] of components.entries()) {
      if (this.free.includes(c)) continue;
      for (const [k, unit] of this.units.entries()) {
        const own = components[this.free[k]];
        if (unit[c] !== 0) for (let cell = 0; cell < values.length; cell++) values[cell] += unit[c] * own[cell];
      }
    }
  }

  /** The nearest tensor of this structure: (T + T')/2 - tr(T) I/n. Unlike dropping components, it does not depend on the frame. */
  project(tensor: Tensor): Tensor {
    const symmetric = this.structure.isSymmetric ? symmetricPart(tensor) : tensor;
    if (!this.structure.isTraceless) return symmetric;
    const mean = div(tensors.trace(tensor).components[0], this.dimension);
    return tensors.sub(symmetric, tensors.scale(tensors.identity(this.dimension), mean));
  }
}

/** (T + T')/2, with one expression for the entries (i, j) and (j, i). */
export function symmetricPart(tensor: Tensor): Tensor {
  const mirrored = tensors.transpose(tensor).components;
  return tensors.map(tensor, (entry, c) => {
    const [first, second] = [entry, mirrored[c]].toSorted((a, b) => a.id - b.id);
    return first === second ? first : mul(0.5, add(first, second));
  });
}

/** An array for `count` tensors that holds only their free components. */
export class PackedStore extends Store {
  constructor(
    readonly packing: Packing,
    layout: Store["layout"],
    count = 1,
  ) {
    super(count * packing.free.length, layout);
  }
}

export const packingOf = (store: Store): Packing | undefined =>
  store instanceof PackedStore ? store.packing : undefined;

/** A packing for some tensors, if the entries (i, j) and (j, i) of each are one expression. */
export function packingFor(values: readonly Tensor[]): Packing | undefined {
  const isSymmetric = (value: Tensor): boolean =>
    value.rank === 2 && tensors.isZero(tensors.sub(value, tensors.transpose(value)));
  if (!values.every(isSymmetric)) return undefined;
  return new Packing(tensors.dimensionOf(values[0]), { isSymmetric: true, isTraceless: false });
}
