// Measures, as values that kernels read. They are worked out again whenever a plan reads them.

import type { Atom } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { type Expr, mul, sqrt } from "@fluxfold/symbolic";
import { integrals } from "../discrete/integral.js";
import { greatest, lineMean, weightedSum } from "../discrete/reductions.js";
import type { Context } from "./context.js";
import { sideIntegral } from "./side-integral.js";

/** The integral along the grid lines of an axis, by their length. */
function lineIntegral(context: Context, value: Expr, axis: number): Expr {
  const { geometry, grid } = context;
  const [stretch] = geometry.intrinsic(tensors.of(sqrt(grid.chart.forms.metric[axis][axis])), {}).components;
  const span = geometry.alongAxis("span", axis, "cells", (i, own) => own.cells * own.weights[i]);
  const amount = mul(mul(span, stretch), value);
  return grid.axes[axis].symmetric ? amount : lineMean(context, amount, axis);
}

export function measured(context: Context, atom: Atom<"measure">): Expr {
  const { reduction } = atom;
  if (reduction.by === "side") return sideIntegral(context, atom, reduction.name);
  const [value] = context.atCells(atom.integrand).components;
  if (reduction.by === "line") return lineIntegral(context, value, reduction.axis);
  if (reduction.by === "probe") return weightedSum(context, value, reduction.cells, reduction.weights);
  return reduction.by === "maximum" ? greatest(context, value) : integrals(context, [value])[0];
}
