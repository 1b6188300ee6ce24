// The energy of a diffusion above order 2, where a cell's derivatives are interpolated from those on the faces.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { div, type Expr, mul } from "@fluxfold/symbolic";
import { CellWeights } from "../../discrete/cell-weights.js";
import { backToCells, storedOnFaces } from "../../discrete/differences.js";
import { type AtFaces, atFaces, scaled } from "../../discrete/located.js";
import { interpolation } from "../../discrete/stencil.js";
import { Energy } from "./energy.js";

/** Powers of the second difference, with which the shortest waves pass unchanged, by the reach of the order. */
const HIGH_PASS: Readonly<Record<number, readonly number[]>> = {
  2: [-1 / 4, 1 / 2, -1 / 4],
  3: [1 / 16, -1 / 4, 3 / 8, -1 / 4, 1 / 16],
};

export class CellEnergy extends Energy {
  /** The volume from centre to centre. */
  private volumeRound(axis: number): Expr {
    return mul(this.geometry.gap(axis), CellWeights.of(this.geometry).section(axis, 0));
  }

  protected meanOver(d: AtFaces): Tensor {
    const { geometry, context } = this;
    const [axis] = d.across;
    const stencil = interpolation(geometry.withoutCarryAlong([axis]), axis);
    return tensors.scale(backToCells(context, stencil, scaled(d, this.volumeRound(axis))), geometry.inverseVolume);
  }

  /** All of an anisotropic energy is taken at the cells, which keeps its sign. */
  protected ownBlock(axis: number, mean: () => Tensor): Tensor {
    const isAtCells = this.diffusion.anisotropy && !this.geometry.grid.axes[axis].symmetric;
    return isAtCells ? this.block(axis, axis, mean()) : tensors.scale(this.stored.values, 0);
  }

  protected crossFactor(): Expr {
    return this.context.atCells(this.factor).components[0];
  }

  protected inHalf(flux: Tensor, axis: number, end: number): Tensor {
    return tensors.scale(flux, CellWeights.of(this.geometry).tilt(axis, end));
  }

  /** The cells miss the shortest waves. Those get C(B d_f n, B d_f n), with a high pass B that is below the truncation error. */
  protected anisotropicFlux(d: AtFaces): Tensor {
    const { geometry, context } = this;
    const [axis] = d.across;
    const weights = HIGH_PASS[geometry.order.reach];
    const reach = weights.length >> 1;
    const filter = (value: Tensor): Tensor => {
      const values = storedOnFaces(context, atFaces(value, axis), reach);
      return tensors.sum(weights.map((weight, k) => tensors.scale(geometry.move(values, axis, k - reach), weight)));
    };
    const normal = geometry.normal(axis);
    const flux = this.law(tensors.outer(filter(d), normal), (value) => this.atFaces(value, axis));
    const volume = this.volumeRound(axis);
    return tensors.scale(filter(tensors.scale(tensors.dot(flux, normal), volume)), div(1, volume));
  }
}
