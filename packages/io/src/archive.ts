// The container of checkpoints: a line "fluxfold KIND VERSION", a line of JSON, the arrays as little-endian doubles, and
// the CRC-32 of all that, in four little-endian bytes.
import { FluxfoldError } from "@fluxfold/errors";
import { crc32 } from "./crc.js";

export interface Archive {
  readonly header: unknown;
  readonly arrays: readonly Float64Array[];
}

export function* encodeArchive(kind: string, version: number, { header, arrays }: Archive): Generator<Uint8Array> {
  const text = new TextEncoder().encode(
    `fluxfold ${kind} ${version}\n${JSON.stringify({ lengths: arrays.map((array) => array.length), header })}\n`,
  );
  let crc = 0;
  for (const chunk of [
    text,
    ...arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ]) {
    crc = crc32(chunk, crc);
    yield chunk;
  }
  yield new Uint8Array(Uint32Array.of(crc).buffer);
}

/** Reads an archive of a kind, in any version up to `newest`. */
export function decodeArchive(kind: string, newest: number, bytes: Uint8Array, file: string): Archive {
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file });
  };
  const text = (from: number, to: number): string => new TextDecoder().decode(bytes.subarray(from, to));
  const [line, version] =
    new RegExp(`^fluxfold ${kind} (\\d+)\n`).exec(text(0, 64)) ?? refuse(`this is not a Fluxfold ${kind}`);
  if (Number(version) > newest)
    refuse(`this ${kind} has format version ${version}, and this Fluxfold reads up to ${newest}; install a newer one`);
  const damaged = `the ${kind} is truncated or damaged`;
  const end = bytes.length - 4;
  if (
    end < line.length ||
    new DataView(bytes.buffer, bytes.byteOffset).getUint32(end, true) !== crc32(bytes.subarray(0, end))
  )
    refuse(`${damaged}: its checksum does not match`);
  let at = bytes.indexOf(10, line.length) + 1;
  try {
    const { lengths, header } = JSON.parse(text(line.length, at)) as { lengths: number[]; header: unknown };
    if (at + 8 * lengths.reduce((a, b) => a + b, 0) !== end) throw new RangeError();
    const arrays = lengths.map((length) => {
      at += 8 * length;
      return new Float64Array(new Uint8Array(bytes.subarray(at - 8 * length, at)).buffer);
    });
    return { header, arrays };
  } catch {
    return refuse(`${damaged}: its header does not fit its contents`);
  }
}
