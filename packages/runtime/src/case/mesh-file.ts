// The PLOT3D mesh of a case.
import { FluxfoldError } from "@fluxfold/errors";
import { planeOf, readPlot3dBlocks } from "@fluxfold/io";
import type { ChartSource } from "../grid-options.js";

/** Refusals that are typical of a case in two dimensions on a mesh in three: of its vectors, and of its sides. */
const concernsThirdDimension = ({ code, place }: FluxfoldError): boolean =>
  code === "wrong-count" || place.side !== undefined;

/**
 * Two layers of a plane mesh are that plane or a slab, as `dimension` says. Without it, several blocks are the plane. One
 * block is the slab, because cases of format version 1 give it three components and six sides.
 */
export function readMeshFile(
  content: Uint8Array,
  file: string,
  dimension?: unknown,
): { chart: ChartSource; locate(error: unknown): unknown } {
  const saved = readPlot3dBlocks(content, file, { keepLayers: true });
  const plane = planeOf(saved);
  const wantsPlane = dimension === undefined ? saved.length > 1 : dimension === 2;
  const blocks = (wantsPlane && plane) || saved;
  const found = blocks[0].shape.length;
  if (dimension !== undefined && dimension !== found) {
    const choices = plane ? "2 or 3" : found;
    throw new FluxfoldError(`the dimension of ${file} is ${choices}, not ${JSON.stringify(dimension)}`, {
      path: ["grid", "chart", "dimension"],
    });
  }
  const isSlabByDefault = plane && dimension === undefined && !wantsPlane;
  const hint = "the mesh is a slab of two layers, and for its plane, write chart: {file: …, dimension: 2}";
  return {
    chart: { nodes: blocks.length > 1 ? blocks : blocks[0] },
    locate(error) {
      if (!(error instanceof FluxfoldError)) return error;
      if (error.place.path?.[1] === "chart") return error.amended(error.reason, { file });
      const needsHint = isSlabByDefault && !error.place.file && concernsThirdDimension(error);
      return needsHint ? error.amended(`${error.reason}; ${hint}`) : error;
    },
  };
}
