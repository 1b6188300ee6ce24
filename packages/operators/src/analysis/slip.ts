// `free-slip` makes the tangential part of a vector's flux zero. On a curved side that is no stress only if the flux is one.

import { covariantGradient, tensors } from "@fluxfold/geometry";
import type { Grid, Side } from "@fluxfold/mesh";
import type { Lowering } from "../lowering/lowering.js";
import { unitNormal } from "../stencils/geometry.js";
import type { Field } from "../terms/field.js";
import { fluxParts } from "../terms/flux-parts.js";
import { nameOf, partsOf } from "../terms/structure.js";

/** Whether the normal turns along a side: (grad n)(1 - n n) is not zero. */
function isCurved(grid: Grid, { axis, end }: Side): boolean {
  const { chart, axes, probes } = grid;
  const normal = unitNormal(grid, axis);
  const along = tensors.sub(tensors.identity(chart.dimension), tensors.outer(normal, normal));
  const curvature = chart.compile([tensors.norm(tensors.dot(covariantGradient(chart.forms, normal), along))]);
  const extent = (grid.volumes[0] * grid.cells) ** (1 / chart.dimension);
  return probes.some((point) => curvature(point.with(axis, axes[axis].range[end]))[0] * extent > 1e-6);
}

/** A complaint for each vector that diffuses by its plain gradient, and slips along a curved side. */
export function slipsWithoutStress({ grid, forms, conditions }: Lowering, fields: readonly Field[]): string[] {
  return fields.flatMap((field) => {
    const closing = field.rank === 1 ? forms.closings.get(field) : undefined;
    const fluxes = closing?.fluxes.map(({ term }) => term).filter((term) => nameOf(term) === "div") ?? [];
    const isStress = fluxes.flatMap((flux) => partsOf(flux)).some((part) => nameOf(part) === "transpose");
    const diffuses = fluxes.some(({ args }) => fluxParts(args[0]).diffusions.length > 0);
    const side = closing && diffuses && !isStress && conditions.slipSides(closing).find((own) => isCurved(grid, own));
    if (!side || !conditions.own(field, side).kind.slips) return [];
    const { name } = field;
    const cause = `${side.name} is curved, so with laplace(${name}) free-slip gives a zero derivative there, and not zero stress`;
    return [`${cause}; write the viscous term as div(grad(${name}) + transpose(grad(${name})))`];
  });
}
