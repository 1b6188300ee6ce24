// Interval arithmetic: bounds on a formula over a whole box, which no narrow feature can slip through. Rounding is ignored.
import type { Expr } from "./expr.js";
import { OPERATIONS } from "./functions.js";
import { sorted } from "./graph.js";
import { EXTREMES } from "./special/extremes.js";

export type Interval = readonly [least: number, most: number];

const ALL: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

function hull(...values: number[]): Interval {
  const least = Math.min(...values);
  return Number.isNaN(least) ? ALL : [least, Math.max(...values)];
}
const holds = ([least, most]: Interval, value: number): boolean => least <= value && value <= most;
const magnitudes = (a: Interval): Interval => [
  holds(a, 0) ? 0 : Math.min(Math.abs(a[0]), Math.abs(a[1])),
  Math.max(-a[0], a[1]),
];
const clipped = (a: Interval, least: number, most: number): Interval => [
  Math.min(Math.max(a[0], least), most),
  Math.max(Math.min(a[1], most), least),
];

function times(a: Interval, b: Interval): Interval {
  const product = (x: number, y: number): number => (x === 0 || y === 0 ? 0 : x * y);
  return hull(product(a[0], b[0]), product(a[0], b[1]), product(a[1], b[0]), product(a[1], b[1]));
}

const inverse = (a: Interval): Interval => (holds(a, 0) ? ALL : hull(1 / a[0], 1 / a[1]));

/** Whether an interval holds `phase` plus a whole number of periods. */
const meets = (a: Interval, phase: number, period: number): boolean =>
  !(Math.ceil((a[0] - phase) / period) > Math.floor((a[1] - phase) / period));

function sine(a: Interval): Interval {
  const [least, most] = hull(Math.sin(a[0]), Math.sin(a[1]));
  return [meets(a, -Math.PI / 2, 2 * Math.PI) ? -1 : least, meets(a, Math.PI / 2, 2 * Math.PI) ? 1 : most];
}

function power(a: Interval, b: Interval): Interval {
  const [n] = b;
  if (n !== b[1] || !Number.isInteger(n)) {
    const base = clipped(a, 0, Number.POSITIVE_INFINITY);
    return hull(...base.flatMap((x) => b.map((y) => x ** y)));
  }
  if (n < 0) return inverse(power(a, [-n, -n]));
  return hull(...(n % 2 === 0 ? magnitudes(a) : a).map((x) => x ** n));
}

/** Where each function of one argument that never turns is defined. */
const MONOTONE: Readonly<Record<string, Interval>> = {
  ...Object.fromEntries(
    ["neg", "frozen", "floor", "ceil", "exp", "expm1", "cbrt", "erf", "erfc", "atan", "sinh", "tanh", "asinh"].map(
      (name) => [name, ALL],
    ),
  ),
  ...Object.fromEntries(["sqrt", "log", "log2", "log10"].map((name) => [name, [0, ALL[1]]])),
  ...Object.fromEntries(["asin", "acos", "atanh"].map((name) => [name, [-1, 1]])),
  log1p: [-1, ALL[1]],
  acosh: [1, ALL[1]],
};

const RULES: Readonly<Record<string, (a: Interval, b: Interval, c: Interval) => Interval>> = {
  add: (a, b) => hull(a[0] + b[0], a[1] + b[1]),
  sub: (a, b) => hull(a[0] - b[1], a[1] - b[0]),
  mul: (a, b) => (a === b ? power(a, [2, 2]) : times(a, b)),
  div: (a, b) => times(a, inverse(b)),
  pow: power,
  abs: magnitudes,
  min: (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  max: (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  less: (a, b) => [Number(a[1] < b[0]), Number(a[0] < b[1])],
  atMost: (a, b) => [Number(a[1] <= b[0]), Number(a[0] <= b[1])],
  equal: (a, b) =>
    a[0] === a[1] && b[0] === b[1] ? hull(Number(a[0] === b[0])) : [0, Number(a[0] <= b[1] && b[0] <= a[1])],
  select: (test, a, b) => (!holds(test, 0) ? a : test[0] === test[1] ? b : hull(...a, ...b)),
  sin: sine,
  cos: (a) => sine([a[0] + Math.PI / 2, a[1] + Math.PI / 2]),
  tan: (a) => (meets(a, Math.PI / 2, Math.PI) ? ALL : hull(Math.tan(a[0]), Math.tan(a[1]))),
  cosh: (a) => hull(...magnitudes(a).map(Math.cosh)),
  atan2: (y, x) =>
    holds(y, 0) && x[0] <= 0 ? [-Math.PI, Math.PI] : hull(...y.flatMap((p) => x.map((q) => Math.atan2(p, q)))),
};

/** A special function over the interval of its last argument. Those before it are constants. */
function byExtremes(name: string, args: readonly Interval[]): Interval {
  const [least, most] = args[args.length - 1];
  if (!(least <= most)) return ALL;
  return hull(...EXTREMES[name](least, most, ...args.slice(0, -1).map(([value]) => value)));
}

/** A function that is known only by its values is taken to be bounded by those at a box's corners and middles. */
function bySamples(evaluate: (...values: number[]) => number, args: readonly Interval[]): Interval {
  const points = args.reduce<number[][]>(
    (all, [least, most]) =>
      all.flatMap((point) => [...new Set([least, (least + most) / 2, most])].map((x) => [...point, x])),
    [[]],
  );
  return hull(...points.map((point) => evaluate(...point)));
}

/** A function that bounds some expressions, given an interval for each input. */
export function enclosure(outputs: readonly Expr[], inputs: readonly Expr[]): (box: readonly Interval[]) => Interval[] {
  const nodes = sorted(outputs);
  const numbers = new Map(nodes.map((node, n) => [node, n]));
  const places = nodes.map((node) => node.args.map((arg) => numbers.get(arg) as number));
  return (box) => {
    const bounds: Interval[] = [];
    const boundOf = (node: Expr, args: Interval[]): Interval => {
      if (node.op === "constant") return [node.value, node.value];
      if (node.op === "variable")
        return box[inputs.indexOf(node)] ?? (node.usual === undefined ? ALL : [node.usual, node.usual]);
      if (node.op === "sampled") return bySamples(node.source.evaluate, args);
      if (node.op in RULES) return RULES[node.op](args[0], args[1], args[2]);
      if (node.op in EXTREMES) return byExtremes(node.op, args);
      const evaluate: (...values: number[]) => number = OPERATIONS[node.op];
      const domain = MONOTONE[node.op];
      return domain ? hull(...clipped(args[0], ...domain).map((x) => evaluate(x))) : bySamples(evaluate, args);
    };
    for (const [n, node] of nodes.entries())
      bounds.push(
        boundOf(
          node,
          places[n].map((place) => bounds[place]),
        ),
      );
    return outputs.map((output) => bounds[numbers.get(output) as number]);
  };
}
