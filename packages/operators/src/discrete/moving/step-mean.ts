// The means over a step of formulas of the time alone.

import { TIME } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { compile, type Expr } from "@fluxfold/symbolic";
import { ofSpan } from "../lasting.js";
import type { Producer, Span } from "../steps.js";

const [INNER, OUTER] = [-1, 1].map((sign) => Math.sqrt(5 / 11 + ((2 * sign) / 11) * Math.sqrt(5 / 3)));
const [HEAVY, LIGHT] = [1, -1].map((sign) => (124 + 7 * sign * Math.sqrt(15)) / 700);
/** Lobatto's rule of seven points on [-1, 1], with weights that add up to 1. It has the ends, so no kink can hide beside one. */
const RULE = {
  nodes: [-1, -OUTER, -INNER, 0, INNER, OUTER, 1],
  weights: [1 / 42, LIGHT, HEAVY, 128 / 525, HEAVY, LIGHT, 1 / 42],
};
/** A kink within a step is narrowed down to round-off by so many halvings. */
const MOST_HALVINGS = 50;

/** The mean of a function between two times, to round-off: the rule on halves, until they agree with the whole. */
function meanOf(value: (time: number) => number, from: number, to: number): number {
  let size = 0;
  const rough = (start: number, end: number): number =>
    RULE.weights.reduce((total, weight, n) => {
      const here = value(start + ((1 + RULE.nodes[n]) * (end - start)) / 2);
      size = Math.max(size, Math.abs(here));
      return total + weight * here;
    }, 0);
  const refined = (start: number, end: number, whole: number, depth: number): number => {
    const middle = (start + end) / 2;
    const [first, second] = [rough(start, middle), rough(middle, end)];
    // The rounding of the time itself shows in the values, the more the later it is.
    const rounding =
      Number.EPSILON * (2 ** depth * 4 * size + (Math.abs(first - second) * Math.abs(end)) / (end - start));
    const isSettled = !(Math.abs((first + second) / 2 - whole) > rounding) || depth === MOST_HALVINGS;
    if (isSettled) return (first + second) / 2;
    return (refined(start, middle, first, depth + 1) + refined(middle, end, second, depth + 1)) / 2;
  };
  return refined(from, to, rough(from, to), 0);
}

/** Their integrals over the span, divided by its length. Between steps they are the present values. */
export function stepMeans(producers: Map<Store, Producer>, formulas: readonly Expr[]): Expr[] {
  const store = ofSpan(new Store(formulas.length));
  const functions = formulas.map((formula) => {
    const values = compile([formula], [TIME]);
    return (time: number): number => values([time])[0];
  });
  let last: { span: Span; means: number[] } | undefined;
  const meansOver = (span: Span): number[] => {
    const { from, to, length } = span;
    if (last?.span !== span)
      last = { span, means: functions.map((value) => (meanOf(value, from, to) * (to - from)) / length) };
    return last.means;
  };
  const fill = (values: Float64Array, time: number, span?: Span): void =>
    values.set(span ? meansOver(span) : functions.map((value) => value(time)));
  const body = [{ store, fill }];
  producers.set(store, { body: () => body });
  return formulas.map((_, n) => store.at(n));
}
