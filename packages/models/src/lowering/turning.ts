// A vector that keeps its frame components along an axis, as a radial or a swirling flow does, is reconstructed exactly.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { HALO } from "@fluxfold/mesh";
import { cellAt, faceAt, linkedCells, type Offsets, type Profile, type Stored } from "@fluxfold/operators";
import { div, max, min, mul, select } from "@fluxfold/symbolic";

/**
 * The profile of a vector that turns with the frame, as far as its neighbours show that it does: the fraction is
 * (actual difference . turning difference)/(turning difference)^2, which is 0 in a uniform wind.
 */
export function turningProfile(stored: Stored, axes: readonly number[]): Profile {
  const { arrays, values } = stored;
  const { geometry } = arrays;
  const offsetsAlong = (axis: number): Offsets => {
    const fromFace = (tensor: Tensor, end: number): Tensor => geometry.carry(tensor, axis, faceAt(end), cellAt(0));
    const [lower, upper] = [0, 1].map((end) => fromFace(values, end));
    const turning = tensors.sub(fromFace(upper, 1), fromFace(lower, 0));
    const [below, above] = [-1, 1].map((steps) => geometry.fetch(values, axis, cellAt(steps), cellAt(0)));
    const [agreement] = tensors.dot(tensors.sub(above, below), turning).components;
    const [size] = tensors.dot(turning, turning).components;
    // The margin makes the fraction exactly 1 for a symmetric flow, also on unequal cells.
    const weight = min(max(select(size, div(mul(1.5, agreement), size), 0), 0), 1);
    const [kept] = linkedCells(arrays, [tensors.of(weight)], axis, HALO)[0].components;
    const offset = (face: Tensor): Tensor => tensors.scale(tensors.sub(face, values), kept);
    return [offset(lower), offset(upper)];
  };
  return new Map(axes.map((axis) => [axis, offsetsAlong(axis)]));
}
