// The few parts of WebAssembly's binary format that kernels need. Writing it directly keeps compiling synchronous, and
// saves the tenth of a second that an assembler takes to start.

export type Bytes = readonly number[];

export function unsigned(value: number): Bytes {
  return value < 128 ? [value] : [(value % 128) | 128, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): Bytes {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

function append(bytes: number[], more: Bytes): number[] {
  for (const byte of more) bytes.push(byte);
  return bytes;
}

export const list = (items: readonly Bytes[]): Bytes => items.reduce(append, [...unsigned(items.length)]);
export const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
export const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));
export const text = (word: string): Bytes => sized([...word].map((letter) => letter.charCodeAt(0)));

export const HEADER: Bytes = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];
const memory =
  (instruction: Bytes) =>
  (byteOffset: number): Bytes => [...instruction, 0, ...unsigned(byteOffset)];

export const get = (local: number): Bytes => [0x20, ...unsigned(local)];
export const set = (local: number): Bytes => [0x21, ...unsigned(local)];
export const call = (index: number): Bytes => [0x10, ...unsigned(index)];
export const control = { loop: [0x03, 0x40], if: [0x04, 0x40], end: [0x0b], repeatIf: [0x0d, 0] };

export const i32 = {
  constant: (value: number): Bytes => [0x41, ...signed(value | 0)],
  load: memory([0x28]),
  add: [0x6a],
  sub: [0x6b],
  mul: [0x6c],
  remainder: [0x70],
  and: [0x71],
  less: [0x48],
  atLeast: [0x4e],
  toDouble: [0xb7],
};

export const v128 = {
  constant: (first: number, second = first): Bytes => [
    ...simd(12),
    ...new Uint8Array(Float64Array.of(first, second).buffer),
  ],
  load: memory(simd(0)),
  loadBoth: memory(simd(10)),
  store: memory(simd(11)),
  storeFirst: (byteOffset: number): Bytes => [...memory(simd(91))(byteOffset), 0],
  lane: (index: number): Bytes => [...simd(33), index],
  setLane: (index: number): Bytes => [...simd(34), index],
  splat: simd(20),
  and: simd(78),
  choose: simd(82),
  unequal: simd(72),
};

/** Instructions for the operations that have one. `min` and `max` are the pseudo forms, which are one machine instruction. */
export const ARITHMETIC: Readonly<Record<string, Bytes>> = {
  abs: simd(236),
  neg: simd(237),
  sqrt: simd(239),
  add: simd(240),
  sub: simd(241),
  mul: simd(242),
  div: simd(243),
  min: simd(246),
  max: simd(247),
  ceil: simd(116),
  floor: simd(117),
};

export const COMPARISONS: Readonly<Record<string, Bytes>> = { equal: simd(71), less: simd(73), atMost: simd(75) };
