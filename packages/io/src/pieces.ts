/** An array that may lie in a file or on other processes, and so is read in pieces. A typed array is one too. */
export interface Pieces<T> {
  readonly length: number;
  subarray(from: number, to: number): T;
}

export type Values = Pieces<Float64Array>;
export type Bytes = Pieces<Uint8Array>;

/** The entries in one piece, at the most. */
export const PIECE = 2 ** 20;

/** The first `length` entries of an array, piece by piece. */
export function* piecesOf<T>(array: Pieces<T>, length = array.length): Generator<T> {
  for (let from = 0; from < length; from += PIECE) yield array.subarray(from, Math.min(from + PIECE, length));
}

export const bytesOf = (values: Float64Array): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
