import { FluxfoldError, type Place } from "@fluxfold/errors";

/** Windows-1252 differs from Latin-1 in the codes from 128 to 159. Some runtimes decode it as Latin-1. */
const WINDOWS_SIGNS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

function decode(bytes: Uint8Array): string {
  const zerosAt = (parity: number): number =>
    bytes.subarray(0, 200).filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const isWide = (parity: number, mark: number): boolean =>
    (bytes[0] === mark && bytes[1] === (mark ^ 1)) || zerosAt(parity) > Math.min(bytes.length, 200) / 4;
  if (isWide(1, 0xff)) return new TextDecoder("utf-16le").decode(bytes);
  if (isWide(0, 0xfe)) return new TextDecoder("utf-16le").decode(bytes.map((_, i) => bytes[i ^ 1]));
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1")
      .decode(bytes)
      .replace(/[\u0080-\u009f]/g, (sign) => WINDOWS_SIGNS[sign.charCodeAt(0) - 128]);
  }
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with plain spaces and line ends. */
export function decodeText(content: Uint8Array | string, file: string): string {
  const text = typeof content === "string" ? content : decode(content);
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
