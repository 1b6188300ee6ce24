// Sparse sums within one array, such as interpolated ghost cells. WebAssembly does them three times as fast as JavaScript.

import type { Heap } from "../heap.js";
import { ARITHMETIC, type Bytes, control, get, I32, i32, sequence, set, sized, upTo, V128, v128 } from "./encoding.js";
import { moduleOf } from "./module.js";

/** Entry `targets[n]` becomes the sum, from `starts[n]` up to `starts[n + 1]`, of `weights` times the entries at `sources`. */
export interface SparseMap {
  readonly targets: Int32Array;
  readonly starts: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
}

/** The routine's parameters, of which all but the last are addresses in bytes; and then its locals. */
const [ARRAY, TARGETS, STARTS, SOURCES, WEIGHTS, COUNT, ROW, TAP, END, TOTAL] = Array(10).keys();

type Routine = (...parameters: number[]) => void;

const addressOf = (list: number, index: Bytes[], bytes: number): Bytes[] => [
  get(list),
  ...index,
  i32.constant(bytes),
  i32.mul,
  i32.add,
];

const entryAt = (list: number, index: number): Bytes[] =>
  addressOf(ARRAY, [...addressOf(list, [get(index)], 4), i32.load(0)], 8);

function compile(memory: WebAssembly.Memory): Routine {
  const weight = [...addressOf(WEIGHTS, [get(TAP)], 8), v128.loadBoth(0)];
  const source = [...entryAt(SOURCES, TAP), v128.loadBoth(0)];
  const addTap = [get(TOTAL), ...weight, ...source, ARITHMETIC.mul, ARITHMETIC.add, set(TOTAL)];
  const begin = [...addressOf(STARTS, [get(ROW)], 4), i32.load(4), set(END), v128.constant(0), set(TOTAL)];
  const store = [...entryAt(TARGETS, ROW), get(TOTAL), v128.storeFirst(0)];
  const locals = [2, END - COUNT, I32, 1, V128];
  const rows = upTo(ROW, COUNT, [...begin, ...upTo(TAP, END, addTap), ...store]);
  const bytes = moduleOf([sized(sequence([locals, ...rows, control.end]))], ROW, memory);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory } }).exports[0] as Routine;
}

export class SparseSums {
  private routine?: Routine;
  /** Where each map's lists have been copied to. */
  private readonly places = new WeakMap<SparseMap, number[]>();

  constructor(private readonly heap: Heap) {}

  private copy(list: Int32Array | Float64Array): number {
    const { heap } = this;
    const address = heap.reserve(list.byteLength / 8);
    if (list instanceof Int32Array) heap.words.set(list, 2 * address);
    else heap.values.set(list, address);
    return 8 * address;
  }

  /** Applies a map to the array at an address. */
  apply(map: SparseMap, address: number): void {
    const { targets, starts, sources, weights } = map;
    this.routine ??= compile(this.heap.memory);
    const lists = this.places.get(map) ?? [targets, starts, sources, weights].map((list) => this.copy(list));
    this.places.set(map, lists);
    this.routine(8 * address, lists[0], lists[1], lists[2], lists[3], targets.length);
  }
}
