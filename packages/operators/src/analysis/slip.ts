// `free-slip` makes the tangential part of a vector's flux zero. On a curved side that is no stress only if the flux is one.

import { type Diagnostic, warning } from "@fluxfold/errors";
import { type Diffusion, type Field, fluxParts, typicalValue } from "@fluxfold/forms";
import { covariantGradient, tensors } from "@fluxfold/geometry";
import type { Grid, Side } from "@fluxfold/mesh";
import { probesOn } from "@fluxfold/mesh";
import { constant } from "@fluxfold/symbolic";
import { unitNormal } from "../discrete/normal.js";
import type { Lowering } from "../lowering/lowering.js";

/** Whether the normal turns along a side: (grad n)(1 - n n) is not zero. */
function isCurved(grid: Grid, side: Side): boolean {
  const { chart } = grid;
  const normal = unitNormal(grid, side.axis);
  const along = tensors.sub(tensors.identity(chart.dimension), tensors.outer(normal, normal));
  const curvature = chart.compile([tensors.norm(tensors.dot(covariantGradient(chart.forms, normal), along))]);
  const extent = (grid.volumes[0] * grid.cells) ** (1 / chart.dimension);
  return probesOn(grid, side).some((point) => curvature(point)[0] * extent > 1e-6);
}

/** Whether some diffusions of a vector answer a rigid rotation with a flux, which a stress does not. */
function feelsRotation(grid: Grid, diffusions: readonly Diffusion[]): boolean {
  const n = grid.chart.dimension;
  const responseTo = (entry: (i: number, j: number) => number): number => {
    const gradient = tensors.map(tensors.zero(2, n), (_, c) => constant(entry(Math.floor(c / n), c % n)));
    const fluxes = diffusions.map(({ factor, anisotropy }) =>
      tensors.scale(anisotropy?.(gradient, (value) => value) ?? gradient, factor),
    );
    return typicalValue(grid, tensors.norm(tensors.sum(fluxes)));
  };
  return diffusions.length > 0 && responseTo((i, j) => i - j) > 1e-9 * responseTo((i, j) => Math.abs(i - j));
}

/** A warning for each vector that diffuses by its plain gradient, and slips along a curved side. */
export function slipsWithoutStress({ grid, forms, conditions }: Lowering, fields: readonly Field[]): Diagnostic[] {
  return fields.flatMap((field) => {
    const closing = field.rank === 1 ? forms.closing(field) : undefined;
    if (!closing) return [];
    const diffusions = closing.written.flatMap(({ flux, isCarried }) => (isCarried ? [] : fluxParts(flux).diffusions));
    const side = conditions
      .slipSides(closing)
      .find((own) => conditions.own(field, own).kind.slips && isCurved(grid, own));
    if (!side || !feelsRotation(grid, diffusions)) return [];
    const { name } = field;
    const cause = `${side.name} is curved, so with laplace(${name}) free-slip gives a zero derivative there, and not zero stress`;
    return [
      warning(
        "slip-without-stress",
        `${cause}; write the viscous term as div(grad(${name}) + transpose(grad(${name})))`,
      ),
    ];
  });
}
