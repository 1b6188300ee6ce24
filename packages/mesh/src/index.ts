export { CellData } from "./data/cell-data.js";
export { CellValues } from "./data/cell-values.js";
export {
  cellOf,
  findCartesian,
  homeOf,
  interpolate,
  interpolateToSides,
  locateCartesian,
  tapsAt,
} from "./data/interpolate.js";
export { hidesOnSide, isNarrow } from "./data/narrow.js";
export { Pool } from "./data/pool.js";
export { Source } from "./data/source.js";
export { coarseTurns, collapsesAt, unclearAngles, wholeRange } from "./domain/angles.js";
export type { Axis, AxisOptions } from "./domain/axis.js";
export { handedness } from "./domain/check-chart.js";
export { type Communicator, SINGLE_PROCESS } from "./domain/communicator.js";
export {
  type Address,
  addressOf,
  centreOf,
  type End,
  faceOf,
  hasEqualPanels,
  indicesIn,
  numberOf,
  type Panel,
} from "./domain/domain.js";
export { type JoinOptions, sideKey } from "./domain/join-options.js";
export { findJump } from "./domain/jumps.js";
export type { CellTest } from "./domain/mask.js";
export type { Motion } from "./domain/motion.js";
export { metricChange, probePoints, skewnessOf } from "./domain/probes.js";
export { joinInSpace } from "./domain/shifted-ends.js";
export { checkSymmetry, fitsDomain, isotropyDefect, symmetricMean } from "./domain/symmetry.js";
export { Grid, type GridLayoutOptions } from "./grid.js";
export { type Quality, qualityOf } from "./quality.js";
export { farSide } from "./storage/axis-links.js";
export { filteredIntegral } from "./storage/filtered-integral.js";
export { Halo } from "./storage/halo.js";
export { keptBoxes } from "./storage/kept-boxes.js";
export type { Link, LinkEnd } from "./storage/link.js";
export {
  annexLinks,
  ghostOf,
  linksAlong,
  type Neighbour,
  neighbourLinks,
  type SeamFace,
  seamFaces,
  seamLinks,
} from "./storage/links.js";
export { MovingHalo } from "./storage/moving-halo.js";
export type { Swept } from "./storage/rim.js";
export { forEachCell, type Location, type Site, sampleBoxes } from "./storage/sites.js";
export { cellsIn, HALO, type Layout, type Slab, stacked, startOfLine } from "./storage/slabs.js";
export { slidFace } from "./storage/slid.js";
export { Storage } from "./storage/storage.js";
export { Accumulator, rangeOverCells, sumOverCells, sumOverRows } from "./storage/sums.js";
export { formulasByLine, integralByLine, productRule } from "./tables/formulas.js";
export type { GridTables } from "./tables/grid-tables.js";
export { type ByLine, byPoint, closedWithoutArea } from "./tables/lines.js";
export { cellsOfPatches, listOf } from "./tables/lookups.js";
export type { Column, Table, TableRecipe } from "./tables/recipe.js";
export { tabulate, tabulateWhole } from "./tables/table.js";
export { fitsGrid, joinedPoints } from "./topology/across-joins.js";
export { sidesFacing } from "./topology/facing.js";
export { movesThroughSpace } from "./topology/moving-sides.js";
export type { SidePart } from "./topology/named-sides.js";
export { crossingsOf } from "./topology/seam-frames.js";
export {
  beyond,
  cellAcross,
  cellsOf,
  describeSide,
  facesOf,
  holds,
  layerOf,
  type Patch,
  pointOn,
  probesOn,
  type Side,
  splitSide,
} from "./topology/sides.js";
export { describeStep } from "./topology/steps.js";
