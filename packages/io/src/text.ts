import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { FluxfoldError, type Place } from "@fluxfold/errors";

/**
 * The encoding of bytes without a byte-order mark. UTF-16 shows by the zeros beside its Latin letters. A general detector
 * will not do here: a table has too few letters for one, and "°C" passes for Japanese.
 */
function unmarkedEncoding(bytes: Uint8Array): string {
  const start = bytes.subarray(0, 200);
  const hasZerosAt = (parity: number): boolean =>
    start.filter((byte, i) => byte === 0 && i % 2 === parity).length > start.length / 4;
  if (hasZerosAt(1)) return "utf-16le";
  if (hasZerosAt(0)) return "utf-16be";
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with plain spaces and line ends. */
export function decodeText(content: Uint8Array | string, file: string): string {
  const text = typeof content === "string" ? content : legacyHookDecode(content, unmarkedEncoding(content));
  const zero = text.indexOf("\0");
  if (zero >= 0) throw new FluxfoldError("this is not a text file", placeIn(text, zero, file));
  return text
    .replace(/^\ufeff+/, "")
    .replace(/(?<!\r)\r+\n|\r/g, "\n")
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(/\cZ$/, "");
}

/** The line and column of a character. */
export function placeIn(text: string, offset: number, file: string): Place {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line = line + 1;
    start = end + 1;
  }
  return { file, line, column: offset - start + 1 };
}

/** A number as C or Fortran prints it, which may be with a D, or with no letter before a long exponent. */
export function parseNumber(text: string): number | undefined {
  const match =
    text.length < 400 &&
    /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[de]([-+]?\d+)|([-+]\d{3}))?$/i.exec(text.replaceAll("−", "-"));
  const value = match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}
