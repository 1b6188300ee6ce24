// Copies listed entries from one array to another. WebAssembly does that several times as fast as JavaScript.

import type { Heap } from "../heap.js";
import { ARITHMETIC, type Bytes, control, get, I32, i32, sequence, set, sized, upTo, v128 } from "./encoding.js";
import { moduleOf } from "./module.js";

/** What becomes of an entry that a value is copied to: it is replaced, or takes the sum or the greater of the two. */
const KINDS = ["copy", "sum", "max"] as const;

/** The addresses in bytes of the two arrays and of a list of pairs, and a span of those. Each pair has a target and a source, in bytes. */
export type Copier = (to: number, from: number, pairs: number, first: number, last: number) => void;

/** A routine's parameters, and then its locals. */
const [TO, FROM, PAIRS, PAIR, LAST, AT, TARGET] = Array(7).keys();

function bodyOf(kind: (typeof KINDS)[number]): ReturnType<typeof sized> {
  const pair = [get(PAIRS), get(PAIR), i32.constant(8), i32.mul, i32.add, set(AT)];
  const target = [get(TO), get(AT), i32.load(0), i32.add, set(TARGET)];
  const source = [get(FROM), get(AT), i32.load(4), i32.add, v128.loadBoth(0)];
  const value: Bytes[] =
    kind === "copy" ? source : [get(TARGET), v128.loadBoth(0), ...source, ARITHMETIC[kind === "sum" ? "add" : "max"]];
  return sized(
    sequence([
      [1, 2, I32],
      ...upTo(PAIR, LAST, [...pair, ...target, get(TARGET), ...value, v128.storeFirst(0)]),
      control.end,
    ]),
  );
}

export function copiersFor({ memory }: Heap): Record<(typeof KINDS)[number], Copier> {
  const module = new WebAssembly.Module(moduleOf(KINDS.map(bodyOf), AT, memory));
  const [copy, sum, max] = Object.values(new WebAssembly.Instance(module, { host: { memory } }).exports) as Copier[];
  return { copy, sum, max };
}
