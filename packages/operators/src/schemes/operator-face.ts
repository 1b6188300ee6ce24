// What a plugin's scheme sees of a face.

import { type Atom, conform, known, lift, type OperatorFace, type Rank, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { div } from "@fluxfold/symbolic";
import { cellAt, faceAt } from "../discrete/geometry.js";
import type { Stored } from "../discrete/stored.js";
import type { Context } from "./context.js";
import { onFaces } from "./faces.js";
import { statesAcross } from "./upwinding.js";

/** The flux along the normals of the faces across an axis, for each unit of area, as an operator's own scheme gives it. */
export function normalFluxOf(
  context: Context,
  atom: Atom<"schemed">,
  axis: number,
  array: (value: Tensor) => Stored,
): Tensor {
  const { geometry, grid, forms, conditions } = context;
  const evaluate = onFaces(context, axis, { array });
  const wrap = <R extends Rank>(tensor: Tensor): Term<R> => known(tensor, "the face", grid);
  const onFace = (value: Tensor): Tensor => evaluate(forms.onFaces(value, "equation"));
  const whole = (term: Term): Tensor => {
    const value = forms.value(forms.reader.operand(term), "equation");
    conditions.needWhole(value);
    return value;
  };
  const gap = geometry.gap(axis);
  const face: OperatorFace = {
    normal: wrap(geometry.vectorArea(axis).direction),
    distance: wrap(tensors.of(div(gap, geometry.steepness(axis)))),
    cells(term) {
      const { values } = array(whole(term));
      const at = (cell: number): Tensor => geometry.fetch(values, axis, cellAt(cell), faceAt(0));
      return [wrap(at(-1)), wrap(at(0))];
    },
    states(term) {
      const [below, above] = statesAcross(context, whole(term), axis);
      return [wrap(below), wrap(above)];
    },
    value: (term) => wrap(onFace(forms.reader.operand(term))),
  };
  const flux = conform(lift(atom.scheme(face, ...atom.terms)), atom.rank - 1, grid);
  return onFace(forms.reader.data(flux));
}
