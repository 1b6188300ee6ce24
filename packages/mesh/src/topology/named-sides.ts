// The names that a user gives to parts of a grid's sides.

import { choose, type Diagnostic, FluxfoldError, type Path, refuseUnknownKeys, warning } from "@fluxfold/errors";
import { canonicalName, type Expr, type Formula } from "@fluxfold/symbolic";
import { type Domain, faceOf, forEachCentre } from "../domain/domain.js";
import { readLabel, readOfPosition } from "../domain/position-test.js";
import type { OuterFace } from "./outer-faces.js";
import type { Side } from "./sides.js";

/** Some faces: those that fit every key that is given. They are outer ones, except on a wall. */
export interface SidePart {
  /** A block of a mesh or a panel of a chart, counting from 0; or a list of them. */
  readonly block?: number | readonly number[];
  /** Such as `i-`, or `i` for both ends. */
  readonly side?: string;
  /** A formula of the coordinates and x, y, z that holds at the middles of the faces. */
  readonly where?: Formula;
  /** Makes the faces a boundary even where they meet others, as on a thin plate. Without `side`, `where` then takes inner faces too. */
  readonly wall?: boolean;
  /** In place of all those keys: a test of the cells' centres. The faces between the cells that meet it and the others are a wall. */
  readonly around?: Formula;
}

export type SideNames = Readonly<Record<string, SidePart | readonly SidePart[]>>;

export interface NamedPart {
  readonly label: string;
  readonly isWall: boolean;
  /** Whether it comes with a mesh file. It then gives way to the user's names, and need not take any face. */
  readonly isOfMesh?: boolean;
  readonly path: Path;
  holds(face: OuterFace): boolean;
  /** For a part that may make walls of inner faces. */
  readonly inner?: InnerTest;
}

export interface InnerTest {
  /** Whether the wall goes round the cells whose centres meet the test, or lies where the middles of the faces do. */
  readonly isAround: boolean;
  holdsAt(point: readonly number[]): boolean;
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
  refuseUnknownKeys(part, ["block", "side", "where", "wall", "around"], path);
  if (part.around !== undefined) {
    refuseUnknownKeys(part, ["around"], path);
    const isInside = chart.compile([readOfPosition(chart, part.around, constants, [...path, "around"])]);
    return {
      label,
      isWall: true,
      path,
      holds: () => false,
      inner: { isAround: true, holdsAt: (point) => Boolean(isInside(point)[0]) },
    };
  }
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
  const test = chart.compile([readOfPosition(chart, part.where ?? 1, constants, [...path, "where"])]);
  const holds = (face: OuterFace): boolean => {
    const { name } = axes[face.axis];
    const isOnSide = side === undefined || side === name || side === name + "-+"[face.end];
    return (
      isOnSide && (blocks?.includes(face.panel) ?? true) && Boolean(test(faceOf(domain, face, face.axis, face.end))[0])
    );
  };
  const isWall = part.wall === true;
  const holdsAt = (point: readonly number[]): boolean =>
    (blocks?.includes(point[chart.dimension]) ?? true) && Boolean(test(point)[0]);
  const mayBeInner = isWall && side === undefined && part.where !== undefined;
  return { label, isWall, path, holds, inner: mayBeInner ? { isAround: false, holdsAt } : undefined };
}

export function readSideNames(
  domain: Domain,
  sides: SideNames = {},
  constants: ReadonlyMap<string, Expr> = new Map(),
): NamedPart[] {
  return Object.entries(sides).flatMap(([key, parts]) => {
    const path = ["grid", "sides", key];
    const label = readLabel(domain.chart, key, path);
    return [parts]
      .flat()
      .map((part, n) => readPart(domain, label, part, constants, Array.isArray(parts) ? [...path, n] : path));
  });
}

/** The place of a cell's centre at which a test holds, if there is one. */
function centreWithin(domain: Domain, test: InnerTest): string | undefined {
  let place: string | undefined;
  forEachCentre(domain, (centre) => {
    if (!place && test.holdsAt(centre)) place = domain.chart.describePoint(centre);
  });
  return place;
}

/** Refuses a name that no face has taken, and warns of a wall that has holes or parts nothing. */
export function checkNames(domain: Domain, names: readonly NamedPart[], sides: readonly Side[]): Diagnostic[] {
  const rule = "an inner wall takes the faces whose middles meet where, between cells whose centres do not";
  const cure = "for a wall round a region, write around: TEST";
  return names.flatMap(({ label, path, inner, isOfMesh }) => {
    if (isOfMesh) return [];
    const own = sides.filter((side) => side.label === label);
    if (own.length === 0) {
      const hint = inner && !inner.isAround ? `; ${rule}; ${cure}` : "";
      throw new FluxfoldError(`no ${inner ? "" : "free "}face fits ${label}${hint}`, { path });
    }
    if (inner && !inner.isAround && own.some(({ isInner }) => isInner)) {
      const place = centreWithin(domain, inner);
      if (place)
        return [
          warning(
            "idle-wall",
            `the wall ${label} has holes, since its test holds at the centre ${place}: ${rule}; ${cure}`,
            { path },
          ),
        ];
    }
    const mayPart = !inner || own.some(({ isInner, patches }) => isInner || patches[0].facing);
    const isOneBlock = sides.every(({ patches }) => patches.every(({ panel, join }) => panel === 0 && !join));
    return mayPart || !isOneBlock
      ? []
      : [warning("idle-wall", `the wall ${label} has only outer faces, so it parts nothing: ${rule}; ${cure}`)];
  });
}
