// A PLOT3D grid holds the number of blocks, perhaps; the node counts of every block; and then for each block all x, all y,
// perhaps all z, and perhaps an integer IBLANK for each node. Nothing in it says which, so each layout is tried.
import { bisectRight } from "d3-array";
import { breaksAt, type Kind, type Stream } from "./stream.js";

const MOST_BLOCKS = 2 ** 20;
const MOST_NODES_TO_AN_AXIS = 2 ** 26;
/** No real number that is not zero looks like so small an integer. */
const LARGEST_FLAG = 2 ** 23;
/** The lower half of a double that was once a single is often this, when it is taken for a single. */
const WIDENED_TAIL = 2 ** 65;
/** How many coordinates and flags are looked at to judge a layout. */
const SAMPLED_COORDINATES = 128;
const SAMPLED_FLAGS = 2 ** 20;

export interface Block {
  readonly shape: readonly number[];
  readonly nodes: number;
  /** Its first position in the stream, and the one after its last. */
  readonly start: number;
  readonly end: number;
}

export interface Layout {
  readonly stream: Stream;
  readonly hasCount: boolean;
  readonly dimension: number;
  readonly hasFlags: boolean;
  /** Whether all arrays of one k come before those of the next. Only Fortran's records can show that. */
  readonly byPlanes: boolean;
  readonly blocks: readonly Block[];
  /** The length of the stream that it needs. */
  readonly length: number;
}

export const isFlag = (value: number): boolean => Number.isInteger(value) && Math.abs(value) < LARGEST_FLAG;

/** The node counts of each block, if the stream could begin with them. */
function shapesIn(stream: Stream, hasCount: boolean, dimension: number): number[][] | undefined {
  const skipped = Number(hasCount);
  if (stream.integers < skipped + dimension) return undefined;
  const count = hasCount ? stream.read("integer", 0, 1)[0] : 1;
  if (count < 1 || count > MOST_BLOCKS || stream.integers < skipped + count * dimension) return undefined;
  const numbers = stream.read("integer", skipped * stream.sizes.integer, count * dimension);
  if (numbers.some((n) => n < 1 || n > MOST_NODES_TO_AN_AXIS)) return undefined;
  return Array.from({ length: count }, (_, b) => [...numbers.subarray(b * dimension, (b + 1) * dimension)]);
}

function layoutOf(stream: Stream, hasCount: boolean, shapes: readonly number[][], hasFlags: boolean): Layout {
  const { integer, real } = stream.sizes;
  const dimension = shapes[0].length;
  let length = (Number(hasCount) + shapes.length * dimension) * integer;
  const blocks = shapes.map((shape) => {
    const nodes = shape.reduce((a, b) => a * b);
    const start = length;
    length += nodes * (dimension * real + (hasFlags ? integer : 0));
    return { shape, nodes, start, end: length };
  });
  return { stream, hasCount, dimension, hasFlags, byPlanes: false, blocks, length };
}

/** Whether each record in a block, as far as the file goes, is one of so many equal parts of it. */
function hasEqualRecords({ breaks }: Stream, { start, end }: Block, parts: number): boolean {
  const own = breaks.slice(bisectRight(breaks, start), bisectRight(breaks, end));
  return own.every((position, n) => position === start + ((n + 1) * (end - start)) / parts);
}

/** A layout by planes in place of a whole one, if the records are planes; and both, if they could also be the arrays. */
function arrangements(whole: Layout): Layout[] {
  const { stream, dimension, hasFlags, blocks } = whole;
  const mayBePlanes = stream.hasRecords && dimension === 3 && blocks.some(({ shape }) => shape[2] > 1);
  if (!mayBePlanes || !blocks.every((block) => hasEqualRecords(stream, block, block.shape[2]))) return [whole];
  const byPlanes = { ...whole, byPlanes: true };
  return blocks.every(({ shape }) => shape[2] === (hasFlags ? 4 : 3)) ? [whole, byPlanes] : [byPlanes];
}

/** In how many parts a block is stored, each with all its arrays. */
export const partsOf = ({ byPlanes }: Layout, { shape }: Block): number => (byPlanes ? shape[2] : 1);

/** Every layout whose header the stream could begin with, whatever its length. */
export function layoutsOf(stream: Stream): Layout[] {
  return [true, false].flatMap((hasCount) =>
    [3, 2].flatMap((dimension) => {
      const shapes = shapesIn(stream, hasCount, dimension);
      return shapes
        ? [false, true].flatMap((hasFlags) => arrangements(layoutOf(stream, hasCount, shapes, hasFlags)))
        : [];
    }),
  );
}

/** As many of `count` numbers as the stream has from a position on. */
function sample(stream: Stream, kind: Kind, at: number, count: number): Float64Array {
  const left = Math.floor((stream.length - at) / stream.sizes[kind]);
  return stream.read(kind, at, Math.max(Math.min(count, left), 0));
}

/** How well a layout's header agrees with the file's lines or records. */
function agreement({ stream, hasCount, blocks: [first] }: Layout): number {
  if (stream.breaks.length === 0) return 0;
  const ofEnd = Number(breaksAt(stream, first.start));
  if (breaksAt(stream, stream.sizes.integer)) return ofEnd + (hasCount ? 1 : -1);
  // A count that shares its line is unusual, but that only settles a tie.
  return ofEnd - (hasCount ? 0.25 : 0);
}

/** Whether the first coordinates are such as integers are, or reals of the other precision, when taken for these. */
function looksWild(layout: Layout): boolean {
  const { stream, dimension, blocks } = layout;
  if (stream.sizes.real === 1) return false;
  const isWild = (size: number): boolean =>
    (size > 0 && size < 1e-36) || (size > 1e30 && Number.isFinite(size)) || size === WIDENED_TAIL;
  // The second block would begin with the first one's IBLANK.
  return blocks.slice(0, 2).some((block) => {
    const count = Math.min((dimension * block.nodes) / partsOf(layout, block), SAMPLED_COORDINATES);
    return sample(stream, "real", block.start, count).map(Math.abs).some(isWild);
  });
}

/** Whether what stands in the place of the first block's IBLANK cannot be that. All zeros are rather a plane's z. */
function hasFalseFlags(layout: Layout): boolean {
  const { stream, dimension, hasFlags, blocks } = layout;
  if (!hasFlags) return false;
  const count = blocks[0].nodes / partsOf(layout, blocks[0]);
  const start = blocks[0].start + dimension * count * stream.sizes.real;
  const flags = sample(stream, "integer", start, Math.min(count, SAMPLED_FLAGS));
  const mayBeHeights = dimension === 2 && blocks.length === 1 && flags.length > 0;
  return !flags.every(isFlag) || (mayBeHeights && flags.every((flag) => flag === 0));
}

/** Whether the numbers themselves speak against a layout. */
export const isImplausible = (layout: Layout): boolean => looksWild(layout) || hasFalseFlags(layout);

/**
 * The evidence for a layout from the file's structure. Its length counts least, since a file that is cut off may have
 * just the length of another layout.
 */
export function evidenceFor(layout: Layout): number {
  const { stream, blocks, length } = layout;
  const ofShapes = blocks.every(({ shape }) => shape.filter((n) => n > 1).length >= 2) ? 0 : -1;
  const ofRecords = stream.hasRecords && breaksAt(stream, blocks[0].end) ? 1 : 0;
  const ofLength = length === stream.length ? 0.5 : 0;
  return agreement(layout) + ofShapes + ofRecords + ofLength;
}
