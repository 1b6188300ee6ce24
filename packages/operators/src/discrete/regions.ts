import type { Box, Offset, Region, RimPoints, Span, Store } from "@fluxfold/kernels";
import { cellsOfPatches, type Grid, keptBoxes, type Location, layerOf, type Side, type Swept } from "@fluxfold/mesh";
import { ZERO } from "@fluxfold/symbolic";
import { load, lookupOf } from "./load.js";
import { remembered } from "./remembered.js";

// The points that kernels sweep: boxes, and on a grid with inner faces a rim.

function rimOf(grid: Grid, swept: Swept): Region["rim"] {
  const { rim, storage, axes } = grid;
  if (!rim) return undefined;
  const byReach = new Map<string, RimPoints>();
  const create = (reach: readonly number[]): RimPoints => {
    const points = rim.pointsWithin(swept, reach);
    const known = new Map<string, Int32Array>();
    const placesIn = (store: Store, offset: Offset): Int32Array => {
      const lookup = lookupOf(store);
      if (lookup) return points.placesBy(lookup, offset);
      return remembered(known, JSON.stringify([store.layout, offset]), () => points.placesIn(store.layout, offset));
    };
    return { rows: points.rows, placesIn };
  };
  const [first] = storage.slots;
  return {
    isClear: (reach) => (swept.isScattered ? ZERO : load(rim.clear(reach, swept.facesAcross))),
    keepsRows: first === undefined || !axes[first].periodic,
    pointsWithin: (reach) => remembered(byReach, reach.join(), () => create(reach)),
  };
}

/** Boxes with one more point along an axis, so that they hold the faces across it. */
export function widened({ storage: { slots } }: Grid, boxes: readonly Box[], axis?: number): Box[] {
  const widen = (span: Span, slot: number): Span => [
    span[0],
    span[1] + Number(axis !== undefined && slots[slot] === axis),
  ];
  return boxes.map(([rows, middle, inner]) => [widen(rows, 0), widen(middle, 1), widen(inner, 2)]);
}

const regions = new WeakMap<object, Map<number | undefined, Region>>();

function known(owner: object, axis: number | undefined, create: () => Region): Region {
  const byAxis = remembered(regions, owner, () => new Map<number | undefined, Region>());
  return remembered(byAxis, axis, create);
}

/** The cells; or the faces across an axis; or the cells next to a side. */
export function regionOf(grid: Grid, { axis, patches, isInner }: Location = {}): Region {
  const { storage } = grid;
  if (!patches)
    return known(grid, axis, () => ({
      boxes: keptBoxes(grid, axis),
      rim: rimOf(grid, { facesAcross: axis }),
    }));
  return known(patches, undefined, () => ({
    boxes: isInner ? [] : storage.boxesOf(patches),
    isSide: true,
    rim: grid.rim && rimOf(grid, { cells: cellsOfPatches(grid, patches), isScattered: isInner }),
  }));
}

/** The faces across the axis `along` that the first cells of a side have, and perhaps some more in the same layer. */
export function facesBeside(grid: Grid, side: Side, along: number): Region {
  const { axis, end, patches, isInner } = side;
  const { inner } = grid.topology;
  return known(patches, along, () => {
    if (inner && isInner) {
      const own = [...cellsOfPatches(grid, patches).keys()];
      const cells = new Set(own.flatMap((cell) => [cell, inner.next(cell, along, 0), inner.next(cell, along, 1)]));
      return { boxes: [], isSide: true, rim: rimOf(grid, { facesAcross: along, cells, isScattered: true }) };
    }
    const layers = [...new Set(patches.map(({ panel }) => panel))].map((panel) => layerOf(grid, panel, axis, end));
    const rim = inner && rimOf(grid, { facesAcross: along, cells: cellsOfPatches(grid, layers) });
    return { boxes: widened(grid, grid.storage.boxesOf(layers), along), isSide: true, rim };
  });
}
