// How wide a stencil may be, before it would read ghost cells that are made up.

import type { End } from "../domain/domain.js";
import { farSide } from "../storage/axis-links.js";
import type { Placed } from "../storage/placed.js";
import type { Site } from "../storage/sites.js";
import type { Landing } from "../topology/inner-faces.js";
import type { Join } from "../topology/sides.js";
import { lookup } from "./lookups.js";
import type { Table } from "./recipe.js";
import { tabulate } from "./table.js";

/**
 * A table of `values[n]`, where n is the number of true cells that a cell has on both sides along an axis, or the last
 * index if that is less. Cells beyond a period, a seam or an axis count, and the ghost cells beyond a boundary do not.
 */
export function byDistance(grid: Placed, axis: number, values: readonly number[]): Table {
  const { domain, topology } = grid;
  const isMesh = domain.chart.parts.cells !== undefined;
  const blindEnds = topology.sides
    .filter((side) => side.axis === axis && side.kind === "axis" && !isMesh && !farSide(grid, side))
    .map(({ end }) => end);
  const beyond = (site: Site, end: End): number => {
    const kind = site.kindAt(axis, end);
    if (kind === "boundary" || (kind === "axis" && blindEnds.includes(end))) return 0;
    if (kind !== "seam") return values.length;
    const join = topology.at(site.panel, axis, end, site.index).patch.join as Join;
    return isMesh ? domain.panels[join.panel].axes[join.axis].cells : Math.floor(site.axis(axis).continuation);
  };
  const compute = (site: Site): number[] => {
    const line = site.axis(axis);
    const index = line.inside(site.index[axis]);
    const distance = Math.min(index + beyond(site, 0), line.cells - 1 - index + beyond(site, 1));
    return [values[Math.min(distance, values.length - 1)]];
  };
  const depends = domain.invariant.map(
    (_, a) => a === axis || topology.hasParts || (isMesh && a === domain.axes.length),
  );
  return tabulate(grid, { label: "a stencil", location: {}, depends, groups: [1], compute, ghosts: axis })[0];
}

/** The same for inner faces, as a table that only the cells near them read. */
export function byInnerDistance(
  { topology: { inner }, storage }: Placed,
  axis: number,
  values: readonly number[],
  elsewhere: number,
): Table {
  if (!inner) return elsewhere;
  const most = values.length - 1;
  const distanceOf = ({ cell, past, face }: Landing): number => {
    if (past !== 0) return face >= 0 ? 0 : most;
    if (inner.clearances[axis][cell] > most) return most;
    const landings = [-most, most].map((steps) => inner.walk(cell, axis, steps));
    return Math.min(...landings.map((landing) => (landing.face >= 0 ? most - Math.abs(landing.past) : most)));
  };
  return lookup(values.with(most, elsewhere), distanceOf, elsewhere, {
    slot: storage.slots.indexOf(axis),
    cells: [-most, most],
  });
}
