// The names that a user gives to parts of a grid's sides.

import { choose, FluxfoldError, type Path, refuseUnknownKeys, within } from "@fluxfold/errors";
import { canonicalName, type Expr, type Formula, readScalar } from "@fluxfold/symbolic";
import { type Domain, faceOf } from "../domain/domain.js";
import type { OuterFace } from "./outer-faces.js";

/** Some outer faces: those that fit every key that is given. */
export interface SidePart {
  /** A block of a mesh or a panel of a chart, counting from 0; or a list of them. */
  readonly block?: number | readonly number[];
  /** Such as `i-`, or `i` for both ends. */
  readonly side?: string;
  /** A formula of the coordinates and x, y, z that holds at the middles of the faces. */
  readonly where?: Formula;
  /** Makes the faces a boundary even where they meet others, as on a thin plate. */
  readonly wall?: boolean;
}

export type SideNames = Readonly<Record<string, SidePart | readonly SidePart[]>>;

export interface NamedPart {
  readonly label: string;
  readonly isWall: boolean;
  readonly path: Path;
  holds(face: OuterFace): boolean;
}

function readPart(
  domain: Domain,
  label: string,
  part: SidePart,
  constants: ReadonlyMap<string, Expr>,
  path: Path,
): NamedPart {
  const { chart, axes, resolved } = domain;
  if (typeof part !== "object" || part === null)
    throw new FluxfoldError("a side is a map such as {block: 0, side: i-} or {where: x < 0}", { path });
  refuseUnknownKeys(part, ["block", "side", "where", "wall"], path);
  const blocks = part.block === undefined ? undefined : [part.block].flat();
  const stray = blocks?.find((block) => !Number.isInteger(block) || block < 0 || block >= chart.panels);
  if (stray !== undefined)
    throw new FluxfoldError(`there is no block ${stray}; they count from 0 to ${chart.panels - 1}`, {
      path: [...path, "block"],
    });
  if (part.wall !== undefined && typeof part.wall !== "boolean")
    throw new FluxfoldError("true or false is needed here", { path: [...path, "wall"] });
  const known = resolved.flatMap((a) => ["", "-", "+"].map((end) => axes[a].name + end));
  const side =
    part.side === undefined ? undefined : choose("side", canonicalName(String(part.side)), known, [...path, "side"]);
  const names = new Map([
    ...constants,
    ...(chart.embedding ?? []).map((x, i) => ["xyz"[i], x] as const),
    ...chart.coordinates.map((name, a) => [name, chart.forms.coordinates[a]] as const),
  ]);
  const test = chart.compile([within([...path, "where"], () => readScalar(part.where ?? 1, names))]);
  const holds = (face: OuterFace): boolean => {
    const { name } = axes[face.axis];
    const isOnSide = side === undefined || side === name || side === name + "-+"[face.end];
    return (
      isOnSide && (blocks?.includes(face.panel) ?? true) && Boolean(test(faceOf(domain, face, face.axis, face.end))[0])
    );
  };
  return { label, isWall: part.wall === true, path, holds };
}

export function readSideNames(
  domain: Domain,
  sides: SideNames = {},
  constants: ReadonlyMap<string, Expr> = new Map(),
): NamedPart[] {
  return Object.entries(sides).flatMap(([key, parts]) => {
    const label = canonicalName(key);
    const path = ["grid", "sides", key];
    if (!/^\p{L}[\p{L}\d_-]*$/u.test(label) || domain.chart.coordinates.includes(label.replace(/-$/, "")))
      throw new FluxfoldError(`"${key}" cannot name a side; use a word that is not a coordinate`, { path });
    return [parts]
      .flat()
      .map((part, n) => readPart(domain, label, part, constants, Array.isArray(parts) ? [...path, n] : path));
  });
}
