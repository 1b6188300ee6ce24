import type { Grid } from "@fluxfold/mesh";
import type { GridOptions } from "@fluxfold/runtime";
import fc from "fast-check";
import { energyLaws } from "./energy-laws.js";
import type { Law } from "./law.js";
import { conservationLaws } from "./operator-laws.js";
import { type Region, Subject } from "./subject.js";

// The laws on a case's own grid. Its joins, its mask and its walls belong to its cell counts, so no other grid is drawn for them.

/** The search for a positive eigenvalue keeps forty fields, in plain arrays. */
const MOST_CELLS = 2 ** 16;

class OwnGrid extends Subject {
  constructor(
    private readonly own: Grid,
    region: Region,
  ) {
    super(own.chart, { ...region, createGrid: () => own });
  }

  override get isOriented(): boolean {
    return this.own.topology.orientations !== undefined;
  }

  override grids(): fc.Arbitrary<GridOptions> {
    return fc.constant({ chart: this.chart });
  }
}

/** The laws on a grid as it is. There are none for a grid without a mask, a wall or a join. */
export function ownGridLaws(grid: Grid, region: Region): Law[] {
  const isCut =
    grid.topology.inner !== undefined || grid.sides.some(({ patches }) => patches.some(({ join }) => join?.isWritten));
  if (!isCut) return [];
  const subject = new OwnGrid(grid, region);
  const isLarge = grid.cells > MOST_CELLS && `it has over ${MOST_CELLS} cells; check a coarser copy of the case`;
  const isHigh = grid.order > 2 && "they are exact only at order 2";
  const named =
    (skip: string | false) =>
    (one: Law): Law => ({ ...one, name: `on the case's own grid, ${one.name}`, runs: 1, skip: one.skip || skip });
  return [...conservationLaws(subject, {}).map(named(isLarge)), ...energyLaws(subject).map(named(isLarge || isHigh))];
}
