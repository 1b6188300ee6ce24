// On a chart that moves, a field's balance is that of its amount in each cell: the volume times the value. In flat space the amount
// of a tensor is in Cartesian components, so that its totals are exact however the frames turn.

import { product, type Tensor, tensors, transpose, turn } from "@fluxfold/geometry";
import { add, div, type Expr, mul, ONE } from "@fluxfold/symbolic";
import type { Geometry } from "../geometry.js";
import { STEP } from "../steps.js";

/** When some values hold: the time, and how far that lies along the step. */
export interface Moment {
  readonly time: Expr;
  readonly fraction: Expr;
}

/** The value that has the same amount at another moment. */
export function carriedInTime({ moving, grid }: Geometry, value: Tensor, from: Moment, to: Moment): Tensor {
  if (!moving) return value;
  const [before, after] = [from, to].map(({ fraction }) => moving.volumeAt(fraction));
  const spread = before === after ? value : tensors.scale(value, mul(before, div(1, after)));
  if (value.rank === 0 || !grid.chart.isEuclidean || !moving.motion.turns) return spread;
  return tensors.transform(spread, product(moving.frameAt(to.time), transpose(moving.frameAt(from.time))));
}

/** The rate of a value's components at fixed coordinates, from that of its amount for each unit of volume. */
export function rateOfComponents(geometry: Geometry, value: Tensor, rate: Tensor): Tensor {
  const { moving, grid } = geometry;
  if (!moving) return rate;
  const thinned = tensors.sub(rate, tensors.scale(value, moving.expansion));
  if (value.rank === 0 || !grid.chart.isEuclidean) return thinned;
  const spin = geometry.matrixOf({ rank: 2, components: moving.values(moving.motion.spin.flat(), {}) });
  return tensors.sub(thinned, turn(value, spin));
}

/** A cell's volume before an Euler stage of the length `STEP`, over that after it. */
export const thinningInStage = ({ moving }: Geometry): Expr =>
  moving ? div(1, add(1, mul(STEP.at(), moving.expansion))) : ONE;
