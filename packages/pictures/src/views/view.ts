import { clamp, dot, length, middle, type Range, type Triple } from "../geometry/vectors.js";

/** The ranges across and up a picture. */
export type Window = readonly [Range, Range];

/** A way of laying a surface on paper. It is plain data. */
export interface View {
  /** A `map` is Hammer's projection of a sphere, which keeps areas; `lon-lat` is a rectangle of a sphere. */
  readonly kind: "plane" | "solid" | "map" | "lon-lat";
  /** The directions across, up, and out of the paper. */
  readonly basis: readonly Triple[];
  /** The names of the axes across and up; for a solid, those of the directions of space. */
  readonly names: readonly string[];
  /** What is shown at first. */
  readonly bounds: Window;
  /** The length on paper of a unit across, over that of a unit up. None, if any will do. */
  readonly unitRatio?: number;
}

export const DEGREE = Math.PI / 180;

export const isSpherical = ({ kind }: View): boolean => kind === "map" || kind === "lon-lat";

/** The longitude and the latitude of a position, in radians. */
export const lonLatOf = (position: Triple): [number, number] => [
  Math.atan2(position[1], position[0]),
  Math.asin(clamp(position[2] / length(position), -1, 1)),
];

export const directionAt = (lon: number, lat: number): Triple => [
  Math.cos(lat) * Math.cos(lon),
  Math.cos(lat) * Math.sin(lon),
  Math.sin(lat),
];

/** Hammer's projection, scaled to fill the ellipse with half axes 2 and 1. */
export function hammer(lon: number, lat: number): Triple {
  const shrink = 1 / Math.sqrt(1 + Math.cos(lat) * Math.cos(lon / 2));
  return [2 * shrink * Math.cos(lat) * Math.sin(lon / 2), shrink * Math.sin(lat), 0];
}

/** The place of a position across, up, and out of the paper. */
export function project({ kind, basis, bounds }: View, position: Triple): Triple {
  if (kind === "plane" || kind === "solid")
    return [dot(basis[0], position), dot(basis[1], position), dot(basis[2], position)];
  const [lon, lat] = lonLatOf(position);
  if (kind === "map") return hammer(lon, lat);
  const turns = Math.round((middle(bounds[0]) - lon / DEGREE) / 360);
  return [lon / DEGREE + 360 * turns, lat / DEGREE, 0];
}

/** The direction from a sphere's centre that a place on its map shows. None, outside the map. */
export function sightLine({ kind, bounds }: View, across: number, up: number): Triple | undefined {
  if (kind === "lon-lat") {
    const isInside = Math.abs(up) <= 90 && Math.abs(across - middle(bounds[0])) <= 180;
    return isInside ? directionAt(across * DEGREE, up * DEGREE) : undefined;
  }
  const squared = 2 - (across / 2) ** 2 - up ** 2;
  if (squared < 1) return undefined;
  const z = Math.sqrt(squared);
  return directionAt(2 * Math.atan2((z * across) / 2, squared - 1), Math.asin(z * up));
}
