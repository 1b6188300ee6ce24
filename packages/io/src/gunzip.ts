import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { Gunzip } from "fflate";
import { crc32 } from "./crc.js";
import { joinBytes } from "./join-bytes.js";

/** A piece grows at most a thousandfold, so the limit on the size is met before memory runs out. */
const PIECE = 2 ** 16;
/** The bytes of a member's checksum and length, which follow it (RFC 1952). */
const TRAILER = 8;

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;

/** Unpacks a gzip file of one member or several. Of one that is cut off, it gives what there is. */
export function gunzip(packed: Uint8Array, file: string): { bytes: Uint8Array; isCut: boolean } {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  const pieces: Uint8Array[] = [];
  let length = 0;
  let checksum = 0;
  const isSummedUpAt = (end: number): boolean => end >= TRAILER && view.getUint32(end - TRAILER, true) === checksum;
  const damaged = (): FluxfoldError => new FluxfoldError("the gzip data is damaged; fetch or pack it again", { file });
  const stream = new Gunzip((piece) => {
    length += piece.length;
    if (length > LIMITS.dataBytes)
      throw new FluxfoldError(`unpacked, the file is larger than the limit of ${LIMITS.dataBytes} bytes`, { file });
    checksum = crc32(piece, checksum);
    pieces.push(piece);
  });
  stream.onmember = (start) => {
    if (!isSummedUpAt(start)) throw damaged();
    checksum = 0;
  };
  try {
    for (let at = 0; at < packed.length; at += PIECE) stream.push(packed.subarray(at, at + PIECE));
  } catch (error) {
    throw error instanceof FluxfoldError ? error : damaged();
  }
  return { bytes: joinBytes(pieces), isCut: !isSummedUpAt(packed.length) };
}
