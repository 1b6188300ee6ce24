// Takes the blocks out of a file whose layout is known, or says where the file falls short of it.
import { FluxfoldError } from "@fluxfold/errors";
import { type Block, isFlag, type Layout, partsOf } from "./layout.js";
import { breaksAt, type Kind } from "./stream.js";

/** A block as the file has it: an array for each coordinate, with the first index varying fastest. */
export interface Coordinates {
  readonly shape: readonly number[];
  readonly arrays: readonly Float64Array[];
}

function describeNode(shape: readonly number[], node: number): string {
  const strides = [1, shape[0], shape[0] * shape[1]];
  return shape.map((count, a) => `${"ijk"[a]} = ${Math.floor(node / strides[a]) % count}`).join(", ");
}

export function describeLayout({ stream, dimension, hasFlags, byPlanes, blocks }: Layout): string {
  const count = blocks.length === 1 ? `one block of ${blocks[0].shape.join(" x ")} nodes` : `${blocks.length} blocks`;
  const traits = [
    `${count} in ${dimension} dimensions`,
    hasFlags && "with IBLANK",
    byPlanes && "by planes of k",
    stream.variant,
  ];
  return traits.filter(Boolean).join(", ");
}

/** The name and the kind of each array in a block. */
function arraysOf({ dimension, hasFlags }: Layout): { name: string; kind: Kind }[] {
  const coordinates = [..."xyz".slice(0, dimension)].map((name) => ({ name, kind: "real" as const }));
  return hasFlags ? [...coordinates, { name: "IBLANK", kind: "integer" }] : coordinates;
}

/** The first number that a file which is too short lacks. */
function firstMissing(layout: Layout): string {
  const { stream, blocks } = layout;
  const b = blocks.findIndex(({ end }) => end > stream.length);
  const { shape, nodes, start, end } = blocks[b];
  const parts = partsOf(layout, blocks[b]);
  const part = Math.floor(((stream.length - start) * parts) / (end - start));
  let left = stream.length - start - (part * (end - start)) / parts;
  for (const { name, kind } of arraysOf(layout)) {
    const node = Math.floor(left / stream.sizes[kind]);
    if (node < nodes / parts)
      return `block ${b} lacks ${name} from ${describeNode(shape, (part * nodes) / parts + node)} on`;
    left -= (nodes / parts) * stream.sizes[kind];
  }
  throw new Error("the block is whole");
}

/** Refuses a file that is shorter or longer than its layout, or that has a `fault`. */
export function checkLength(layout: Layout, fault = layout.stream.fault): void {
  const { stream, blocks, length } = layout;
  if (length === stream.length && !fault) return;
  const [{ shape, start }] = blocks;
  const subject = blocks.length === 1 ? `${shape.join(" x ")} nodes` : `${blocks.length} blocks`;
  const unit = stream.variant ? "bytes" : "numbers";
  const isShort = length > stream.length;
  const verdict = isShort ? "is truncated" : length < stream.length ? "goes on after the mesh" : "is not whole";
  const details = [
    length !== stream.length && `${subject} need ${length - start} ${unit}, and it has ${stream.length - start}`,
    isShort && firstMissing(layout),
    fault,
    `it was read as ${describeLayout(layout)}`,
  ];
  throw new FluxfoldError(`the file ${verdict}: ${details.filter(Boolean).join("; ")}`, stream.end());
}

function readArrays(layout: Layout, block: Block): Float64Array[] {
  const { stream } = layout;
  const parts = partsOf(layout, block);
  const count = block.nodes / parts;
  let offset = 0;
  return arraysOf(layout).map(({ kind }) => {
    const start = block.start + offset;
    offset += count * stream.sizes[kind];
    if (parts === 1) return stream.read(kind, start, count);
    const values = new Float64Array(block.nodes);
    for (let k = 0; k < parts; k++)
      values.set(stream.read(kind, start + (k * (block.end - block.start)) / parts, count), k * count);
    return values;
  });
}

function readBlock(layout: Layout, block: Block, refuse: (reason: string) => never): Coordinates {
  const { stream, dimension } = layout;
  const { shape } = block;
  if (shape.filter((n) => n > 1).length < 2) refuse(`has ${shape.join(" x ")} nodes, and so no cells`);
  if (stream.hasRecords && !breaksAt(stream, block.end))
    refuse(`does not end with a record, if the file is ${describeLayout(layout)}`);
  const arrays = readArrays(layout, block);
  const flags = arrays[dimension];
  const hole = flags?.findIndex((flag) => flag === 0 || !isFlag(flag)) ?? -1;
  if (hole >= 0 && flags[hole] !== 0) refuse(`has ${flags[hole]} for IBLANK at ${describeNode(shape, hole)}`);
  if (hole >= 0)
    refuse(
      `has a blanked hole (IBLANK is 0) at ${describeNode(shape, hole)}; blocks must meet face to face, without holes`,
    );
  for (const [c, values] of arrays.entries()) {
    for (let node = 0; node < values.length; node++)
      if (!Number.isFinite(values[node])) refuse(`has ${values[node]} for ${"xyz"[c]} at ${describeNode(shape, node)}`);
  }
  return { shape, arrays: arrays.slice(0, dimension) };
}

export function readBlocks(layout: Layout, file: string): Coordinates[] {
  return layout.blocks.map((block, b) =>
    readBlock(layout, block, (reason) => {
      throw new FluxfoldError(`block ${b} ${reason}`, { file });
    }),
  );
}
