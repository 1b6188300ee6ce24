// The few parts of WebAssembly's binary format that kernels need. Writing it directly keeps compiling synchronous, and
// saves the tenth of a second that an assembler takes to start.

export type Bytes = readonly number[];

export function unsigned(value: number): Bytes {
  return value < 128 ? [value] : [(value % 128) | 128, ...unsigned(Math.floor(value / 128))];
}

function signed(value: number): Bytes {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

/** Bytes in order, perhaps in nested parts. They are joined only once, at the end. */
export type Parts = Bytes | Uint8Array | { readonly parts: readonly Parts[]; readonly length: number };

export const sequence = (parts: readonly Parts[]): Parts => ({
  parts,
  length: parts.reduce((length, part) => length + part.length, 0),
});

export function joined(whole: Parts): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(whole.length);
  let at = 0;
  const write = (part: Parts): void => {
    if ("parts" in part) {
      for (const inner of part.parts) write(inner);
      return;
    }
    bytes.set(part, at);
    at += part.length;
  };
  write(whole);
  return bytes;
}

export const list = (items: readonly Parts[]): Parts => sequence([unsigned(items.length), ...items]);
export const sized = (part: Parts): Parts => sequence([unsigned(part.length), part]);
export const section = (id: number, items: readonly Parts[]): Parts => sequence([[id], sized(list(items))]);
export const text = (word: string): Bytes => [word.length, ...Array.from(word, (letter) => letter.charCodeAt(0))];

export const HEADER: Bytes = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];
const memory =
  (instruction: Bytes) =>
  (byteOffset: number): Bytes => [...instruction, 0, ...unsigned(byteOffset)];

/** An instruction on a local. Most of a kernel is these, so each is encoded once. */
function ofLocal(code: number): (local: number) => Bytes {
  const known: Bytes[] = [];
  return (local) => {
    while (known.length <= local) known.push([code, ...unsigned(known.length)]);
    return known[local];
  };
}

export const get = ofLocal(0x20);
export const set = ofLocal(0x21);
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

/** while (counter < limit) { body; counter++ } */
export function upTo(counter: number, limit: number, body: Bytes[]): Bytes[] {
  const goesOn = [get(counter), get(limit), i32.less];
  const next = [get(counter), i32.constant(1), i32.add, set(counter)];
  return [...goesOn, control.if, control.loop, ...body, ...next, ...goesOn, control.repeatIf, control.end, control.end];
}
