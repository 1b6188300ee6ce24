// Goes over all pairs of neighbouring cells, and finds those that a mask or a wall parts.

import { addressOf, type Domain, type End, forEachCentre, indicesIn, numberOf } from "../domain/domain.js";
import type { Mask } from "../domain/mask.js";
import type { InnerFace } from "./inner-faces.js";
import type { InnerTest, NamedPart } from "./named-sides.js";
import { cellAcross, type Join, type Side } from "./sides.js";

/** How a face within a panel lies against the cell beyond it. */
function withinPanel(domain: Domain, cell: number, axis: number, end: End): Join {
  const { panel, index } = addressOf(domain, cell);
  const ghost = index[axis] + 2 * end - 1;
  const offsets = index.map((_, a) => (a === axis ? domain.axes[a].inside(ghost) - ghost : 0));
  return { panel, axis, end: (1 - end) as End, axes: [...index.keys()], signs: index.map(() => 1), offsets };
}

/** A part that may make inner walls, with its test at each cell's centre. */
class Wall {
  private readonly inCells: Uint8Array;

  constructor(
    domain: Domain,
    readonly label: string,
    readonly test: InnerTest,
  ) {
    this.inCells = new Uint8Array(domain.cells);
    forEachCentre(domain, (centre, cell) => {
      this.inCells[cell] = Number(test.holdsAt(centre));
    });
  }

  /** A `where` that holds at a centre too describes a region, and no surface. It takes only outer faces. */
  parts(first: number, second: number, middles: () => readonly (readonly number[])[]): boolean {
    const { inCells, test } = this;
    if (test.isAround) return inCells[first] !== inCells[second];
    return !inCells[first] && !inCells[second] && middles().some(test.holdsAt);
  }

  /** The sign of a wall's face tells its two sides apart: + looks along the axis, or out of what the wall goes around. */
  nameOf(cell: number, end: End): string {
    return this.label + "-+"[this.test.isAround ? this.inCells[cell] : end];
  }
}

/** Visits each face between two cells of one panel. During the visit, `middles` gives its middle; that of a period has two. */
function forEachPair(
  domain: Domain,
  visit: (axis: number, below: number, above: number, middles: () => number[][]) => void,
): void {
  const { resolved, panels } = domain;
  let axis = 0;
  let here: { centre: number[]; index: readonly number[] };
  const middles = (): number[][] => {
    const { cells, faces } = panels[here.centre[here.index.length]].axes[axis];
    const face = here.index[axis] + 1;
    return (face === cells ? [cells, 0] : [face]).map((i) => here.centre.with(axis, faces[i]));
  };
  forEachCentre(domain, (centre, below, index) => {
    const { axes } = panels[centre[index.length]];
    if (here?.centre !== centre) here = { centre, index };
    for (let n = resolved.length - 1, stride = 1; n >= 0; n--) {
      axis = resolved[n];
      const { cells, periodic } = axes[axis];
      const isLast = index[axis] === cells - 1;
      if (!isLast || periodic) visit(axis, below, below + stride * (isLast ? 1 - cells : 1), middles);
      stride *= cells;
    }
  });
}

/** The inner faces of a domain with some outer sides. Those of seams are among them where the cell beyond is left out. */
export function findInnerFaces(
  domain: Domain,
  mask: Mask | undefined,
  names: readonly NamedPart[],
  sides: readonly Side[],
): InnerFace[] {
  const walls = names.flatMap(({ label, inner }) => (inner ? [new Wall(domain, label, inner)] : []));
  const faces: InnerFace[] = [];
  if (!mask && walls.length === 0) return faces;
  const partOf = (cell: number): number => mask?.parts[cell] ?? 0;
  const add = (
    cell: number,
    axis: number,
    end: End,
    other: number,
    wall: Wall | undefined,
    facing: () => Join,
  ): void => {
    const label = mask?.labels[partOf(other) - 1];
    if (partOf(cell) > 0) return;
    if (label) faces.push({ cell, axis, end, label, name: label + "-+"[end] });
    else if (wall) faces.push({ cell, axis, end, label: wall.label, name: wall.nameOf(cell, end), facing: facing() });
  };
  const wallBetween = (first: number, second: number, middles: () => number[][]): Wall | undefined =>
    walls.find((wall) => wall.parts(first, second, middles));
  const addBoth = (axis: number, below: number, above: number, wall?: Wall): void => {
    add(below, axis, 1, above, wall, () => withinPanel(domain, below, axis, 1));
    add(above, axis, 0, below, wall, () => withinPanel(domain, above, axis, 0));
  };
  forEachPair(domain, (axis, below, above, middles) => {
    const wall = walls.length > 0 ? wallBetween(below, above, middles) : undefined;
    if (wall || partOf(below) !== partOf(above)) addBoth(axis, below, above, wall);
  });
  for (const { axis, end, patches } of sides) {
    for (const { panel, from, to, join } of patches) {
      if (!join) continue;
      for (const index of indicesIn(from, to)) {
        const cell = numberOf(domain, { panel, index });
        const other = numberOf(domain, cellAcross(join, index, axis, end));
        // A `where` has taken the faces of seams already.
        add(
          cell,
          axis,
          end,
          other,
          wallBetween(cell, other, () => []),
          () => join,
        );
      }
    }
  }
  return faces;
}
