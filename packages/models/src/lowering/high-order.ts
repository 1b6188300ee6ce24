// The sources of a law at order 4, which take the same wide differences as its fluxes so that a state of rest stays so.

import { tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { aroundCells, centreTerms, type Lowering, seenFromCells } from "@fluxfold/operators";
import { div, select } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Variables } from "../model.js";
import { eachField } from "../riemann.js";
import { adjusted, forcesOf } from "./exchange.js";
import type { FaceValues } from "./face-values.js";
import type { Setting } from "./setting.js";
import type { Values } from "./states.js";

export function checkOrder({ geometry }: Lowering, { killingAxis }: Equations): void {
  if (killingAxis === undefined) return;
  const text = "where angular momentum is conserved exactly; leave conserve out, or use order 2";
  geometry.order.refuseIfHigher("order-angular-momentum", text, ["model", "conserve"]);
}

/** What a cell's vector areas fail to close by. In flat space they close. */
export function areaDefect(lowering: Lowering): Tensor {
  const { geometry, grid } = lowering;
  const isFlat = grid.chart.isEuclidean && grid.axes.every(({ symmetric }, a) => !symmetric || grid.invariant[a]);
  if (isFlat) return tensors.zero(1, geometry.dimension);
  const areas = grid.resolved.map((axis) =>
    seenFromCells(lowering, axis, aroundCells(lowering, geometry.vectorArea(axis).vector, axis)),
  );
  return tensors.sum([...areas, centreTerms(geometry, 1, () => tensors.identity(geometry.dimension), false)]);
}

/** For each field, what an equilibrium adds along one axis: Q D of its force, with each cell's own state as the centre. */
function forcesAlong(setting: Setting, axis: number, sides: readonly Values[]): Tensor[] {
  const { lowering, states, cells } = setting;
  const around = (values: Values): ((face: number) => Variables) => {
    const state = states.state(values, axis);
    const stored = new Map(
      Object.entries(state).map(([name, term]) => [name, aroundCells(lowering, tensorOf(term), axis)]),
    );
    return (face) => eachField(state, (name) => states.wrap(stored.get(name)?.(face) as Tensor));
  };
  const views = sides.map((own, side) => [around(own), around(adjusted(setting, axis, own, sides[1 - side]))]);
  const areaAt = aroundCells(lowering, lowering.geometry.vectorArea(axis).vector, axis);
  const centre = states.state(cells);
  const forcesAt = (face: number): Tensor[] => {
    const [own, changed] = views[face > 0 ? 0 : 1].map((view) => view(face));
    const size = tensors.norm(areaAt(face));
    const direction = tensors.scale(areaAt(face), select(size, div(1, size), 0));
    return forcesOf(setting, [own, changed, centre], direction).map((force) => tensors.scale(force, size));
  };
  return forcesAt(0).map((force, f) =>
    tensors.isZero(force) ? force : seenFromCells(lowering, axis, (face) => forcesAt(face)[f]),
  );
}

/** For each field, what an equilibrium adds to a whole cell. */
export function wideForces(setting: Setting, values: FaceValues): Tensor[] {
  const byAxis = [...values].map(([axis, sides]) => forcesAlong(setting, axis, sides));
  return byAxis[0].map((_, f) => tensors.sum(byAxis.map((forces) => forces[f])));
}
