import { FluxfoldError } from "@fluxfold/errors";
import type { Nodes } from "@fluxfold/geometry";
import { gunzip, isGzip } from "../gunzip.js";
import { decodeText } from "../text.js";
import { binaryStreams, isBinary } from "./binary-streams.js";
import { checkLength, describeLayout, readBlocks } from "./blocks.js";
import { evidenceFor, isImplausible, type Layout, layoutsOf } from "./layout.js";
import { planeOf, withoutSingleLayers } from "./planes.js";
import type { Stream } from "./stream.js";
import { textStream } from "./text-stream.js";

const GZIP_FAULT = "its gzip data is cut off or damaged";

function streamsOf(content: Uint8Array | string, file: string): Stream[] {
  if (typeof content !== "string" && isBinary(content)) return binaryStreams(content, file);
  const text = decodeText(content, file);
  if (text.startsWith("version https://git-lfs"))
    throw new FluxfoldError('this is only a pointer of Git LFS; fetch the mesh with "git lfs pull"', { file });
  return [textStream(text, file)];
}

/** The layouts that pass a test, unless none does. */
function preferring(layouts: readonly Layout[], test: (layout: Layout) => boolean): readonly Layout[] {
  const passed = layouts.filter(test);
  return passed.length > 0 ? passed : layouts;
}

/** The layouts with the most evidence. Where one fits, those that leave a part of the file over are out. */
function likeliest(all: readonly Layout[]): Layout[] {
  const plausible = preferring(all, (layout) => !isImplausible(layout));
  const oneFits = plausible.some(({ length, stream }) => length === stream.length);
  const left = plausible.filter(({ length, stream }) => !oneFits || length >= stream.length);
  const evidence = left.map(evidenceFor);
  return left.filter((_, n) => evidence[n] === Math.max(...evidence));
}

/** Of layouts that do not fit, the one to report: the shortest that the file is too short for, or else the longest. */
function nearest(layouts: readonly Layout[]): Layout {
  const sorted = layouts.toSorted((a, b) => a.length - b.length);
  return sorted.find(({ length, stream }) => length >= stream.length) ?? sorted[sorted.length - 1];
}

function isSameMesh(first: readonly Nodes[], second: readonly Nodes[]): boolean {
  const isSame = (a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean =>
    a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]);
  const keys = ["shape", "x", "y", "z"] as const;
  return (
    first.length === second.length && first.every((block, b) => keys.every((key) => isSame(block[key], second[b][key])))
  );
}

/** The mesh that some equally likely layouts all give. What only one of them refuses is no fault of the mesh. */
function agreedMesh(layouts: readonly Layout[], file: string): Nodes[] {
  const outcomes = layouts.map((layout) => {
    try {
      return withoutSingleLayers(readBlocks(layout, file));
    } catch (error) {
      if (error instanceof FluxfoldError) return error;
      throw error;
    }
  });
  const mesh = outcomes.find((outcome) => Array.isArray(outcome));
  if (!mesh) throw outcomes[0];
  if (outcomes.every((other) => other === mesh || (Array.isArray(other) && isSameMesh(mesh, other)))) return mesh;
  const readings = layouts.map(describeLayout).join(", or ");
  const cure =
    "save it with a line or record for the number of blocks, one for the node counts, and one for each block";
  throw new FluxfoldError(`the file is ambiguous: it may hold ${readings}; ${cure}`, { file });
}

/** The blocks of a PLOT3D grid in any variant. Two layers of nodes stay a volume. */
function readAsSaved(content: Uint8Array | string, file: string): Nodes[] {
  const unpacked = typeof content !== "string" && isGzip(content) ? gunzip(content, file) : undefined;
  const fault = unpacked?.isCut ? GZIP_FAULT : undefined;
  const streams = streamsOf(unpacked?.bytes ?? content, file);
  const layouts = likeliest(streams.flatMap(layoutsOf));
  if (layouts.length === 0) {
    const rule =
      "a PLOT3D file begins with the number of blocks, if it has several, and two or three node counts for each";
    const cause = fault ?? "this one is cut off within them, or is no such file";
    throw new FluxfoldError(`${rule}; ${cause}`, streams[0].variant ? { file } : { file, line: 1, column: 1 });
  }
  checkLength(nearest(layouts), fault);
  return agreedMesh(layouts, file);
}

/**
 * Reads a PLOT3D grid of one block or many, in any variant. `file` is its name in messages. A plane mesh that was saved
 * as one or two layers comes back in two dimensions; with `keepLayers`, two layers stay a slab that is one cell thick.
 */
export function readPlot3dBlocks(
  content: Uint8Array | string,
  file: string,
  options: { readonly keepLayers?: boolean } = {},
): Nodes[] {
  const blocks = readAsSaved(content, file);
  return options.keepLayers ? blocks : (planeOf(blocks) ?? blocks);
}

/** Reads a PLOT3D grid of one block, in any variant. Two layers of nodes are a slab that is one cell thick. */
export function readPlot3d(content: Uint8Array | string, file: string): Nodes {
  const blocks = readAsSaved(content, file);
  if (blocks.length > 1)
    throw new FluxfoldError(`the file has ${blocks.length} blocks; read it with readPlot3dBlocks`, { file });
  return blocks[0];
}
