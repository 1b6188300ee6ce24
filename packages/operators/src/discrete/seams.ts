// Quantities on faces that two panels must agree on.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { type Grid, type Link, numberOf, type SeamFace, type Side, seamFaces } from "@fluxfold/mesh";
import { add, div, type Expr, mul, sub } from "@fluxfold/symbolic";
import { levelDistance, levelValue, slantSteps } from "./level.js";
import { packingFor } from "./packing.js";
import type { Bias } from "./stencil.js";
import type { Step } from "./steps.js";
import { type Arrays, haloStep, type Stored } from "./stored.js";

const faces = new WeakMap<Grid, SeamFace[]>();

function facesOf(grid: Grid): SeamFace[] {
  const found = faces.get(grid) ?? seamFaces(grid);
  faces.set(grid, found);
  return found;
}

/** A seam's face itself, or with a `depth` the ghost cell that far beyond it. */
function entryAt({ panel, index, axis, end }: SeamFace["here"], depth?: number): Link["target"] {
  const steps = depth === undefined ? end : (2 * end - 1) * depth;
  return { panel, index: index.with(axis, index[axis] + steps) };
}

/**
 * Stores tensors on the faces of every axis, and then overwrites entries on the seams by links. `values[n][t]` lists the
 * `perAxis` versions of tensor t on axis n; they lie in the slots from `n*perAxis` on.
 */
function linked(
  arrays: Arrays,
  key: string,
  values: readonly (readonly (readonly Tensor[])[])[],
  linksAt: (face: SeamFace) => Link[],
): Tensor[][][] {
  const { geometry, grid } = arrays;
  const perAxis = values[0][0].length;
  const stores = values[0].map(([{ rank }], t) =>
    geometry.store(rank, perAxis * values.length, packingFor(values.flatMap((list) => list[t]))),
  );
  const results = values.map((list, n) =>
    list.map((versions, t) => versions.map(({ rank }, v) => geometry.read(stores[t], rank, n * perAxis + v))),
  );
  const kernels = grid.resolved.map((axis, n) =>
    geometry.kernel(
      { axis },
      values[n].flat().map((value, i) => [results[n].flat()[i], value]),
    ),
  );
  const links = stores.map((store, t) =>
    haloStep(grid, store, values[0][t][0].rank, key, () => facesOf(grid).flatMap(linksAt)),
  );
  const steps: Step[] = [...kernels, ...links];
  for (const store of stores) arrays.producers.set(store, { body: () => steps });
  return results;
}

/** One flux for each seam face: the cell with the lower number computes it, and the other takes it over. */
export function shareSeamFluxes(arrays: Arrays, fluxes: readonly (readonly Tensor[])[]): Tensor[][] {
  const order = (face: SeamFace["here"]): number => 6 * numberOf(arrays.grid, face) + 2 * face.axis + face.end;
  const takeOver = ({ slab, here, there, rotation }: SeamFace): Link[] => {
    const tap = {
      ...entryAt(there),
      slot: there.axis,
      weight: here.end === there.end ? -1 : 1,
      rotation,
    };
    return order(here) > order(there) ? [{ slab, target: { ...entryAt(here), slot: here.axis }, taps: [tap] }] : [];
  };
  return linked(
    arrays,
    "seam fluxes",
    fluxes.map((list) => list.map((flux) => [flux])),
    takeOver,
  ).map((list) => list.flat());
}

/** Pairs of states below and above each face, where at a seam the outer one is what the other panel reconstructed. */
export function shareSeamStates(arrays: Arrays, states: readonly (readonly (readonly Tensor[])[])[]): Tensor[][][] {
  return linked(arrays, "seam states", states, ({ slab, here, there, rotation }) => [
    {
      slab,
      target: { ...entryAt(here), slot: 2 * here.axis + here.end },
      taps: [{ ...entryAt(there), slot: 2 * there.axis + 1 - there.end, weight: 1, rotation }],
    },
  ]);
}

/**
 * What the block beyond a seam has on the same face, in this block's frame. Both `valueOn` and the result are for
 * kernels that sweep the cells next to a side. The value leaves from the first ghost layer, and arrives in the second.
 */
export function opposite(
  { geometry, grid, producers }: Arrays,
  rank: number,
  valueOn: (side: Side) => Tensor,
  withoutGhostsOf?: Stored,
): (side: Side) => Tensor {
  const store = geometry.store(rank);
  const inLayer = ({ axis, end }: Side, depth: number): Tensor =>
    geometry.move(geometry.read(store, rank), axis, (2 * end - 1) * depth);
  const link = ({ slab, here, there, rotation }: SeamFace): Link => ({
    slab,
    target: entryAt(here, 2),
    taps: [{ ...entryAt(there, 1), weight: 1, rotation }],
  });
  let steps: Step[] | undefined;
  const body = (): Step[] => {
    const send = (side: Side): Step => ({
      ...geometry.kernel(side, [[inLayer(side, 1), valueOn(side)]]),
      withoutGhostsOf: withoutGhostsOf && [withoutGhostsOf.store],
    });
    steps ??= [
      ...grid.sides.filter(({ kind }) => kind === "seam").map(send),
      haloStep(grid, store, rank, "opposite", () => facesOf(grid).map(link)),
    ];
    return steps;
  };
  producers.set(store, { body });
  return (side) => inLayer(side, 2);
}

/**
 * In curved space, a tensor that is carried from one first cell through a seam's face to the other comes out turned
 * against one that goes straight, by the curvature of the triangle between them. A second difference feels that in
 * full. This gives the function that turns what comes from beyond a side back.
 */
export function untwisted(arrays: Arrays): (side: Side, beyond: Tensor) => Tensor {
  const { geometry, grid } = arrays;
  const { forms, isEuclidean } = grid.chart;
  const halfTwist = (side: Side): Tensor => {
    const { axis, end } = side;
    const { gaps, cells } = grid.axes[axis];
    const parts = [...slantSteps(geometry, side)].map(([along, step]) => {
      const curvature = { rank: 2, components: forms.curvatureForm(axis, along).flat() };
      return tensors.scale(
        geometry.intrinsic(curvature, side),
        geometry.outward(side, mul(step, gaps[end * cells] / 4)),
      );
    });
    return tensors.sum([tensors.zero(2, geometry.dimension), ...parts]);
  };
  const twistBeyond = opposite(arrays, 2, halfTwist);
  return (side, beyond) =>
    isEuclidean || beyond.rank === 0
      ? beyond
      : tensors.add(beyond, turn(beyond, geometry.matrixOf(tensors.sub(twistBeyond(side), halfTwist(side)))));
}

/**
 * The same cells, with each seam taken as a boundary of both blocks. They share its face value, a mean of their levels:
 * share * level + (1 - share) * (the level beyond). No ghost cell is interpolated, so a kink needs nothing more.
 */
export function withSharedFaces(stored: Stored, bias: Bias, isDiffused = false): Stored {
  const { arrays, rank } = stored;
  const { geometry, grid } = arrays;
  if (!grid.sides.some(({ kind }) => kind === "seam")) return stored;
  const levelBeyond = opposite(arrays, rank, (side) => levelValue(stored, side), stored);
  const distanceBeyond = opposite(arrays, 0, (side) => tensors.of(levelDistance(geometry, side)));
  const untwist = untwisted(arrays);
  const fraction = (side: Side): Expr => {
    const [beyond] = distanceBeyond(side).components;
    return add(0.5, mul(bias, sub(div(beyond, add(beyond, levelDistance(geometry, side))), 0.5)));
  };
  return stored.copy(`shared faces ${bias} ${isDiffused && rank > 0}`, {
    seams: (side) => ({
      faceValue(copy, first) {
        const beyond = isDiffused ? untwist(side, levelBeyond(side)) : levelBeyond(side);
        return tensors.add(beyond, tensors.scale(tensors.sub(levelValue(copy, side, first), beyond), fraction(side)));
      },
    }),
  });
}

/**
 * The array to take differences of. A ghost cell that is interpolated beyond a seam keeps an order above 2 only if the
 * panel's formula goes on into the next, so there the blocks share their face values.
 */
export const forDifferences = (stored: Stored): Stored =>
  stored.arrays.geometry.order.seams === "one-sided" ? withSharedFaces(stored, 1) : stored;
