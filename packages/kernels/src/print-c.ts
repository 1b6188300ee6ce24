// Kernels as C with vector types. The text holds only numbers and fixed words, never anything that a user wrote.

import { type Expr, FUNCTIONS } from "@fluxfold/symbolic";
import type { Host } from "./backend.js";
import { accessOf, type Kernel, type Region, type Store } from "./program.js";
import { lengthOf, widestOf } from "./region.js";
import { COUNTERS, type Loop, type Pointer, type Slot, schedule } from "./schedule.js";
import { helpersFor } from "./special-c.js";

const PRELUDE = `#include <math.h>
#if defined(__AVX512F__)
#define WIDE 8
#elif defined(__AVX__)
#define WIDE 4
#else
#define WIDE 2
#endif
#define TYPES(n) enum { LANES = n }; \\
  typedef double V __attribute__((vector_size(8 * n), aligned(8))); \\
  typedef long long M __attribute__((vector_size(8 * n)))
#define AT(p) (*(V *)(p))
#define ALL(x) ((x) - (V){0})
#define PICK(m, a, b) ((V)(((M)(m) & (M)(a)) | (~(M)(m) & (M)(b))))
#define EACH(f) ({ V r; for (int l = 0; l < LANES; l++) r[l] = (f); r; })
#define ABS(a) ((V)((M)(a) & 0x7fffffffffffffffLL))
#ifdef __AVX__
#define MIN(a, b) ({ V r; __asm__("vminpd %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); r; })
#define MAX(a, b) ({ V r; __asm__("vmaxpd %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); r; })
#define SQRT(a) ({ V r; __asm__("vsqrtpd %1, %0" : "=v"(r) : "v"(a)); r; })
#else
#define MIN(a, b) PICK((b) < (a), b, a)
#define MAX(a, b) PICK((a) < (b), b, a)
#define SQRT(a) EACH(sqrt((a)[l]))
#endif
`;

const WIDEST = 8;
const INFIX: Record<string, string> = { add: "+", sub: "-", mul: "*", div: "/" };
const COMPARISONS: Record<string, string> = { less: "<", atMost: "<=", equal: "==" };
const MACROS = ["abs", "min", "max", "sqrt"];

function literal(value: number): string {
  if (Number.isNaN(value)) return "NAN";
  return Number.isFinite(value) ? value.toExponential() : `${value < 0 ? "-" : ""}INFINITY`;
}

function operation(expr: Expr, name: (arg: Expr) => string): string {
  const args = expr.args.map(name);
  const mask = (test: Expr): string =>
    test.op in COMPARISONS ? test.args.map(name).join(` ${COMPARISONS[test.op]} `) : `${name(test)} != 0.0`;
  if (expr.op === "constant") return `ALL(${literal(expr.value)})`;
  if (expr.op === "neg") return `-${args[0]}`;
  if (expr.op in INFIX) return args.join(` ${INFIX[expr.op]} `);
  if (expr.op in COMPARISONS) return `PICK(${mask(expr)}, ALL(1.0), ALL(0.0))`;
  if (expr.op === "select") return `PICK(${mask(expr.args[0])}, ${args[1]}, ${args[2]})`;
  if (MACROS.includes(expr.op)) return `${expr.op.toUpperCase()}(${args.join(", ")})`;
  if (!(expr.op in FUNCTIONS)) throw new Error(`a kernel cannot compute ${expr.op}`);
  return `EACH(${expr.op}(${args.map((arg) => `${arg}[l]`).join(", ")}))`;
}

function pointer({ base, steps, constant }: Pointer, host: Host): string {
  const terms = steps.map(
    ({ counter, shift, stride, ring }) => `(${COUNTERS[counter]} + ${shift})${ring ? ` % ${ring}` : ""} * ${stride}`,
  );
  return ["heap", base === "scratch" ? "scratch" : `starts[${host.slotOf(base)}]`, ...terms, constant].join(" + ");
}

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/**
 * Loops that work on scratch space leave the memory idle, and the ones that follow would then wait for it. So the lines
 * that the next pass will be first to touch are fetched ahead, and those requests are dealt out over all the loops.
 */
function prefetches(loops: readonly Loop[], host: Host): string[][] {
  const newest = new Map<string, { address: string; position: number }>();
  for (const { pointers, reads, writes } of loops) {
    for (const slot of [...reads.values(), ...writes.map((write) => write.slot)]) {
      const { base, steps, constant } = pointers[slot.pointer];
      if (base === "scratch" || slot.fixed || steps.length < 2) continue;
      const position = steps.reduce((sum, step) => sum + step.shift * step.stride, constant + slot.offset);
      const key = `${host.slotOf(base)} ${Math.floor(position / base.layout.length)}`;
      const address = `${pointer(pointers[slot.pointer], host)} + ${slot.offset + steps[steps.length - 1].stride}`;
      if (position > (newest.get(key)?.position ?? -1)) newest.set(key, { address, position });
    }
  }
  const addresses = loops.length > 1 ? [...newest.values()].map(({ address }) => address) : [];
  const work = loops.map((_, n) => loops.slice(0, n).reduce((sum, loop) => sum + loop.inside.length, 0));
  const total = loops.reduce((sum, loop) => sum + loop.inside.length, 0);
  return loops.map((_, n) =>
    addresses.filter((_, a) => work.findLastIndex((before) => before <= ((a + 0.5) * total) / addresses.length) === n),
  );
}

function printPrologue(names: ReadonlyMap<Expr, string>, host: Host): string[] {
  return [...names].map(([expr, name]) => {
    const { source, component } = accessOf(expr) ?? {};
    const value = source
      ? `ALL(heap[starts[${host.slotOf(source as Store)}] + ${component}])`
      : operation(expr, (arg) => names.get(arg) as string);
    return `const V ${name} = ${value};`;
  });
}

function printLoop(
  { begins, extra, masked, pointers, reads, before, inside, writes }: Loop,
  ahead: string[],
  known: ReadonlyMap<Expr, string>,
  host: Host,
): string[] {
  const names = new Map([...before, ...inside].map((expr, n) => [expr, `v${n}`]));
  const name = (expr: Expr): string => known.get(expr) ?? (names.get(expr) as string);
  const place = ({ pointer: p, offset, fixed }: Slot): string =>
    fixed ? `p${p}[${offset}]` : `AT(p${p} + k + ${offset})`;
  const define = (expr: Expr): string => {
    const slot = reads.get(expr);
    return `const V ${name(expr)} = ${slot ? (slot.fixed ? `ALL(${place(slot)})` : place(slot)) : operation(expr, name)};`;
  };
  const stores = writes.map(({ slot, value, reduce }, w) => {
    const kept = masked ? `PICK(left > 0.0, ${name(value)}, ${reduce ? "ALL(0.0)" : place(slot)})` : name(value);
    return !reduce
      ? `${place(slot)} = ${kept};`
      : reduce === "sum"
        ? `t${w} += ${kept};`
        : `t${w} = MAX(t${w}, ${kept});`;
  });
  const gather = writes.flatMap(({ slot, reduce }, w) => {
    const lanes = reduce === "sum" ? `s += t${w}[l]` : `s = s < t${w}[l] ? t${w}[l] : s`;
    return reduce
      ? [`{ double s = ${place(slot)}; for (int l = 0; l < LANES; l++) ${lanes}; ${place(slot)} = s; }`]
      : [];
  });
  return [
    `if (i >= i0 + ${begins[0]} && j >= j0 + ${begins[1]}) {`,
    ...indent([
      `const long count = k1 - k0 + ${extra};`,
      ...pointers.map((entry, p) => `double *const p${p} = ${pointer(entry, host)};`),
      ...before.map(define),
      ...writes.flatMap(({ reduce }, w) => (reduce ? [`V t${w} = {0};`] : [])),
      ...(masked ? ["V left = EACH(count - l);"] : []),
      "for (long k = 0; k < count; k += LANES) {",
      ...indent([
        ...ahead.map((address) => `__builtin_prefetch(${address} + k, 0, 2);`),
        ...inside.map(define),
        ...stores,
        ...(masked ? ["left -= (double)LANES;"] : []),
      ]),
      "}",
      ...gather,
    ]),
    "}",
  ];
}

/** Where all boxes have the same span, or spans of one length, the compiler may know it. That frees registers in the inner loops. */
function fixedBounds({ boxes }: Region): string[] {
  return ["j", "k"].flatMap((counter, n) => {
    const [first, ...others] = boxes.map((box) => box[n + 1]);
    if (!first || others.some((span) => lengthOf(span) !== lengthOf(first))) return [];
    const start = others.every((span) => span[0] === first[0]) ? [`${counter}0 = ${first[0]};`] : [];
    return [...start, `${counter}1 = ${counter}0 + ${lengthOf(first)};`];
  });
}

/** One C function for each kernel, what they need before them, all that as one file, and the scratch space that they take. */
export function printKernels(
  kernels: readonly Kernel[],
  host: Host,
): { functions: string[]; header: string; source: string; scratch: number } {
  let scratch = 0;
  const functions = kernels.map((kernel, n) => {
    const isNarrow = widestOf(kernel.region, 2) <= 2;
    const plan = schedule(kernel, isNarrow ? 2 : WIDEST);
    const ahead = prefetches(plan.loops, host);
    const known = new Map(plan.prologue.map((expr, u) => [expr, `u${u}`]));
    scratch = Math.max(scratch, plan.scratch);
    const lines = [
      `for (long j = j0 - ${plan.warmUp[1]}; j < j1; j++) {`,
      ...indent(plan.loops.flatMap((loop, l) => printLoop(loop, ahead[l], known, host))),
      "}",
    ];
    const body = [
      `TYPES(${isNarrow ? 2 : "WIDE"});`,
      "const int *starts = (const int *)heap;",
      ...fixedBounds(kernel.region),
      ...printPrologue(known, host),
      `for (long i = i0 - ${plan.warmUp[0]}; i < i1; i++) {`,
      ...indent(lines),
      "}",
    ];
    return [
      `void kernel${n}(double *heap, int i0, int i1, int j0, int j1, int k0, int k1, int scratch) {`,
      ...indent(body),
      "}",
      "",
    ].join("\n");
  });
  const header = [PRELUDE, ...helpersFor(functions)].join("\n");
  return { functions, header, source: [header, ...functions].join("\n"), scratch };
}
