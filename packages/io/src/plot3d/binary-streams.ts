// The ways to take a binary file as numbers: with Fortran's records or without, in either byte order and precision.
import type { Stream } from "./stream.js";

/** The bytes of an integer and of a real. */
const PRECISIONS = [
  { integer: 4, real: 8 },
  { integer: 4, real: 4 },
  { integer: 8, real: 8 },
] as const;

/** The data of a file, without any record markers. */
interface Body extends Pick<Stream, "breaks" | "hasRecords" | "fault"> {
  readonly bytes: Uint8Array;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const integerAt = (view: DataView, at: number, size: number, isLittle: boolean): number =>
  size === 4 ? view.getInt32(at, isLittle) : Number(view.getBigInt64(at, isLittle));

/**
 * The data of a Fortran sequential file, if it begins as one. A record has its length before and after it. A long one is
 * split into parts, and the length before a part is negative if another follows (the GNU Fortran manual, "File format of
 * unformatted sequential files").
 */
function withoutMarkers(bytes: Uint8Array, size: number, isLittle: boolean): Body | undefined {
  const view = viewOf(bytes);
  const markerAt = (at: number): number =>
    at + size <= bytes.length ? integerAt(view, at, size, isLittle) : Number.NaN;
  const first = Math.abs(markerAt(0));
  if (!(first > 0) || Math.abs(markerAt(size + first)) !== first) return undefined;
  const data = new Uint8Array(bytes.length);
  const breaks: number[] = [];
  let length = 0;
  let fault: string | undefined;
  for (let at = 0; at < bytes.length && !fault; ) {
    const marker = markerAt(at);
    const declared = Math.abs(marker) || 0;
    const part = bytes.subarray(at + size, at + size + declared);
    const closing = Math.abs(markerAt(at + size + declared));
    if (Number.isNaN(closing) || (marker < 0 && at + declared + 2 * size === bytes.length))
      fault = "it ends within a record";
    else if (closing !== declared) fault = `the record at byte ${at} has two different lengths`;
    if (marker > 0) breaks.push(length + declared);
    data.set(part, length);
    length += part.length;
    at += declared + 2 * size;
  }
  return { bytes: data.subarray(0, length), breaks, hasRecords: true, fault };
}

function streamsOf({ bytes, breaks, hasRecords, fault }: Body, isLittle: boolean, file: string): Stream[] {
  const view = viewOf(bytes);
  const form = `${hasRecords ? "Fortran unformatted" : "plain binary"}, ${isLittle ? "little" : "big"}-endian`;
  return PRECISIONS.map((sizes) => ({
    variant: `${form}, ${sizes.real === 4 ? "single" : "double"} precision`,
    length: bytes.length,
    sizes,
    integers: Math.floor(bytes.length / sizes.integer),
    breaks,
    hasRecords,
    fault,
    end: () => ({ file }),
    read(kind, at, count) {
      const values = new Float64Array(count);
      const size = sizes[kind];
      if (kind === "integer")
        for (let i = 0; i < count; i++) values[i] = integerAt(view, at + size * i, size, isLittle);
      else if (size === 4) for (let i = 0; i < count; i++) values[i] = view.getFloat32(at + 4 * i, isLittle);
      else for (let i = 0; i < count; i++) values[i] = view.getFloat64(at + 8 * i, isLittle);
      return values;
    },
  }));
}

/** The small integers of a header have two zero bytes in a row, which text has not, even in UTF-16. */
export const isBinary = (bytes: Uint8Array): boolean =>
  bytes.subarray(0, 32).some((byte, i) => byte === 0 && bytes[i + 1] === 0);

export function binaryStreams(bytes: Uint8Array, file: string): Stream[] {
  return [true, false].flatMap((isLittle) => {
    const bodies = [withoutMarkers(bytes, 4, isLittle), withoutMarkers(bytes, 8, isLittle), { bytes, breaks: [] }];
    return bodies.flatMap((body) => (body ? streamsOf(body, isLittle, file) : []));
  });
}
