// What lies beyond each outer face of a domain: a boundary, a period, an axis or a seam.

import { type Diagnostic, FluxfoldError, UnsupportedCombination, warning } from "@fluxfold/errors";
import { collapsesAt } from "../domain/angles.js";
import { centreOf, type Domain, type End, faceOf, indicesIn } from "../domain/domain.js";
import type { JoinOptions } from "../domain/join-options.js";
import type { Mask } from "../domain/mask.js";
import type { Constants } from "../domain/position-test.js";
import { cutSides } from "./cut-sides.js";
import { declaredJoins } from "./declared-joins.js";
import { findInnerFaces } from "./find-inner-faces.js";
import { InnerFaces } from "./inner-faces.js";
import { findJoins, type Miss } from "./joins.js";
import { joinsOutOfPlace } from "./joins-in-space.js";
import { warningOf } from "./misses.js";
import type { NamedPart } from "./named-sides.js";
import { checkNames } from "./named-sides.js";
import { findOrientations } from "./orientation.js";
import { keyOf, type OuterFace } from "./outer-faces.js";
import { checkOverlaps } from "./overlaps.js";
import { findPools, type Pools } from "./pools.js";
import { crossingsOf } from "./seam-frames.js";
import { holds, layerOf, type Patch, type Side, splitPatch } from "./sides.js";
import { wholeJoins } from "./whole-joins.js";

/** Stencils on a mesh reach this many cells behind a side. Thinner blocks get sides of their own. */
const DEEPEST = 3;

type Role = Pick<Side, "kind" | "label"> & Pick<Patch, "join" | "facing">;

/** What a user says of the faces of a grid. */
export interface TopologyOptions {
  readonly names?: readonly NamedPart[];
  readonly joins?: readonly JoinOptions[];
  readonly mask?: Mask;
  readonly constants?: Constants;
}

/** What one formula says of a whole end of an axis. */
function kindOfEnd({ chart, axes, probes }: Domain, axis: number, end: End): Side["kind"] {
  const { periodic, range, centres } = axes[axis];
  if (periodic) return "periodic";
  return collapsesAt(chart, axis, range[end], centres[end * (centres.length - 1)], probes) ? "axis" : "boundary";
}

export class Topology {
  readonly sides: readonly Side[];
  /** The ends of the panels, as they are without a mask or inner walls. */
  readonly outerSides: readonly Side[];
  /** The faces at which a mask or a wall cuts the grid lines. */
  readonly inner?: InnerFaces;
  /** For each panel, 1 if its frame is right-handed, else -1. A manifold may have no orientation. */
  readonly orientations?: readonly number[];
  readonly warnings: Diagnostic[] = [];
  /** Whether some end of a panel has faces of several kinds. */
  readonly hasParts: boolean;
  /** The patches at each end of each axis of each panel. */
  private readonly ends: { side: Side; patch: Patch }[][];
  /** The keys of the faces that nearly meet another. */
  private readonly nearMisses = new Set<number>();

  private readonly names: readonly NamedPart[];
  private knownPools?: Pools;

  constructor(
    readonly domain: Domain,
    private readonly options: TopologyOptions = {},
  ) {
    const { chart, panels } = domain;
    const { names = [], mask } = options;
    this.names = names;
    const mayJoin = panels.length > 1 || chart.parts.cells !== undefined;
    if (panels.length > 1 && (chart.dimension < 2 || domain.resolved.length < chart.dimension))
      throw new FluxfoldError("a chart of panels needs cells along two or three axes");
    const outer = this.findSides(mayJoin);
    this.outerSides = outer;
    this.ends = Array.from({ length: 6 * panels.length }, () => []);
    for (const side of outer)
      for (const patch of side.patches) this.ends[6 * patch.panel + 2 * side.axis + side.end].push({ side, patch });
    this.hasParts = this.ends.some((parts) => parts.some(({ side }) => side.kind !== parts[0].side.kind));
    const faces = findInnerFaces(domain, mask, names, outer);
    if (mask || faces.length > 0) this.inner = new InnerFaces(domain, faces, mask?.parts);
    this.sides = this.inner ? cutSides(domain, this.inner, outer) : outer;
    this.warnings.push(...checkNames(domain, names, this.sides), ...joinsOutOfPlace(domain, outer));
    if (mayJoin) this.checkContacts();
    this.orientations = findOrientations(domain, outer);
  }

  get hasSeams(): boolean {
    return this.sides.some(({ kind }) => kind === "seam");
  }

  /** Whether the faces of some seam do not meet one to one, and whether they move past each other. */
  get slides(): boolean {
    return this.sides.some(({ slides }) => slides);
  }

  get moves(): boolean {
    return this.sides.some(({ slides, patches }) => slides && patches.some(({ join }) => join?.gluing?.moves));
  }

  /** The connected components of the cells, if there are several. */
  get pools(): Pools | undefined {
    const { domain, inner, sides } = this;
    const hasWalls = inner !== undefined || sides.some(({ patches }) => patches[0].facing);
    if (hasWalls) this.knownPools ??= findPools(domain, inner ?? new InnerFaces(domain, []), sides);
    return this.knownPools && this.knownPools.count > 1 ? this.knownPools : undefined;
  }

  /** The side and the patch at one end of an axis, on the grid line through a cell. */
  at(panel: number, axis: number, end: End, index: ArrayLike<number>): { side: Side; patch: Patch } {
    const parts = this.ends[6 * panel + 2 * axis + end];
    return (parts.length > 1 && parts.find(({ patch }) => holds(patch, index, axis))) || parts[0];
  }

  private noteMisses(misses: readonly Miss[], free: readonly OuterFace[], isWall: (face: OuterFace) => boolean): void {
    if (misses.length === 0) return;
    const { domain, nearMisses } = this;
    for (const { face } of misses.flatMap(({ shapes }) => shapes)) nearMisses.add(keyOf(domain, face));
    const clear = new Set(free.map((face) => keyOf(domain, face)).filter((key) => !nearMisses.has(key)));
    const unmeant = misses.filter(({ shapes }) => !shapes.some(({ face }) => isWall(face)));
    const overlap = warningOf(domain, unmeant, (face) => clear.has(keyOf(domain, face)));
    if (overlap) this.warnings.push(warning("mesh-gap", overlap));
  }

  /** The roles of some faces that are looked at one by one. */
  private rolesOf(faces: readonly OuterFace[], mayJoin: boolean, isOpen: (face: OuterFace) => boolean): Role[] {
    const { domain, names } = this;
    const collapsed = new Set(mayJoin ? faces.filter((face) => !isOpen(face)) : []);
    const walls = new Map(faces.map((face) => [face, names.find((part) => part.isWall && part.holds(face))]));
    const open = mayJoin ? faces.filter((face) => !collapsed.has(face)) : [];
    const { joins, misses } = findJoins(domain, open);
    this.noteMisses(
      misses,
      open.filter((face) => !joins.has(face)),
      (face) => walls.get(face) !== undefined,
    );
    const wallOf = (face: OuterFace): NamedPart | undefined =>
      walls.get(face) ?? walls.get(joins.get(face)?.partner as OuterFace);
    const roles = faces.map((face): Role => {
      const join = joins.get(face)?.join;
      if (collapsed.has(face)) return { kind: "axis" };
      if (join && !wallOf(face)) return { kind: "seam", join };
      const wall = wallOf(face);
      const named = wall && !wall.isOfMesh ? wall : (names.find((part) => part.holds(face)) ?? wall);
      return { kind: "boundary", label: named?.label, facing: join };
    });
    const free = faces.flatMap((face, n) =>
      roles[n].kind === "boundary" && !roles[n].facing ? [{ face, label: roles[n].label }] : [],
    );
    const declared = declaredJoins(domain, this.options.joins ?? [], free, this.options.constants ?? new Map());
    const byKey = new Map(faces.map((face) => [keyOf(domain, face), face]));
    return faces.map((face, n) => {
      const join = declared.get(face);
      if (!join) return roles[n];
      const partner = byKey.get(keyOf(domain, crossingsOf(domain)(face, join).there)) as OuterFace;
      const wall = walls.get(face) ?? walls.get(partner);
      if (wall && join.gluing?.slides)
        throw new UnsupportedCombination(
          "slide-mask",
          `the wall ${wall.label} lies on a join that slides; keep it away, or shift by whole cells`,
          { path: wall.path },
        );
      return wall
        ? { kind: "boundary", label: wall.label, facing: join }
        : { kind: "seam", label: roles[n].label, join };
    });
  }

  private findSides(mayJoin: boolean): Side[] {
    const { domain } = this;
    const areas = domain.chart.compile(domain.axes.map((_, a) => domain.chart.forms.areaElement(a)));
    const isOpen = (face: OuterFace): boolean =>
      areas(faceOf(domain, face, face.axis, face.end))[face.axis] > 1e-6 * areas(centreOf(domain, face))[face.axis];
    const ends = domain.resolved.flatMap((axis) =>
      ([0, 1] as const).flatMap((end) => {
        const kind = mayJoin && !domain.axes[axis].periodic ? "boundary" : kindOfEnd(domain, axis, end);
        return domain.panels.map((_, panel) => ({ axis, end, kind, patch: layerOf(domain, panel, axis, end) }));
      }),
    );
    // A mesh may branch anywhere along a side, and a name may make a wall of any face.
    const isWritten = this.names.length > 0 || (this.options.joins ?? []).length > 0;
    const isPlain = mayJoin && !domain.chart.parts.cells && !isWritten;
    const whole = wholeJoins(domain, isPlain ? ends.filter(({ kind }) => kind === "boundary") : [], isOpen);
    const layers = ends.map((layer) => {
      const { axis, end, kind, patch } = layer;
      const join = whole.get(layer);
      const isOneByOne = !join && kind === "boundary" && (mayJoin || isWritten);
      const indices = isOneByOne ? indicesIn(patch.from, patch.to) : [];
      const faces = indices.map((index) => ({ panel: patch.panel, index, axis, end }));
      return { axis, end, patch, faces, role: (join ? { kind: "seam", join } : { kind }) as Role };
    });
    const roles = this.rolesOf(
      layers.flatMap(({ faces }) => faces),
      mayJoin,
      isOpen,
    );
    const sides = new Map<string, Side & { patches: Patch[] }>();
    let next = 0;
    for (const { axis, end, role: common, patch, faces } of layers) {
      const own = faces.length > 0 ? roles.slice(next, next + faces.length) : [common];
      const keys = own.map((role) => JSON.stringify(role));
      const byKey = new Map(keys.map((key, n) => [key, own[n]]));
      let n = 0;
      const parts = faces.length > 0 ? splitPatch(patch, () => keys[n++]) : [[keys[0], patch] as const];
      next += faces.length;
      const { name, cells } = domain.panels[patch.panel].axes[axis];
      const depth = domain.chart.parts.cells ? Math.min(cells, DEEPEST) : cells;
      for (const [text, part] of parts) {
        const { join, facing, kind, label } = byKey.get(text) as Role;
        const role = { kind, ...(label && { label }), ...(join?.gluing?.slides && { slides: true }) };
        const key = JSON.stringify([axis, end, role, depth, facing !== undefined]);
        if (!sides.has(key)) sides.set(key, { name: name + "-+"[end], axis, end, ...role, depth, patches: [] });
        sides.get(key)?.patches.push({ ...part, join, facing });
      }
    }
    return [...sides.values()];
  }

  private checkContacts(): void {
    const { domain, outerSides: sides, names } = this;
    const isWall = (side: Side): boolean => names.some((part) => part.isWall && part.label === side.label);
    const isMesh = domain.chart.parts.cells !== undefined;
    const mayTouch = (side: Side, face: OuterFace): boolean =>
      isWall(side) || (isMesh && this.nearMisses.has(keyOf(domain, face)));
    const complaint = checkOverlaps(domain, sides, mayTouch);
    if (isMesh) {
      const cure = "they are taken as boundaries; if that is meant, name them under grid.sides with wall: true";
      if (complaint) this.warnings.push(warning("mesh-gap", `${complaint}; ${cure}`));
    } else if (complaint) throw new FluxfoldError(`${complaint}; axes that meet need the same cells`);
    else if (!sides.some((side) => side.kind === "seam" || isWall(side)))
      throw new FluxfoldError("the panels do not meet; leave the ranges of their axes as the chart has them");
  }
}
