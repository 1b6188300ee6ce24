// The law that defines a Killing field: it drags the metric into itself.

import { cellValues, Field, grad, known, lie, lieCovariant, metric, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { GridOptions } from "@fluxfold/runtime";
import { type Expr, neg, ONE, ZERO } from "@fluxfold/symbolic";
import fc from "fast-check";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

/** The translations and the rotations of the space that a chart lies in, by their Cartesian components. */
function rigidMotions(position: readonly Expr[]): Tensor[] {
  const translations = position.map((_, i) => position.map((__, k) => (k === i ? ONE : ZERO)));
  const rotations = position.flatMap((x, i) =>
    position.slice(0, i).map((y, j) => position.map((_, k) => (k === i ? neg(y) : k === j ? x : ZERO))),
  );
  return [...translations, ...rotations].map(tensors.vector);
}

/** The coordinates that the metric does not depend on, and the rigid motions that keep the chart in itself. */
export function killingFields({ chart, invariant, probes, axes }: Grid): Tensor[] {
  const alongAxes = chart.panels > 1 ? [] : axes.flatMap((_, a) => (invariant[a] ? [chart.forms.tangents[a]] : []));
  const tangent = rigidMotions(chart.embedding ?? []).flatMap((motion) => {
    const projected = tensors.transform(motion, chart.toFrame("cartesian"));
    const lengths = chart.compile([motion, projected].map(tensors.norm));
    const isTangent = probes.every((point) => {
      const [whole, part] = lengths(point);
      return whole - part <= 1e-13 * whole;
    });
    return isTangent ? [projected] : [];
  });
  return [...alongAxes.map(tensors.vector), ...tangent];
}

/** The largest Lie derivative of the metric along a flow, over the rate at which that turns and crosses the grid. */
function dragOn({ runtime }: Subject, grid: Grid, flow: Term<1>): number {
  const exact = metric(grid);
  const field = new Field<2>(cellValues(exact, grid), "g", { own: "exact", path: [], names: new Map(), exact });
  const size = grid.volumes.reduce((sum, volume) => sum + volume) ** (1 / grid.chart.dimension);
  const rate = cellValues(grad(flow), grid).largest() + cellValues(flow, grid).largest() / size;
  const drags = [lie(field, flow), lieCovariant(field, flow)];
  return Math.max(...drags.map((drag) => runtime.evaluate(drag).data.largest())) / rate;
}

/** The frame's turning loses digits about as the square of a mesh's thinnest cell, as in a boundary layer. */
function hasSlivers({ chart, volumes }: Grid): boolean {
  const least = volumes.reduce((a, b) => Math.min(a, b));
  return chart.parts.cells !== undefined && volumes.some((volume) => volume > 1e4 * least);
}

export function lieLaws(subject: Subject): Law[] {
  const coarse = subject.coarseGrid();
  const about = {
    name: "the Lie derivative of the metric along a Killing field is zero",
    tolerance: 1e-10,
    runs: 2,
    skip:
      (killingFields(coarse).length === 0 && "the chart shows no symmetry") ||
      (hasSlivers(coarse) && "rounding in the thinnest cells would hide it"),
  };
  const weights = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 9, maxLength: 9 });
  const defect = (sample: { grid: GridOptions; weights: number[] }): number => {
    const grid = subject.grid(sample.grid);
    // One field may be listed twice, with opposite signs. No two weights are equal, so it cannot cancel.
    const parts = killingFields(grid).map((part, n) => tensors.scale(part, Math.sqrt(sample.weights[n] + n / 10)));
    return dragOn(subject, grid, known<1>(tensors.sum(parts), "a Killing field", grid));
  };
  return [law(about, () => fc.record({ grid: subject.grids(), weights }), defect)];
}
