import { tensors } from "@fluxfold/geometry";
import { accessOf } from "@fluxfold/kernels";
import { constant, differentiate, leavesOf, substitute } from "@fluxfold/symbolic";
import { createGrid } from "fluxfold";
import { describe, expect, test } from "vitest";
import { Geometry } from "../src/discrete/geometry.ts";
import { atCells, atFaces } from "../src/discrete/located.ts";
import { difference, innerFaces, interpolation, jump, overCell } from "../src/discrete/stencil.ts";

const stretched = { range: [1, 2], cells: 16, stretch: "(s + s^2)/2" };
const geometryOf = (order) =>
  Geometry.of(createGrid({ chart: "polar", axes: { r: stretched, phi: { cells: 16 } }, order }));

const PRIMITIVES = {
  difference,
  jump,
  innerFaces,
  interpolation,
  "interpolation with the opposite bias": (geometry, axis) => interpolation(geometry, axis, -1),
  overCell: (geometry, axis) => overCell(geometry, axis, geometry.halfWidth(axis)),
};

/** The value of an expression of tables, at a cell of a grid with two axes. */
function valueAt(expr, [i, j]) {
  const entry = (leaf) => {
    const { source, offset } = accessOf(leaf) ?? {};
    return source && constant(source.initial[source.placeOf(0, [i + offset[0], 0, j + offset[2]])]);
  };
  return substitute(entry)(expr).value;
}

/** The coefficient with which a component of an array, some steps away, enters an expression at a cell. */
function coefficient(geometry, expr, component, axis, steps, cell) {
  return valueAt(differentiate(expr, geometry.shift(component, axis, steps)), cell);
}

describe.each([2, 4])("at order %i", (order) => {
  const geometry = geometryOf(order);
  const arrayOf = (rank) => geometry.read(geometry.store(rank), rank);

  test.each(Object.keys(PRIMITIVES))("the transpose of %s has the same coefficients, for a vector", (name) => {
    for (const axis of [0, 1]) {
      const stencil = PRIMITIVES[name](geometry, axis);
      const cells = atCells(arrayOf(1));
      const faces = atFaces(arrayOf(1), axis);
      const forward = stencil.apply(cells);
      const backward = stencil.transposed(faces);
      expect([forward.across, backward.across]).toEqual([[axis], []]);
      const face = [7, 7];
      let size = 0;
      for (let steps = -3; steps <= 3; steps++) {
        const cell = face.with(axis, face[axis] + steps);
        for (const [i, j] of [0, 1].flatMap((i) => [0, 1].map((j) => [i, j]))) {
          const entry = coefficient(geometry, forward.components[i], cells.components[j], axis, steps, face);
          const mirrored = coefficient(geometry, backward.components[j], faces.components[i], axis, -steps, cell);
          expect(mirrored).toBeCloseTo(entry, 13);
          size += Math.abs(entry);
        }
      }
      expect(size).toBeGreaterThan(0.5);
    }
  });

  test("the circulation of a gradient round an edge is zero", () => {
    const potential = atCells(arrayOf(0));
    const [radial, angular] = [0, 1].map((axis) => difference(geometry, axis));
    const first = angular.apply(radial.apply(potential));
    const second = radial.apply(angular.apply(potential));
    expect(first.across).toEqual([0, 1]);
    const [circulation] = tensors.sub(first, second).components;
    const cells = leavesOf(first.components).filter(accessOf);
    expect(cells).toHaveLength(order ** 2);
    for (const cell of cells) expect(valueAt(differentiate(circulation, cell), [7, 7])).toBeCloseTo(0, 14);
  });
});
