export { type Archive, decodeArchive, encodeArchive } from "./archive.js";
export { encodeCsv } from "./csv-writer.js";
export { withoutDates } from "./data/calendar.js";
export { KdTree } from "./data/kd-tree.js";
export { cellByCell, type Frames } from "./data/reading.js";
export type { Choices, DataName, Fill, ReadOptions } from "./data/samples.js";
export { TimeSeries } from "./data/time-series.js";
export { encodeMatrixMarket } from "./matrix-market.js";
export { type Mesh, meshOf } from "./meshes/mesh.js";
export { type MeshFiles, readSavedMesh } from "./meshes/read-mesh.js";
export { type NetcdfFile, textOf } from "./netcdf/netcdf-file.js";
export type { Provenance } from "./netcdf/origin.js";
export { contentsOf, netcdfFrames } from "./netcdf/read-netcdf.js";
export { readNpy } from "./npy.js";
export type { PictureField, PictureOptions, PictureStyle } from "./picture-options.js";
export { piecesOf, type Values } from "./pieces.js";
export { readPlot3d, readPlot3dBlocks } from "./plot3d/read-plot3d.js";
export { tableFrames } from "./table/read-table.js";
export { decodeText, placeIn } from "./text.js";
export {
  type Chunks,
  defineWriter,
  type Frame,
  fixedGeometryOf,
  movingPositionsOf,
  positionsOf,
  type Sink,
  type Target,
  WRITERS,
  type Writer,
} from "./writer.js";
export { portableWriters } from "./writers.js";
