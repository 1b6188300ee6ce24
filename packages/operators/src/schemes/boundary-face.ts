// What a boundary condition sees of a face, for a kernel that sweeps the cells next to the side.

import { FluxfoldError, within } from "@fluxfold/errors";
import {
  type BoundaryFace,
  type Condition,
  conform,
  isSymbol,
  known,
  type Samples,
  type Term,
  tensorOf,
} from "@fluxfold/forms";
import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { accessOf, type Store } from "@fluxfold/kernels";
import { cellsOf, checkSymmetry, faceOf, indicesIn, listOf, type Side } from "@fluxfold/mesh";
import { constant, div, dot, type Expr, mul, sub, substitute, ZERO } from "@fluxfold/symbolic";
import { centreDerivative, extrapolate, symmetricDerivative } from "../discrete/differences.js";
import { cellAt, type Geometry, placesAt } from "../discrete/geometry.js";
import { innerGradient } from "../discrete/gradients.js";
import { levelDistance, levelValue } from "../discrete/level.js";
import { storeOf } from "../discrete/load.js";
import { pushOn, withSpeedOfSide } from "../discrete/moving/push.js";
import { fromSpacing } from "../discrete/spacing.js";
import type { Arrays, FirstCell, Stored } from "../discrete/stored.js";
import type { Context } from "./context.js";
import { seenFrom } from "./one-sided.js";

/** A field's value on a side, given the data of its condition. */
export interface FaceRule {
  readonly condition: Condition;
  faceValue(stored: Stored, data: (term: Term) => Tensor, first?: FirstCell): Tensor;
}

/** The face value that gives the first cell a second normal derivative. */
function curvedValue(stored: Stored, side: Side, curvature: Tensor): Tensor {
  const { geometry, grid } = stored.arrays;
  const { axis } = side;
  const { range } = grid.axes[axis];
  geometry.order.refuseIfHigher("order-curvature", "with a curvature condition; use value, derivative or robin");
  if (side.depth < 2)
    throw new FluxfoldError(`a curvature condition needs at least 2 cells along ${grid.axes[axis].name}`);
  const { tangents, christoffel } = grid.chart.forms;
  const gradient = innerGradient(stored).values;
  const normal = geometry.normal(axis, {});
  const weight = (along: number): Expr => tensors.dot(normal, geometry.dual(along, {})).components[0];
  // n.H.n = n^a^2 H_aa + the rest, and H_aa is the second difference less the gradient along the grid line's bend.
  const bend = tensors.vector(
    transpose(tangents).map((row) =>
      dot(
        row,
        christoffel.map((matrix) => matrix[axis][axis]),
      ),
    ),
  );
  const unit = div(tensors.norm(tensors.vector(tangents[axis])), range[1] - range[0]);
  const slants = grid.axes.flatMap(({ symmetric }, along) => {
    if (along === axis || weight(along) === ZERO) return [];
    const change = symmetric
      ? symmetricDerivative(geometry, gradient, along, {})
      : centreDerivative(geometry, gradient, along);
    return [
      tensors.scale(
        tensors.dot(change, tensors.add(normal, tensors.scale(geometry.tangent(axis, {}), weight(axis)))),
        weight(along),
      ),
    ];
  });
  const { face } = placesAt(side);
  const toFace = (tensor: Tensor): Tensor => geometry.carry(tensor, axis, cellAt(0), face);
  const along = tensors.scale(
    slants.map(toFace).reduce(tensors.sub, curvature),
    div(1, mul(weight(axis), weight(axis))),
  );
  const second = tensors.add(along, toFace(tensors.dot(gradient, geometry.intrinsic(bend, {}, unit))));
  const [ofSlope, ofSecond] = fromSpacing(geometry, side, "curvature", ({ gap }) => [
    gap(0) / gap(1) / 2,
    (gap(0) * (gap(0) + gap(1))) / 4,
  ]);
  const [first, next] = stored.inward(side, 2);
  return tensors.sum([first, tensors.scale(tensors.sub(first, next), ofSlope), tensors.scale(second, ofSecond)]);
}

/** Stores arrays and functions on a side. A function is called again at each stage. */
function storeSamples({ grid, producers }: Arrays, source: Samples, side: Side): Store {
  const { storage, chart } = grid;
  const varies = storage.slots.map((axis, slot) => axis !== side.axis || (slot === 0 && chart.panels > 1));
  const column = side.isInner ? listOf(grid, side.patches) : { layout: storage.layout(varies) };
  const { layout } = column;
  const faces: { place: number; index: number; point: number[] }[] = [];
  let before = 0;
  for (const patch of side.patches) {
    for (const { from, to, slab } of storage.partsOf(patch)) {
      for (const index of indicesIn(from, to)) {
        const at = storage.slots.map(
          (a, slot) => (a === undefined ? 0 : index[a]) + (slot === 0 ? slab.row - slab.from : 0),
        );
        const number = before + index.reduce((n, i, a) => n * (patch.to[a] - patch.from[a]) + i - patch.from[a], 0);
        faces.push({
          place: side.isInner ? number : at.reduce((sum, i, slot) => sum + i * layout.strides[slot], layout.origin),
          index: number,
          point: faceOf(grid, { panel: patch.panel, index }, side.axis, side.end).slice(
            0,
            chart.panels > 1 ? undefined : -1,
          ),
        });
      }
    }
    before += cellsOf(patch);
  }
  const fill = (values: Float64Array, time: number): Float64Array => {
    for (const { place, index, point } of faces) {
      for (const [c, value] of source.read(index, point, time).entries()) values[c * layout.length + place] = value;
    }
    return values;
  };
  const size = source.variables.length;
  const store = storeOf(
    column,
    size,
    source.count === undefined ? undefined : fill(new Float64Array(size * layout.length), 0),
  );
  if (source.count === undefined) producers.set(store, { body: () => [{ store, fill }] });
  return store;
}

/** The mirror image of a tensor in the plane with a unit normal. */
export function mirror(value: Tensor, { components: n }: Tensor): Tensor {
  return tensors.transform(
    value,
    n.map((a, i) => n.map((b, j) => sub(Number(i === j), mul(2, mul(a, b))))),
  );
}

/** The outward direction of a side's vector area, so that nothing crosses where the normal part is zero. */
export function outwardNormal(geometry: Geometry, side: Side): Tensor {
  return tensors.scale(geometry.onSide(geometry.vectorArea(side.axis).direction, side), 2 * side.end - 1);
}

/** Fields and arrays have the grid's symmetries by themselves, so a number stands for each in a test of the formulas round them. */
const withoutData = substitute((leaf) => (isSymbol(leaf) || accessOf(leaf) ? constant(Math.SQRT1_2) : undefined));

/** A function that puts the formulas, arrays and functions of a condition on a side's faces. Atoms stay as they are. */
export function formulasOnSide(context: Context, condition: Condition, side: Side): (term: Term) => Tensor {
  const { grid, sampler, forms, conditions } = context;
  const sampled = new Map(
    condition.samples.flatMap((source) => {
      const store = storeSamples(context, source, side);
      if (source.timeline) sampler.timelines.add(source.timeline);
      return source.variables.map((variable, c) => [variable, store.at(c)] as const);
    }),
  );
  const withSamples = substitute((leaf) => sampled.get(leaf));
  return (term) =>
    within(term.path, () => {
      const value = tensors.map(forms.reader.data(conditions.present(term)), withSamples);
      checkSymmetry(grid, tensors.map(value, withoutData), term.label, side);
      return sampler.sample(seenFrom(grid, side, value), side, term.label);
    });
}

/** The face value that the kind of a condition gives. */
export function ruleOfKind(context: Context, condition: Condition, side: Side): FaceRule {
  const { geometry, grid } = context;
  // What a closed side lets in does not shape its plain value.
  if (condition.kind.supplies)
    return { condition: { ...condition, data: {} }, faceValue: (stored, _, first) => levelValue(stored, side, first) };
  const wrap = <T>(tensor: Tensor): T => known(tensor, "the face", grid) as T;
  const faceValue: FaceRule["faceValue"] = (stored, data, first) => {
    const read = (term: Term): Term => wrap(withSpeedOfSide(stored, side, term, data(term)));
    const face: BoundaryFace = {
      get normal() {
        return wrap<Term<1>>(outwardNormal(geometry, side));
      },
      get extrapolated() {
        return wrap<Term>(extrapolate(stored, side));
      },
      get level() {
        return wrap<Term>(levelValue(stored, side, first));
      },
      get distance() {
        return wrap<Term<0>>(tensors.of(levelDistance(geometry, side)));
      },
      get exact() {
        if (!condition.exact)
          throw new FluxfoldError(`the condition "exact" at ${side.name} needs the field to have an exact value`);
        return read(condition.exact);
      },
      withCurvature: (curvature) => wrap(curvedValue(stored, side, tensorOf(curvature))),
      reflect(value) {
        if (value.rank === 0) return value;
        const image = mirror(tensorOf(value), outwardNormal(geometry, side));
        const push = geometry.onSide(pushOn(stored, side.axis, "now"), side);
        return wrap(value.rank === stored.rank ? tensors.add(image, tensors.scale(push, 2)) : image);
      },
    };
    return within(condition.path, () => {
      const values = Object.fromEntries(Object.entries(condition.data).map(([key, term]) => [key, read(term)]));
      return tensorOf(conform(condition.kind.faceValue(face, values), stored.rank, grid));
    });
  };
  return { condition, faceValue };
}
