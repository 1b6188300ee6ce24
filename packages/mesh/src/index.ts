export { CellData } from "./data/cell-data.js";
export { CellValues } from "./data/cell-values.js";
export { findCartesian, interpolate, interpolateToSides, locateCartesian, tapsAt } from "./data/interpolate.js";
export { hidesOnSide, isNarrow } from "./data/narrow.js";
export { Source } from "./data/source.js";
export { closesWithATwist, coarseTurns, collapsesAt, unclearAngles, wholeRange } from "./domain/angles.js";
export type { Axis, AxisOptions } from "./domain/axis.js";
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
export { findJump } from "./domain/jumps.js";
export { metricChange, probePoints } from "./domain/probes.js";
export { checkSymmetry, fitsGrid, symmetricMean } from "./domain/symmetry.js";
export { Grid, type GridLayoutOptions } from "./grid.js";
export { type Quality, qualityOf } from "./quality.js";
export { farSide } from "./storage/axis-links.js";
export { filteredIntegral } from "./storage/filtered-integral.js";
export { Halo } from "./storage/halo.js";
export type { Link } from "./storage/link.js";
export { linksAlong, type Neighbour, neighbourLinks, type SeamFace, seamFaces, seamLinks } from "./storage/links.js";
export { forEachCell, type Location, type Site, sampleBoxes } from "./storage/sites.js";
export { cellsIn, HALO, type Layout, type Slab, stacked, startOfLine } from "./storage/slabs.js";
export { Storage } from "./storage/storage.js";
export { Accumulator, rangeOverCells, sumOverCells, sumOverRows } from "./storage/sums.js";
export { formulasByLine, integralByLine, productRule } from "./tables/formulas.js";
export type { GridTables } from "./tables/grid-tables.js";
export { type ByLine, byPoint, closedWithoutArea } from "./tables/lines.js";
export type { Column, TableRecipe } from "./tables/recipe.js";
export { type Table, tabulate, tabulateWhole } from "./tables/table.js";
export type { SidePart } from "./topology/named-sides.js";
export {
  beyond,
  cellsOf,
  describeSide,
  holds,
  layerOf,
  type Patch,
  pointOn,
  type Side,
  splitSide,
} from "./topology/sides.js";
