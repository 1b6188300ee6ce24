// At a wall or the edge of a mask, a formula such as where(x < 0.5, 1, 100) has two values. Each face takes that of its own cell:
// the switches in the formula are decided at the cell's centre, and the rest is taken on the face.

import { isBeyond, isSwitch } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { End, Grid, Side } from "@fluxfold/mesh";
import { type Expr, piecewiseConstant, rewrite, sampled, substitute, withArgs } from "@fluxfold/symbolic";
import { remembered } from "../discrete/remembered.js";
import type { Context } from "./context.js";

const known = new WeakMap<Grid, Map<number, Expr>>();

/** As a formula of the place of a face across an axis, the centre of the cell that has it as its lower or upper end. */
function centreBehind(grid: Grid, axis: number, end: End): Expr {
  const evaluate = (q: number, panel: number): number => {
    const line = grid.panels[panel | 0].axes[axis];
    const cell = line.centres.findLastIndex((centre) => centre < q) + 1 - end;
    const centre = line.centres[line.inside(cell)];
    // Beyond a seam, the mirror image of the last centre stands for it.
    return line.periodic || cell === line.inside(cell) ? centre : 2 * q - centre;
  };
  const { variables } = grid.chart.parts;
  const centres = remembered(known, grid, () => new Map<number, Expr>());
  return remembered(centres, 2 * axis + end, () =>
    sampled(piecewiseConstant("centre", evaluate), [variables[axis], ...variables.slice(-1)]),
  );
}

/** A tensor as the faces of a side have it. Only a wall and the edge of a mask change it. */
export function seenFrom(grid: Grid, side: Side, value: Tensor): Tensor {
  if (!side.isInner && !side.patches[0].facing) return value;
  const coordinate = grid.chart.parts.variables[side.axis];
  const [own, other] = [side.end, (1 - side.end) as End].map((end) =>
    substitute((leaf) => (leaf === coordinate ? centreBehind(grid, side.axis, end) : undefined)),
  );
  return tensors.map(
    value,
    rewrite<Expr>((expr, args) => {
      if (isBeyond(expr)) return other(expr.args[0]);
      return isSwitch(expr) ? own(expr) : withArgs(expr, args);
    }),
  );
}

/** A tensor whose formulas are read from tables on the faces across an axis. Its atoms stay. */
export function formulasOnFaces({ grid, geometry, sampler }: Context, value: Tensor, axis: number): Tensor {
  return geometry.sides
    .filter((side) => side.axis === axis)
    .reduce(
      (rest, side) => {
        const seen = seenFrom(grid, side, value);
        const isSame = seen.components.every((component, c) => component === value.components[c]);
        return isSame ? rest : tensors.select(geometry.indicator(side, "faces"), sampler.sample(seen, { axis }), rest);
      },
      sampler.sample(value, { axis }),
    );
}
