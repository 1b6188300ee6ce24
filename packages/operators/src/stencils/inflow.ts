// What enters through a side whose condition says how much.

import { tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, select } from "@fluxfold/symbolic";
import type { Condition } from "../boundary/boundary.js";
import { closingOf, type Term } from "../terms/term.js";
import type { Context } from "./context.js";
import type { Fluxes } from "./fluxes.js";
import { type Handback, handedBack } from "./transposes.js";

/** The fluxes by which the term that carries its equation's inflow, under `factor`, adds it to the total. */
export function inflowOf(context: Context, term: Term): Fluxes["faces"] | undefined {
  const { geometry, conditions } = context;
  const { operation } = term;
  const closing = closingOf(term);
  if (!("inflowFactor" in operation && operation.inflowFactor && closing)) return undefined;
  const handbacks = new Map<Side, Handback>();
  for (const side of conditions.suppliedSides(closing.owner)) {
    const condition = conditions.check(closing.owner).on(side) as Condition;
    const [factor] = context.atCells(operation.inflowFactor).components;
    const area = geometry.shift(geometry.area(side.axis), side.axis, side.end);
    const outward = tensors.scale(
      context.sideData(condition, condition.data.value, side),
      select(factor, div(area, factor), 0),
    );
    handbacks.set(side, { outward });
  }
  return handedBack(context, term.rank, handbacks).faces;
}
