export { type Archive, decodeArchive, encodeArchive } from "./archive.js";
export { readCsv } from "./csv-reader.js";
export { encodeCsv } from "./csv-writer.js";
export { encodeMatrixMarket } from "./matrix-market.js";
export { readNpy } from "./npy.js";
export { colourAt, colourScale } from "./picture/colours.js";
export { glyphsOf } from "./picture/glyphs.js";
export { type Curve, drawCurves, drawFrame, ticks } from "./picture/picture.js";
export { type Surface, surfaceOf } from "./picture/surface.js";
export { piecesOf, type Values } from "./pieces.js";
export { readPlot3d } from "./plot3d.js";
export { decodeText, placeIn } from "./text.js";
export {
  type Chunks,
  defineWriter,
  type Frame,
  geometryOf,
  type Sink,
  type Target,
  WRITERS,
  type Writer,
} from "./writer.js";
export { portableWriters } from "./writers.js";
