// The container of checkpoints: a line "fluxfold KIND VERSION", a line of JSON, the arrays as little-endian doubles, and
// the CRC-32 of all that, in four little-endian bytes. It is written and read in pieces, so it may have any size.
import { FluxfoldError } from "@fluxfold/errors";
import { crc32 } from "./crc.js";
import { type Bytes, bytesOf, piecesOf, type Values } from "./pieces.js";

export interface Archive {
  readonly header: unknown;
  readonly arrays: readonly Values[];
}

const LONGEST_HEADER = 2 ** 28;

export function* encodeArchive(kind: string, version: number, { header, arrays }: Archive): Generator<Uint8Array> {
  const lengths = arrays.map((array) => array.length);
  const text = new TextEncoder().encode(`fluxfold ${kind} ${version}\n${JSON.stringify({ lengths, header })}\n`);
  let crc = crc32(text);
  yield text;
  for (const array of arrays) {
    for (const piece of piecesOf(array)) {
      crc = crc32(bytesOf(piece), crc);
      yield bytesOf(piece);
    }
  }
  yield new Uint8Array(Uint32Array.of(crc).buffer);
}

function isWhole(bytes: Bytes): boolean {
  const end = bytes.length - 4;
  let crc = 0;
  for (const piece of piecesOf(bytes, end)) crc = crc32(piece, crc);
  return new Uint32Array(new Uint8Array(bytes.subarray(end, end + 4)).buffer)[0] === crc;
}

/** The bytes from `start` up to and including the next line end; none, if there is no such end. */
function lineAt(bytes: Bytes, start: number): Uint8Array {
  for (let size = 4096; ; size *= 16) {
    const window = bytes.subarray(start, Math.min(start + size, bytes.length));
    const end = window.indexOf(10);
    if (end >= 0 || window.length < size || size >= LONGEST_HEADER) return window.subarray(0, end + 1);
  }
}

function doublesAt(bytes: Bytes, start: number, length: number): Values {
  return {
    length,
    // Doubles must be aligned, which the copy is.
    subarray: (from, to) => new Float64Array(new Uint8Array(bytes.subarray(start + 8 * from, start + 8 * to)).buffer),
  };
}

/** Opens an archive of a kind, in any version up to `newest`. Its arrays are read when they are asked for. */
export function decodeArchive(
  kind: string,
  newest: number,
  bytes: Bytes,
  file: string,
  { verifies = true } = {},
): Archive & { readonly version: number } {
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file });
  };
  const opening = new TextDecoder().decode(bytes.subarray(0, Math.min(64, bytes.length)));
  const [line, digits] =
    new RegExp(`^fluxfold ${kind} (\\d+)\n`).exec(opening) ?? refuse(`this is not a Fluxfold ${kind}`);
  const version = Number(digits);
  if (version > newest)
    refuse(`this ${kind} has format version ${version}, and this Fluxfold reads up to ${newest}; install a newer one`);
  const damaged = `the ${kind} is truncated or damaged`;
  if (verifies && !isWhole(bytes)) refuse(`${damaged}: its checksum does not match`);
  const json = lineAt(bytes, line.length);
  let at = line.length + json.length;
  try {
    const { lengths, header } = JSON.parse(new TextDecoder().decode(json)) as { lengths: number[]; header: unknown };
    const arrays: Values[] = [];
    for (const length of lengths) {
      if (!Number.isSafeInteger(length) || length < 0) throw new RangeError();
      arrays.push(doublesAt(bytes, at, length));
      at += 8 * length;
    }
    if (at + 4 !== bytes.length) throw new RangeError();
    return { version, header, arrays };
  } catch {
    return refuse(`${damaged}: its header does not fit its contents`);
  }
}
