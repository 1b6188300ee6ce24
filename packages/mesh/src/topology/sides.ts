// The sides of a grid, as boxes of the cells that lie on them.

import type { Path } from "@fluxfold/errors";
import { type Address, type Domain, type End, type Extent, faceOf, indicesIn } from "../domain/domain.js";
import { scattered } from "../domain/probes.js";

/** How a patch meets a side of another panel, or another part of its own. */
export interface Join {
  readonly panel: number;
  readonly axis: number;
  readonly end: End;
  /** For each axis here, the axis there that runs along it, and 1 or -1 as it runs the same way or not. */
  readonly axes: readonly number[];
  readonly signs: readonly number[];
  /** The index there is offset + sign (index here), by the axes here. That takes a ghost cell to a real one. */
  readonly offsets: readonly number[];
  /** Whether the user has written it. Its sides may then lie apart in space. */
  readonly isWritten?: boolean;
  /** The map of such a join, and whether this is its side `to`. The offsets are then the nearest whole ones. */
  readonly gluing?: Gluing;
  readonly isReturn?: boolean;
}

/** The map by which one side lies on another. Points have their panel after their coordinates. */
export interface Gluing {
  readonly path: Path;
  /** The point of the side `to` that is the same as one of `from`. */
  image(point: readonly number[], time: number): number[];
  /** The derivatives of its coordinates (rows) along those of `from` (columns). Across the sides it is 1 or -1. */
  jacobian(point: readonly number[]): number[][];
  /** Whether the whole metric goes on across it, and not only that within the sides. */
  readonly isSmooth: boolean;
  /** Whether it shifts by a part of a cell, and whether that shift changes with time. */
  readonly slides: boolean;
  readonly moves: boolean;
}

/** A box of cells on a side of one panel. */
export interface Patch {
  readonly panel: number;
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly join?: Join;
  /** On a wall, how it lies against the cells on its other side. */
  readonly facing?: Join;
}

/**
 * The faces at one end of an axis that are alike. Only a `boundary` takes a condition; an `axis` is a line or point where
 * faces have no area; at a `seam` they meet other faces.
 */
export interface Side {
  /** Such as "r+"; or such as "land+", for the faces of a mask or a wall that lie at the upper ends of their cells. */
  readonly name: string;
  /** The name that the user has given to it. */
  readonly label?: string;
  readonly axis: number;
  readonly end: End;
  readonly kind: "boundary" | "periodic" | "axis" | "seam";
  /** @internal Whether a mask or a wall has made it. It may then lie anywhere in its panel, and its ghost cells lie in the annex. */
  readonly isInner?: boolean;
  /** @internal Whether it is a seam whose faces do not meet one to one. */
  readonly slides?: boolean;
  /** @internal The fewest cells that lie behind it. */
  readonly depth: number;
  /** @internal Where a mask or a wall leaves more behind some faces than others: the most that stencils may count on. */
  readonly deepest?: number;
  /** @internal */
  readonly patches: readonly Patch[];
}

/** The cell beyond a join that stands where a ghost cell does. */
export function beyond(join: Join, index: readonly number[]): Address {
  const there = index.map(() => 0);
  for (const [a, i] of index.entries()) there[join.axes[a]] = join.offsets[a] + join.signs[a] * i;
  return { panel: join.panel, index: there };
}

/** The cell on the other side of a cell's face, which lies on a join or a wall. */
export const cellAcross = (join: Join, index: readonly number[], axis: number, end: End): Address =>
  beyond(join, index.with(axis, index[axis] + 2 * end - 1));

export const holds = ({ from, to }: Patch, index: ArrayLike<number>, apartFrom: number): boolean =>
  from.every((first, a) => a === apartFrom || (index[a] >= first && index[a] < to[a]));

export const cellsOf = ({ from, to }: Patch): number => from.reduce((count, first, a) => count * (to[a] - first), 1);

/** The cells of a panel at one end of an axis. */
export function layerOf({ panels }: Extent, panel: number, axis: number, end: End): Patch {
  const counts = panels[panel].axes.map(({ cells }) => cells);
  const at = end * (counts[axis] - 1);
  return { panel, from: counts.map((_, a) => (a === axis ? at : 0)), to: counts.with(axis, at + 1) };
}

/** Parts a patch into boxes whose cells have one key each. A box grows along one axis after another, as far as it can. */
export function splitPatch<K>(patch: Patch, keyOf: (index: readonly number[]) => K): [K, Patch][] {
  const indices = indicesIn(patch.from, patch.to);
  const keys = indices.map(keyOf);
  if (keys.every((key) => key === keys[0])) return [[keys[0], patch]];
  const placeOf = (index: readonly number[]): number =>
    index.reduce((place, i, a) => place * (patch.to[a] - patch.from[a]) + i - patch.from[a], 0);
  const isTaken = new Uint8Array(keys.length);
  const parts: [K, Patch][] = [];
  for (const [first, from] of indices.entries()) {
    if (isTaken[first]) continue;
    const fits = (index: number[]): boolean => !isTaken[placeOf(index)] && keys[placeOf(index)] === keys[first];
    const to = from.map((i) => i + 1);
    for (let a = from.length - 1; a >= 0; a--)
      while (to[a] < patch.to[a] && indicesIn(from.with(a, to[a]), to.with(a, to[a] + 1)).every(fits)) to[a]++;
    for (const index of indicesIn(from, to)) isTaken[placeOf(index)] = 1;
    parts.push([keys[first], { ...patch, from, to }]);
  }
  return parts;
}

/** A side in parts whose faces have one key each. `keyOf` gets the middle of a face. */
export function splitSide(domain: Domain, side: Side, keyOf: (point: readonly number[]) => string): Side[] {
  const parts = new Map<string, Patch[]>();
  for (const patch of side.patches) {
    const keyAt = (index: readonly number[]): string =>
      keyOf(faceOf(domain, { panel: patch.panel, index }, side.axis, side.end));
    for (const [key, part] of splitPatch(patch, keyAt)) {
      if (!parts.has(key)) parts.set(key, []);
      parts.get(key)?.push(part);
    }
  }
  return parts.size === 1 ? [side] : [...parts.values()].map((patches) => ({ ...side, patches }));
}

/** The middle of a face of a side that stands for it in messages and tests. */
export function pointOn(domain: Domain, side: Side): number[] {
  const [{ panel, from }] = side.patches;
  return faceOf(domain, { panel, index: from }, side.axis, side.end);
}

/** A side as messages name it. */
export function describeSide({ chart }: Extent, side: Side): string {
  const { name, label, patches } = side;
  if (label || !chart.parts.cells || chart.panels === 1) return label ?? name;
  const blocks = [...new Set(patches.map(({ panel }) => panel))];
  return `${name} of block${blocks.length > 1 ? "s" : ""} ${blocks.slice(0, 6).join(", ")}${blocks.length > 6 ? ", …" : ""}`;
}

/** Whether some patches are all of one end of an axis, on every panel. */
export function coversAnEnd({ panels }: Extent, patches: readonly Patch[], axis: number): boolean {
  const faces = panels.reduce(
    (count, { axes }) => count + axes.reduce((cells, other, a) => cells * (a === axis ? 1 : other.cells), 1),
    0,
  );
  return patches.reduce((count, patch) => count + cellsOf(patch), 0) === faces;
}

/** The faces of a side, in the order in which arrays of boundary data list them. */
export const facesOf = ({
  axis,
  end,
  patches,
}: Pick<Side, "axis" | "end"> & { readonly patches: readonly Patch[] }): (Address & { axis: number; end: End })[] =>
  patches.flatMap(({ panel, from, to }) => indicesIn(from, to).map((index) => ({ panel, index, axis, end })));

/** A point with a time of zero on a side, for each probe of a domain. */
export function probesOn(domain: Domain, side: Side): number[][] {
  const { axis, end, isInner } = side;
  if (!isInner) return domain.probes.map((point) => point.with(axis, domain.axes[axis].range[end]));
  const faces = facesOf(side);
  return domain.probes.map((_, k) => [
    ...faceOf(domain, faces[Math.floor(scattered(k, 0) * faces.length)], axis, end),
    0,
  ]);
}
