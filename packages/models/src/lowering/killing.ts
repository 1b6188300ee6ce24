// The Killing form. Along a rotation xi that leaves the metric as it is, a symmetric flux F gives div(xi . F) = xi . div(F).
// Updating xi . momentum as a scalar with that flux conserves angular momentum exactly.

import { FluxfoldError } from "@fluxfold/errors";
import { covariantGradient, type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { fitsGrid } from "@fluxfold/mesh";
import { type Balance, type Lowering, ledgerTotal, sumOverFaces } from "@fluxfold/operators";
import { div, mul, ONE, select, sub } from "@fluxfold/symbolic";
import type { Model } from "../model.js";

const killingVector = (grid: Grid, axis: number): Tensor => tensors.vector(grid.chart.forms.tangents[axis]);

/** The largest magnitude of a formula at the grid's probes. */
export function sizeOf(grid: Grid, tensor: Tensor): number {
  const values = grid.chart.compile(tensor.components);
  return Math.max(...grid.probes.map((point) => Math.hypot(...values(point))));
}

/** The axis that the metric does not depend on, and that is a rotation rather than a translation. */
export function findKillingAxis(grid: Grid): number | undefined {
  const turns = (a: number): boolean => {
    const [lower, upper] = grid.axes[a].range;
    return sizeOf(grid, covariantGradient(grid.chart.forms, killingVector(grid, a))) * (upper - lower) > 1e-9;
  };
  return grid.chart.panels > 1
    ? undefined
    : [...grid.axes.keys()].find((a) => grid.invariant[a] && turns(a) && fitsGrid(grid, killingVector(grid, a)));
}

export function needKillingAxis(model: Model, grid: Grid): number {
  if (!model.momentum) throw new FluxfoldError(`the model ${model.name} has no momentum`);
  const axis = findKillingAxis(grid);
  if (axis !== undefined) return axis;
  throw new FluxfoldError(
    "angular momentum is conserved only about an axis of symmetry, and this chart has no angle that its metric does not depend on",
  );
}

/** Whether the total of the momentum along a direction stays exact in the Killing form. */
function isUntouched(grid: Grid, axis: number, direction: Tensor): boolean {
  const xi = killingVector(grid, axis);
  return sizeOf(grid, tensors.dot(direction, xi)) < 1e-12 * sizeOf(grid, xi);
}

/** What one term adds to the momentum: what passes each cell's lower and upper faces, and what arises inside it. */
export interface MomentumParts {
  readonly faces: ReadonlyMap<number, Tensor>;
  force?(axis: number, end: number): Tensor;
  readonly source: Tensor;
}

/** The balance of the momentum, with its part along the rotation replaced. */
export function inKillingForm(
  lowering: Lowering,
  axis: number,
  balance: Pick<Balance, "field" | "rate" | "totals">,
  parts: MomentumParts,
): typeof balance {
  const { geometry, grid } = lowering;
  const xi = killingVector(grid, axis);
  // On a face, xi's normal part is its mean over the face, so that a uniform pressure exerts no torque.
  const onFaces = (across: number): Tensor => {
    const { direction, size } = geometry.vectorArea(across);
    const value = geometry.intrinsic(xi, { axis: across });
    const mean = select(size, div(lowering.sampler.flow(xi, across), size), 0);
    return tensors.add(value, tensors.scale(direction, sub(mean, tensors.dot(value, direction).components[0])));
  };
  const faces = new Map(
    grid.resolved.map((across) => [across, tensors.dot(onFaces(across), parts.faces.get(across) as Tensor)]),
  );
  const here = geometry.intrinsic(xi, {});
  const perVolume = (onFace: (across: number, end: number) => Tensor): Tensor =>
    tensors.scale(sumOverFaces(geometry, onFace), geometry.inverseVolume);
  const { force } = parts;
  const torque = tensors.sum([
    tensors.dot(here, parts.source),
    ...(force ? [perVolume((across, end) => tensors.dot(onFaces(across), force(across, end)))] : []),
  ]);
  const wanted = tensors.add(
    perVolume((across) => faces.get(across) as Tensor),
    torque,
  );
  const correction = mul(
    tensors.sub(wanted, tensors.dot(here, balance.rate)).components[0],
    div(1, tensors.dot(here, here).components[0]),
  );
  const scalar = ledgerTotal(
    lowering,
    "angular-momentum",
    tensors.of(ONE),
    { faces, centre: tensors.zero(0, 1) },
    torque,
  );
  const untouched = balance.totals.filter(({ weight }) => isUntouched(grid, axis, weight));
  return {
    ...balance,
    rate: tensors.add(balance.rate, tensors.scale(here, correction)),
    totals: [...untouched, { ...scalar, weight: xi, isUnit: false }],
  };
}
