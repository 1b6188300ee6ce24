// What crosses the faces of a law's cells, for each unit of area.

import { FluxfoldError } from "@fluxfold/errors";
import { type Term, tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { cellAt, faceAt } from "@fluxfold/operators";
import { apply, type Expr, select } from "@fluxfold/symbolic";
import type { Contrast, RiemannSolver, Variables } from "../model.js";
import { contrastAlongFaces } from "./contrast.js";
import { riemannFlux } from "./moving-faces.js";
import type { Setting } from "./setting.js";
import type { Values } from "./states.js";

export interface Exchange {
  /** For each stepped field. */
  readonly flux: readonly Tensor[];
  /** An equilibrium's share of the source, for the cell above a face and for the cell below it. */
  readonly forces?: readonly (readonly Tensor[])[];
}

/** The values that the Riemann solver sees: as an equilibrium changes them, and with a film taken as dry. */
export function adjusted(
  { equations, states, equilibrium }: Setting,
  axis: number,
  own: Values,
  other: Values,
): Values {
  const { primitives, physics, film } = equations;
  const result = new Map(own);
  const changes = equilibrium?.adjust(states.state(own, axis), states.state(other, axis)) ?? {};
  for (const [name, value] of Object.entries(changes)) result.set(primitives[name], tensorOf(value));
  if (film) {
    const term = primitives[physics.model.dry as string];
    const [depth] = (result.get(term) as Tensor).components;
    result.set(term, tensors.of(select(apply("less", film, depth), depth, 0)));
  }
  return result;
}

/** An equilibrium's share of each stepped field's source, from one face. */
export function forcesOf(
  { equations, states, equilibrium }: Setting,
  [face, changed, centre]: readonly Variables[],
  direction: Tensor,
): Tensor[] {
  const { physics, conserved, passive, entropy } = equations;
  const given = equilibrium?.force(face, changed, centre, states.wrap<Term<1>>(direction)) ?? {};
  const forces = physics.checked("force", given, physics.model.conserved, 0, true);
  const carried = entropy ? [...passive, entropy] : passive;
  return [
    ...conserved.map(({ name }) => tensorOf(forces[name])),
    ...carried.map(({ value }) => tensors.zero(value.rank, direction.components.length)),
  ];
}

export function exchange(setting: Setting, axis: number, sides: readonly Values[], solver: RiemannSolver): Exchange {
  const { lowering, equations, states, cells, equilibrium } = setting;
  const { geometry } = lowering;
  const { physics, conserved, passive, entropy } = equations;
  const { direction } = geometry.vectorArea(axis);
  const seen = sides.map((own, side) => adjusted(setting, axis, own, sides[1 - side]));
  const contrast: Contrast = (variable) => {
    const value = cells.get(equations.primitives[variable]);
    if (value?.rank !== 0)
      throw new FluxfoldError(`a Riemann solver asks for the contrast of ${variable}, which is no primitive scalar`);
    return states.wrap<Term<0>>(tensors.of(contrastAlongFaces(lowering, value.components[0], axis)));
  };
  const own = riemannFlux(setting, axis, seen, solver, contrast);
  const carried = (entropy ? [...passive, entropy] : passive).map(({ value }) => {
    const [carrier] = tensorOf(own[physics.model.carrier as string]).components;
    const [below, above] = seen.map((values) => states.at(values, axis)(value));
    return tensors.scale(tensors.select(apply("atMost", 0, carrier), below, above), carrier);
  });
  const flux = [...conserved.map(({ name }) => tensorOf(own[name])), ...carried];
  if (!equilibrium) return { flux };

  const force = (side: number): Tensor[] => {
    const centre = new Map(
      [...cells].map(([term, value]) => [term, geometry.fetch(value, axis, cellAt(side - 1), faceAt(0))]),
    );
    const views = [sides[side], seen[side], centre].map((values) => states.state(values, axis));
    return forcesOf(setting, views, direction);
  };
  return { flux, forces: [force(1), force(0)] };
}

/** The first exchange where a test holds, and else the second. */
export function either(test: Expr, first: Exchange, second: Exchange): Exchange {
  const choose = (a: readonly Tensor[], b: readonly Tensor[] = []): Tensor[] =>
    a.map((tensor, f) => tensors.select(test, tensor, b[f]));
  return {
    flux: choose(first.flux, second.flux),
    forces: first.forces?.map((list, end) => choose(list, second.forces?.[end])),
  };
}
