import { type Expr, FUNCTIONS, type FunctionName } from "@fluxfold/symbolic";
import type { Host } from "../backend.js";
import { accessOf, type Store } from "../program.js";
import type { Loop, Pointer, Schedule, Slot, Step } from "../schedule.js";
import {
  ARITHMETIC,
  type Bytes,
  COMPARISONS,
  call,
  control,
  get,
  I32,
  i32,
  joined,
  type Parts,
  sequence,
  set,
  sized,
  unsigned,
  V128,
  v128,
} from "./encoding.js";
import { moduleOf } from "./module.js";

/** Functions without an instruction are called in JavaScript, one lane at a time. */
export const IMPORTS: Record<string, (...args: number[]) => number> = FUNCTIONS;

/** The parameters of a kernel. */
const I0 = 0;
const I1 = 1;
const J0 = 2;
const J1 = 3;
const K0 = 4;
const K1 = 5;
const SCRATCH = 6;
/** Vectors to a pass of a short loop body, so that counting and branching do not dominate it. */
const UNROLLED = [8, 4, 2];
const SHORT_BODY = 32;

/** Writes the body of one kernel. */
class Writer {
  private readonly types: number[] = [];
  private code = new Uint8Array(1024);
  private length = 0;
  private readonly counters = [this.local(I32), this.local(I32)];
  /** The locals of what the prologue computes. */
  private readonly known = new Map<Expr, number>();
  private readonly along = this.local(I32);

  constructor(
    private readonly host: Host,
    /** The functions that the module calls. */
    private readonly imported: FunctionName[],
  ) {}

  private local(type: number): number {
    return SCRATCH + this.types.push(type);
  }

  private emit(...parts: Bytes[]): void {
    for (let p = 0; p < parts.length; p++) {
      const part = parts[p];
      if (this.length + part.length > this.code.length) this.code = joined(sequence([this.code, this.code]));
      for (let n = 0; n < part.length; n++) this.code[this.length++] = part[n];
    }
  }

  private hold(type: number, ...parts: Bytes[]): number {
    const local = this.local(type);
    this.emit(...parts, set(local));
    return local;
  }

  /** do { body } while ((counter += step) < limit) */
  private repeat(counter: number, start: Bytes[], step: number, limit: Bytes, body: () => void): void {
    this.emit(...start, set(counter), control.loop);
    body();
    this.emit(
      get(counter),
      i32.constant(step),
      i32.add,
      set(counter),
      get(counter),
      limit,
      i32.less,
      control.repeatIf,
      control.end,
    );
  }

  private counter(index: Step["counter"]): Bytes[] {
    const [row, line] = this.counters;
    return [[get(row)], [get(line)], [get(line), get(J0), i32.sub], [get(K0)]][index];
  }

  private pointer({ base, steps, constant }: Pointer): number {
    this.emit(...(base === "scratch" ? [get(SCRATCH)] : [i32.constant(0), i32.load(4 * this.host.slotOf(base))]));
    for (const { counter, shift, stride, ring } of steps) {
      this.emit(...this.counter(counter), i32.constant(shift), i32.add);
      if (ring) this.emit(i32.constant(ring), i32.remainder);
      this.emit(i32.constant(stride), i32.mul, i32.add);
    }
    return this.hold(I32, i32.constant(constant), i32.add, i32.constant(8), i32.mul);
  }

  private operation(expr: Expr, value: (arg: Expr) => Bytes): Bytes[] {
    const args = expr.args.map(value);
    if (expr.op === "constant") return [v128.constant(expr.value)];
    if (expr.op in ARITHMETIC) return [...args, ARITHMETIC[expr.op]];
    if (expr.op in COMPARISONS) return [...args, COMPARISONS[expr.op], v128.constant(1), v128.and];
    if (expr.op === "select") {
      const [test] = expr.args;
      const mask =
        test.op in COMPARISONS
          ? [...test.args.map(value), COMPARISONS[test.op]]
          : [args[0], v128.constant(0), v128.unequal];
      return [args[1], args[2], ...mask, v128.choose];
    }
    if (!(expr.op in FUNCTIONS)) throw new Error(`a kernel cannot compute ${expr.op}`);
    const name = expr.op as FunctionName;
    if (!this.imported.includes(name)) this.imported.push(name);
    const index = this.imported.indexOf(name);
    const inLane = (lane: number): Bytes[] => [...args.flatMap((arg) => [arg, v128.lane(lane)]), call(index)];
    return [...inLane(0), v128.splat, ...inLane(1), v128.setLane(1)];
  }

  private loop({ begins, extra, counts, masked, pointers, reads, before, inside, writes }: Loop): void {
    const [row, line] = this.counters;
    this.emit(
      get(row),
      get(I0),
      i32.constant(begins[0]),
      i32.add,
      i32.atLeast,
      get(line),
      get(J0),
      i32.constant(begins[1]),
      i32.add,
      i32.atLeast,
      i32.and,
      control.if,
    );
    const starts = pointers.map((pointer) => this.pointer(pointer));
    const locals = new Map(this.known);
    const value = (expr: Expr): Bytes => get(locals.get(expr) as number);
    const compute = (exprs: readonly Expr[], load: (slot: Slot) => Bytes[]): void => {
      for (const expr of exprs) {
        const slot = reads.get(expr);
        locals.set(expr, this.hold(V128, ...(slot ? load(slot) : this.operation(expr, value))));
      }
    };
    compute(before, (slot) => [get(starts[slot.pointer]), v128.loadBoth(8 * slot.offset)]);
    const totals = writes.map(({ reduce }) => (reduce ? this.hold(V128, v128.constant(0)) : 0));
    const count = this.hold(I32, get(K1), get(K0), i32.sub, i32.constant(extra), i32.add);
    const bytes = this.hold(I32, get(count), i32.constant(8), i32.mul);
    const left = masked
      ? this.hold(V128, get(count), i32.toDouble, v128.splat, v128.constant(0, 1), ARITHMETIC.sub)
      : 0;
    const fits = (copies: number): boolean => counts.every((points) => points % (2 * copies) === 0);
    const copies = UNROLLED.find((n) => inside.length <= SHORT_BODY && fits(n)) ?? 1;
    this.repeat(this.along, [i32.constant(0)], 16 * copies, get(bytes), () => {
      const moving = starts.map((start) => this.hold(I32, get(start), get(this.along), i32.add));
      for (let copy = 0; copy < copies; copy++) {
        const load = (slot: Slot): Bytes[] => [get(moving[slot.pointer]), v128.load(8 * slot.offset + 16 * copy)];
        compute(inside, load);
        for (const [w, { slot, value: result, reduce }] of writes.entries()) {
          const kept = (otherwise: Bytes[]): Bytes[] =>
            masked
              ? [value(result), ...otherwise, v128.constant(0), get(left), COMPARISONS.less, v128.choose]
              : [value(result)];
          if (reduce)
            this.emit(
              get(totals[w]),
              ...kept([v128.constant(0)]),
              ARITHMETIC[reduce === "sum" ? "add" : "max"],
              set(totals[w]),
            );
          else this.emit(get(moving[slot.pointer]), ...kept(load(slot)), v128.store(8 * slot.offset + 16 * copy));
        }
      }
      if (masked) this.emit(get(left), v128.constant(2), ARITHMETIC.sub, set(left));
    });
    for (const [w, { slot, reduce }] of writes.entries()) {
      if (!reduce) continue;
      const start = get(starts[slot.pointer]);
      const combine = ARITHMETIC[reduce === "sum" ? "add" : "max"];
      this.emit(
        start,
        start,
        v128.loadBoth(8 * slot.offset),
        get(totals[w]),
        get(totals[w]),
        v128.lane(1),
        v128.splat,
        combine,
        combine,
        v128.storeFirst(8 * slot.offset),
      );
    }
    this.emit(control.end);
  }

  private prologue(exprs: readonly Expr[]): void {
    const value = (expr: Expr): Bytes => get(this.known.get(expr) as number);
    for (const expr of exprs) {
      const { source, component = 0 } = accessOf(expr) ?? {};
      const start = source && this.pointer({ base: source as Store, steps: [], constant: component });
      this.known.set(expr, this.hold(V128, ...(start ? [get(start), v128.loadBoth(0)] : this.operation(expr, value))));
    }
  }

  body({ warmUp, prologue, loops }: Schedule): Parts {
    const [row, line] = this.counters;
    this.prologue(prologue);
    this.repeat(row, [get(I0), i32.constant(warmUp[0]), i32.sub], 1, get(I1), () =>
      this.repeat(line, [get(J0), i32.constant(warmUp[1]), i32.sub], 1, get(J1), () => {
        for (const loop of loops) this.loop(loop);
      }),
    );
    const locals = new Uint8Array(2 * this.types.length).map((_, n) => (n % 2 === 0 ? 1 : this.types[n >> 1]));
    return sized(sequence([unsigned(this.types.length), locals, this.code.subarray(0, this.length), control.end]));
  }
}

/** A module that exports kernel n under the name n. */
export function emitModule(schedules: readonly Schedule[], host: Host): Uint8Array<ArrayBuffer> {
  const imported: FunctionName[] = [];
  const bodies = schedules.map((plan) => new Writer(host, imported).body(plan));
  return moduleOf(bodies, SCRATCH + 1, host.memory, imported);
}
