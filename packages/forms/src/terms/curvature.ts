// The curvature of a chart, as exact formulas.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { covariantGradient, type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { type Expr, mul, simplify, sub } from "@fluxfold/symbolic";
import { handedness } from "./algebra.js";
import { known, type Term, tensorOf } from "./term.js";

/** The Ricci tensor. On a surface it is the Gaussian curvature times the metric. */
export function ricci(grid: Grid): Term<2> {
  const { forms, dimension, isEuclidean } = grid.chart;
  const gradient = (value: Tensor): Tensor => covariantGradient(forms, value);
  // Ric . v = div(transpose(grad v)) - grad(div v), for any vector v.
  const row = (c: number): readonly Expr[] => {
    const slope = gradient(tensors.part(tensors.identity(dimension), c));
    return tensors.sub(tensors.trace(gradient(tensors.transpose(slope))), gradient(tensors.trace(slope))).components;
  };
  const components = (): Expr[] => grid.axes.flatMap((_, c) => row(c).map((entry) => simplify(entry)));
  return known(isEuclidean ? tensors.zero(2, dimension) : { rank: 2, components: components() }, "ricci", grid);
}

/** The frame's vectors and the unit normal of a surface, in Cartesian components. */
function frameOfSurface(grid: Grid, name: string): { frame: Expr[][]; normal: Expr[] } {
  const { chart } = grid;
  if (chart.dimension !== 2 || chart.spaceDimension !== 3)
    throw new FluxfoldError(`${name} needs a surface: a chart of two coordinates with an embedding in x, y and z`);
  const frame = chart.toFrame("cartesian").map((row) => [...row]);
  const [a, b] = frame;
  const [sign] = tensorOf(handedness(grid, name)).components;
  const normal = [0, 1, 2].map((i) => {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    return simplify(mul(sign, sub(mul(a[j], b[k]), mul(a[k], b[j]))));
  });
  return { frame, normal };
}

/** A Cartesian component of a surface's unit normal. It points out of a closed surface, and else follows the order of the axes. */
export function surfaceNormal(grid: Grid, component: "x" | "y" | "z"): Term<0> {
  const { normal } = frameOfSurface(grid, "surface_normal");
  const names = ["x", "y", "z"];
  if (!names.includes(component)) throw unknownName("component", component, names);
  return known(tensors.of(normal[names.indexOf(component)]), `surface_normal.${component}`, grid);
}

/** The gradient of that normal. Its eigenvalues are the principal curvatures, which on a sphere are 1/R. */
export function shapeOperator(grid: Grid): Term<2> {
  const { frame, normal } = frameOfSurface(grid, "shape_operator");
  const parts = normal.map((entry, k) =>
    tensors.outer(tensors.vector(frame.map((row) => row[k])), covariantGradient(grid.chart.forms, tensors.of(entry))),
  );
  return known(
    tensors.map(tensors.sum(parts), (entry) => simplify(entry)),
    "shape_operator",
    grid,
  );
}
