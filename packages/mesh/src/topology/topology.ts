// What lies beyond each outer face of a domain: a boundary, a period, an axis or a seam.

import { type Diagnostic, FluxfoldError, warning } from "@fluxfold/errors";
import { collapsesAt } from "../domain/angles.js";
import { centreOf, type Domain, type End, faceOf, indicesIn } from "../domain/domain.js";
import { findJoins, type Miss } from "./joins.js";
import { warningOf } from "./misses.js";
import type { NamedPart } from "./named-sides.js";
import { findOrientations } from "./orientation.js";
import { keyOf, type OuterFace } from "./outer-faces.js";
import { checkOverlaps } from "./overlaps.js";
import { holds, type Join, layerOf, type Patch, type Side, splitPatch } from "./sides.js";
import { wholeJoins } from "./whole-joins.js";

/** Stencils on a mesh reach this many cells behind a side. Thinner blocks get sides of their own. */
const DEEPEST = 3;

type Role = Pick<Side, "kind" | "label"> & { readonly join?: Join };

/** What one formula says of a whole end of an axis. */
function kindOfEnd({ chart, axes, probes }: Domain, axis: number, end: End): Side["kind"] {
  const { periodic, range, centres } = axes[axis];
  if (periodic) return "periodic";
  return collapsesAt(chart, axis, range[end], centres[end * (centres.length - 1)], probes) ? "axis" : "boundary";
}

export class Topology {
  readonly sides: readonly Side[];
  /** For each panel, 1 if its frame is right-handed, else -1. */
  readonly orientations: readonly number[];
  readonly warnings: Diagnostic[] = [];
  /** Whether some end of a panel has faces of several kinds. */
  readonly hasParts: boolean;
  /** The patches at each end of each axis of each panel. */
  private readonly ends: { side: Side; patch: Patch }[][];
  /** The keys of the faces that nearly meet another. */
  private readonly nearMisses = new Set<number>();

  constructor(
    readonly domain: Domain,
    private readonly names: readonly NamedPart[] = [],
  ) {
    const { chart, panels } = domain;
    const mayJoin = panels.length > 1 || chart.parts.cells !== undefined;
    if (panels.length > 1 && (chart.dimension < 2 || domain.resolved.length < chart.dimension))
      throw new FluxfoldError("a chart of panels needs cells along two or three axes");
    this.sides = this.findSides(mayJoin);
    this.ends = Array.from({ length: 6 * panels.length }, () => []);
    for (const side of this.sides)
      for (const patch of side.patches) this.ends[6 * patch.panel + 2 * side.axis + side.end].push({ side, patch });
    this.hasParts = this.ends.some((parts) => parts.some(({ side }) => side.kind !== parts[0].side.kind));
    const unused = names.find((part) => !this.sides.some(({ label }) => label === part.label));
    if (unused) throw new FluxfoldError(`no free face fits ${unused.label}`, { path: unused.path });
    if (mayJoin) this.checkContacts();
    this.orientations = findOrientations(domain, this.sides);
  }

  get hasSeams(): boolean {
    return this.sides.some(({ kind }) => kind === "seam");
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
    return faces.map((face) => {
      if (collapsed.has(face)) return { kind: "axis" };
      if (joins.has(face) && !wallOf(face)) return { kind: "seam", join: joins.get(face)?.join };
      return { kind: "boundary", label: (wallOf(face) ?? names.find((part) => part.holds(face)))?.label };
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
    const isPlain = mayJoin && !domain.chart.parts.cells && this.names.length === 0;
    const whole = wholeJoins(domain, isPlain ? ends.filter(({ kind }) => kind === "boundary") : [], isOpen);
    const layers = ends.map((layer) => {
      const { axis, end, kind, patch } = layer;
      const join = whole.get(layer);
      const isOneByOne = !join && kind === "boundary" && (mayJoin || this.names.length > 0);
      const indices = isOneByOne ? indicesIn(patch.from, patch.to) : [];
      const faces = indices.map((index) => ({ panel: patch.panel, index, axis, end }));
      return { axis, end, patch, faces, role: join ? { kind: "seam", join } : { kind } };
    });
    const roles = this.rolesOf(
      layers.flatMap(({ faces }) => faces),
      mayJoin,
      isOpen,
    );
    const sides = new Map<string, Side & { patches: Patch[] }>();
    let next = 0;
    for (const { axis, end, role: common, patch, faces } of layers) {
      const parts =
        faces.length > 0
          ? splitPatch(patch, () => JSON.stringify(roles[next++]))
          : [[JSON.stringify(common), patch] as const];
      const { name, cells } = domain.panels[patch.panel].axes[axis];
      const depth = domain.chart.parts.cells ? Math.min(cells, DEEPEST) : cells;
      for (const [text, part] of parts) {
        const { join, ...role } = JSON.parse(text) as Role;
        const key = JSON.stringify([axis, end, role, depth]);
        if (!sides.has(key)) sides.set(key, { name: name + "-+"[end], axis, end, ...role, depth, patches: [] });
        sides.get(key)?.patches.push({ ...part, join });
      }
    }
    return [...sides.values()];
  }

  private checkContacts(): void {
    const { domain, sides, names } = this;
    const isWall = (side: Side): boolean => names.some((part) => part.isWall && part.label === side.label);
    const isMesh = domain.chart.parts.cells !== undefined;
    const mayTouch = (side: Side, face: OuterFace): boolean =>
      isWall(side) || (isMesh && this.nearMisses.has(keyOf(domain, face)));
    const complaint = checkOverlaps(domain, sides, mayTouch);
    if (isMesh) {
      const cure = "they are taken as boundaries; if that is meant, name them under grid.sides with wall: true";
      if (complaint) this.warnings.push(warning("mesh-gap", `${complaint}; ${cure}`));
    } else if (complaint) throw new FluxfoldError(`${complaint}; axes that meet need the same cells`);
    else if (!this.hasSeams && !sides.some(isWall))
      throw new FluxfoldError("the panels do not meet; leave the ranges of their axes as the chart has them");
  }
}
