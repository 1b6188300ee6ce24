// Quantities on faces that two panels must agree on.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import {
  type Grid,
  ghostOf,
  type Link,
  type LinkEnd,
  numberOf,
  type Patch,
  type SeamFace,
  type Side,
  seamFaces,
  slidFace,
} from "@fluxfold/mesh";
import { add, constant, div, type Expr, mul, ONE, type Operand, select, sub } from "@fluxfold/symbolic";
import { haloStep } from "./halos.js";
import { levelDistance, levelValue, slantSteps } from "./level.js";
import { packingFor } from "./packing.js";
import type { Bias } from "./stencil.js";
import type { Step } from "./steps.js";
import type { Arrays, Stored } from "./stored.js";

const faces = new WeakMap<Grid, SeamFace[]>();

const seamsOf = ({ sides }: Grid): Side[] => sides.filter(({ kind }) => kind === "seam");

function facesOnSeams(grid: Grid): SeamFace[] {
  const found = faces.get(grid) ?? seamFaces(grid, seamsOf(grid));
  faces.set(grid, found);
  return found;
}

/** A seam's face itself, in a slot of an array of the faces. */
function entryAt({ panel, index, axis, end }: SeamFace["here"], slot: number): LinkEnd {
  return { panel, index: index.with(axis, index[axis] + end), slot };
}

type LinksAt = (face: SeamFace, time: number) => Link[];

/** The steps that follow the links of all seams. Those that do not slide are the same at all times. */
function seamStep(grid: Grid, store: Store, rank: number, key: string, linksAt: LinksAt): Step {
  return haloStep(grid, store, rank, key, (placed) => {
    const all = facesOnSeams(placed);
    const fixed = all.flatMap((face) => (face.slip ? [] : linksAt(face, 0)));
    return (time) => [...fixed, ...all.flatMap((face) => (face.slip ? linksAt(face, time) : []))];
  });
}

/**
 * Stores tensors on the faces of every axis, and then overwrites entries on the seams by some rounds of links. `values[n][t]` lists
 * the `perAxis` versions of tensor t on axis n; they lie in the slots from `n*perAxis` on.
 */
function linked(
  arrays: Arrays,
  key: string,
  values: readonly (readonly (readonly Tensor[])[])[],
  rounds: readonly LinksAt[],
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
  const links = stores.flatMap((store, t) =>
    rounds.map((linksAt, n) => seamStep(grid, store, values[0][t][0].rank, `${key} ${n}`, linksAt)),
  );
  const steps: Step[] = [...kernels, ...links];
  for (const store of stores) arrays.producers.set(store, { body: () => steps });
  return results;
}

/** The share of a face's flux that its lower cell answers for, across an axis. */
export type Donors = (axis: number) => Expr;

/**
 * One flux for each seam face: the cell with the lower number computes it, and the other takes it over. Where the faces slide, each
 * side keeps a share of its own flux, and hands the same amount to the faces that lie against it. That share is a half, or what
 * `donors` gives: a cell that is upwind then loses just what it sends.
 */
export function shareSeamFluxes(arrays: Arrays, fluxes: readonly (readonly Tensor[])[], donors?: Donors): Tensor[][] {
  const { grid, geometry } = arrays;
  const slotOf = ({ axis }: SeamFace["here"]): number => grid.resolved.indexOf(axis);
  const order = (face: SeamFace["here"]): number => 6 * numberOf(grid, face) + 2 * face.axis + face.end;
  const aside = (face: SeamFace["here"]): LinkEnd => ({ ...ghostOf(grid, face, 2), slot: slotOf(face) });
  const takeOver: LinksAt = (face, time) => {
    const { slab, here, there, rotation, slip } = face;
    const own = entryAt(here, slotOf(here));
    const tap = { ...entryAt(there, slotOf(there)), weight: here.end === there.end ? -1 : 1, rotation };
    if (slip)
      return [
        {
          slab,
          target: aside(here),
          taps: [{ ...own, weight: 1 }, ...slidFace(grid, face, tap, time, donors ? "linear" : "cubic")],
        },
      ];
    return order(here) > order(there) ? [{ slab, target: own, taps: [tap] }] : [];
  };
  const putBack: LinksAt = ({ slab, here, slip }) =>
    slip ? [{ slab, target: entryAt(here, slotOf(here)), taps: [{ ...aside(here), weight: 1 }] }] : [];
  const shareOn = (axis: number): Expr => {
    const sliding = seamsOf(grid).filter((side) => side.slides && side.axis === axis);
    const below = (sliding.length > 0 && donors?.(axis)) || constant(0.5);
    return sliding.reduce(
      (inside, side) => select(geometry.indicator(side, "faces"), side.end ? below : sub(1, below), inside),
      ONE,
    );
  };
  const shares = fluxes.map((list, n) => list.map((flux) => [tensors.scale(flux, shareOn(grid.resolved[n]))]));
  const rounds = grid.topology.slides ? [takeOver, putBack] : [takeOver];
  return linked(arrays, `seam fluxes ${grid.topology.slides && donors !== undefined}`, shares, rounds).map((list) =>
    list.flat(),
  );
}

/** Pairs of states below and above each face, where at a seam the outer one is what the other panel reconstructed. */
export function shareSeamStates(arrays: Arrays, states: readonly (readonly (readonly Tensor[])[])[]): Tensor[][][] {
  const { grid } = arrays;
  const slotOf = ({ axis }: SeamFace["here"], side: number): number => 2 * grid.resolved.indexOf(axis) + side;
  const takeOver: LinksAt = (face, time) => {
    const { slab, here, there, rotation } = face;
    const tap = { ...entryAt(there, slotOf(there, 1 - there.end)), weight: 1, rotation };
    return [{ slab, target: entryAt(here, slotOf(here, here.end)), taps: slidFace(grid, face, tap, time, "linear") }];
  };
  return linked(arrays, "seam states", states, [takeOver]);
}

interface Exchange {
  /** The sides that send a value, and the step that takes it to the sides opposite. */
  readonly senders: readonly Side[];
  deliver(store: Store, link: LinksAt): Step;
}

/** The value leaves from the first ghost layer, and arrives in the second. */
function exchanged(
  { geometry, grid, producers }: Arrays,
  rank: number,
  valueOn: (side: Side) => Tensor,
  { senders, deliver }: Exchange,
  withoutGhostsOf?: readonly Store[],
): (side: Side) => Tensor {
  const store = geometry.store(rank);
  const inLayer = ({ axis, end }: Side, depth: number): Tensor =>
    geometry.move(geometry.read(store, rank), axis, (2 * end - 1) * depth);
  const link: LinksAt = (face, time) => {
    const tap = { ...ghostOf(grid, face.there, 1), weight: 1, rotation: face.rotation };
    return [{ slab: face.slab, target: ghostOf(grid, face.here, 2), taps: slidFace(grid, face, tap, time, "cubic") }];
  };
  let steps: Step[] | undefined;
  const body = (): Step[] => {
    const send = (side: Side): Step => ({
      ...geometry.kernel(side, [[inLayer(side, 1), valueOn(side)]]),
      withoutGhostsOf,
    });
    steps ??= [...senders.map(send), deliver(store, link)];
    return steps;
  };
  producers.set(store, { body });
  return (side) => inLayer(side, 2);
}

/**
 * What the block beyond a seam has on the same face, in this block's frame. Both `valueOn` and the result are for kernels that
 * sweep the cells next to a side.
 */
export function opposite(
  arrays: Arrays,
  rank: number,
  valueOn: (side: Side) => Tensor,
  withoutGhostsOf?: Stored,
): (side: Side) => Tensor {
  const { grid } = arrays;
  const deliver: Exchange["deliver"] = (store, link) => seamStep(grid, store, rank, "opposite", link);
  return exchanged(
    arrays,
    rank,
    valueOn,
    { senders: seamsOf(grid), deliver },
    withoutGhostsOf && [withoutGhostsOf.store],
  );
}

/** The same across a wall: what one of its sides sends, where that lies against a side that reads it. It is zero elsewhere. */
export function throughWall(
  arrays: Arrays,
  value: Tensor,
  sender: Side,
  withoutGhostsOf?: readonly Store[],
): (side: Side) => Tensor {
  const { grid } = arrays;
  const links = (link: LinksAt): Link[] =>
    seamFaces(
      grid,
      grid.sides.filter(({ patches }) => patches[0].facing),
    ).flatMap((face) => link(face, 0));
  const deliver: Exchange["deliver"] = (store, link) =>
    haloStep(grid, store, value.rank, "through walls", () => links(link));
  return exchanged(arrays, value.rank, () => value, { senders: [sender], deliver }, withoutGhostsOf);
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

/** The share of a cell's own value in that on its face, which lies at some distances from it and from the cell beyond. */
const shareOf = (bias: Bias, own: Operand, beyond: Operand): Expr =>
  add(0.5, mul(bias, sub(div(beyond, add(beyond, own)), 0.5)));

/** That share on a seam that slides. It follows from the cells' widths, so it is the same all along the seam, and conserves. */
export function slidingShare({ axes }: Grid, side: Side, bias: Bias): Expr {
  const join = side.patches[0].join as NonNullable<Patch["join"]>;
  const [own, beyond] = [side, join].map(({ axis, end }) => axes[axis].width(end * axes[axis].cells));
  return shareOf(bias, own, beyond);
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
  const fraction = (side: Side): Expr =>
    side.slides
      ? slidingShare(grid, side, bias)
      : shareOf(bias, levelDistance(geometry, side), distanceBeyond(side).components[0]);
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
