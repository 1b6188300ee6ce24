import { FluxfoldError } from "@fluxfold/errors";
import { gunzip, isGzip } from "../gunzip.js";
import type { Coordinates } from "../plot3d/blocks.js";
import { readPlot3dBlocks } from "../plot3d/read-plot3d.js";
import { SIGNATURE_BYTES } from "../signatures.js";
import { readCgns } from "./cgns.js";
import type { CgnsNode } from "./cgns-node.js";
import { formatOf, MESH_FORMATS, otherFormat, otherFormatOf } from "./formats.js";
import { type SavedMesh, savedMesh } from "./mesh.js";
import { readLegacyVtk } from "./vtk-legacy.js";

/** Reaches a mesh's files. */
export interface MeshFiles {
  /** The path as messages show it. */
  resolve(path: string): string;
  read(path: string): Uint8Array;
  /** Does some work on the root of an HDF5 file. */
  withCgns<T>(path: string, work: (root: CgnsNode) => T): Promise<T>;
  /** The files that another file names, by their paths from its folder. */
  beside(path: string): MeshFiles;
}

/** A block that another file lists may not list further ones for ever. */
const DEEPEST_LIST = 8;
/** So many packed bytes hold the start of a file. */
const PACKED_START = 2 ** 13;

function readPlot3dMesh(content: Uint8Array, start: Uint8Array, file: string): SavedMesh {
  try {
    return { blocks: readPlot3dBlocks(content, file, { keepLayers: true }) };
  } catch (error) {
    if (!(error instanceof FluxfoldError)) throw error;
    const other = otherFormatOf(start, file);
    if (other) throw otherFormat(other, error.place);
    const failsAtOnce = error.place.line === 1 && error.place.column === 1;
    throw failsAtOnce ? error.amended(`${error.reason}; ${MESH_FORMATS}`) : error;
  }
}

const startOf = (content: Uint8Array, file: string): Uint8Array =>
  (isGzip(content) ? gunzip(content.subarray(0, PACKED_START), file).bytes : content).subarray(0, SIGNATURE_BYTES);

/** The blocks of a VTK file, or of the files that it lists. */
async function vtkBlocks(
  files: MeshFiles,
  path: string,
  content: Uint8Array,
  depth = 0,
): Promise<readonly Coordinates[]> {
  const file = files.resolve(path);
  const bytes = isGzip(content) ? gunzip(content, file).bytes : content;
  if (formatOf(startOf(bytes, file), file) === "vtk-legacy") return [readLegacyVtk(bytes, file)];
  const { blocks, listed } = (await import("./vtk-xml.js")).readXmlVtk(bytes, file);
  if (depth > DEEPEST_LIST) throw new FluxfoldError("the files of the blocks list one another", { file });
  const beside = files.beside(path);
  for (const own of listed) blocks.push(...(await vtkBlocks(beside, own, beside.read(own), depth + 1)));
  return blocks;
}

/** Reads a structured mesh in the format that its contents show. */
export async function readSavedMesh(files: MeshFiles, path: string): Promise<SavedMesh> {
  const file = files.resolve(path);
  const content = files.read(path);
  const start = startOf(content, file);
  const format = formatOf(start, file);
  if (format === "plot3d") return readPlot3dMesh(content, start, file);
  if (format !== "hdf5") return savedMesh(await vtkBlocks(files, path, content));
  if (isGzip(content))
    throw new FluxfoldError("an HDF5 file cannot be read while it is packed; unpack it with gunzip", { file });
  const mesh = await files.withCgns(path, (root) => readCgns(root, file));
  if (mesh) return mesh;
  throw otherFormat(otherFormatOf(new Uint8Array(0), file) ?? "HDF5 without a CGNS base", { file });
}
