// The ways in which binary files store numbers, by NumPy's names: a letter for the kind, and the bytes.

export type Getter = (view: DataView, at: number, little: boolean) => number;

/** IEEE 754: (1 + fraction) * 2^(exponent - bias), or fraction * 2^(1 - bias) where the exponent is 0. */
function floatOf(isNegative: boolean, exponent: number, bias: number, fraction: number): number {
  const sign = isNegative ? -1 : 1;
  if (exponent === 2 * bias + 1) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias));
}

const half: Getter = (view, at, little) => {
  const bits = view.getUint16(at, little);
  return floatOf(bits > 0x7fff, (bits >> 10) & 31, 15, (bits & 1023) / 1024);
};

const quadruple: Getter = (view, at, little) => {
  const top = view.getUint16(at + (little ? 14 : 0), little);
  const next = view.getBigUint64(at + (little ? 6 : 2), little);
  return floatOf(top > 0x7fff, top & 0x7fff, 16383, Number(next) / 2 ** 64);
};

/** Intel's 80 bits, padded to `width` bytes. The leading 1 is stored, so bits that lack it give NaN. */
export function extended(width: number): Getter {
  return (view, at, little) => {
    const top = view.getUint16(at + (little ? 8 : width - 10), little);
    const mantissa = view.getBigUint64(at + (little ? 0 : width - 8), little);
    const exponent = top & 0x7fff;
    if (exponent > 0 !== mantissa >= 2n ** 63n) return Number.NaN;
    return floatOf(top > 0x7fff, exponent, 16383, Number(mantissa % 2n ** 63n) / 2 ** 63);
  };
}

export const GETTERS: Readonly<Record<string, Getter>> = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: half,
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  f12: extended(12),
  f16: quadruple,
};

/** The bytes that one number of a type takes. */
export const widthOf = (type: string): number => Number(type.slice(1));

/** All the numbers in some bytes. */
export function numbersIn(bytes: Uint8Array, type: string, little: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const get = GETTERS[type];
  const width = widthOf(type);
  const values = new Float64Array(bytes.length / width);
  for (let i = 0; i < values.length; i++) values[i] = get(view, i * width, little);
  return values;
}
