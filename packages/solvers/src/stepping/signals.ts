// Formulas of the time alone, scanned over a whole run for their jumps, kinks and pulses.
import { TIME } from "@fluxfold/geometry";
import {
  apply,
  compile,
  dependence,
  type Expr,
  isStep,
  type NumericFunction,
  sorted,
  triggerOf,
} from "@fluxfold/symbolic";

/** A time at which a formula jumps or has a kink: the last number before it, and the first after. */
export interface Switch {
  readonly before: number;
  readonly after: number;
  readonly jumps: boolean;
}

const FIRST_KNOTS = 64;
const MOST_KNOTS = 400_000;
/** Between two knots, a formula leaves its chord by less than this share of its range. */
const BEND = 0.05;
/** No period is likely to fit this share of an interval. */
const GOLDEN = 0.3819660112501051;

const isKink = ({ op }: Expr): boolean => op === "abs" || op === "min" || op === "max";

/** The number of entries of a rising list that are at most `value`. */
export function countUpTo(length: number, at: (index: number) => number, value: number): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (at(middle) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The inner formulas are scanned first, and the zeros of each become knots for the outer ones. A pulse such as
 * exp(-((t - 5)/1e-6)^2) is thus found through the zero of t - 5, however narrow it is.
 */
export class Signals {
  readonly switches: Switch[] = [];
  /** Whether there were more features than could be kept. */
  isTooRich = false;
  private knots: number[];
  private readonly values: NumericFunction;
  private readonly ranges: number[];

  constructor(formulas: readonly Expr[], start: number, end: number) {
    const share = (k: number): number => (k === 0 || k === FIRST_KNOTS ? k : k + 0.4 * Math.sin(k * k)) / FIRST_KNOTS;
    this.knots = Array.from({ length: FIRST_KNOTS + 1 }, (_, k) => start + (end - start) * share(k));
    for (const node of sorted(formulas).filter(dependence((leaf) => leaf === TIME))) {
      if (isStep(node) || isKink(node)) {
        this.refine(triggerOf(node));
        this.findChanges(isStep(node) ? node : apply("less", triggerOf(node), 0), isStep(node));
      } else if (["add", "sub", "sin", "cos"].includes(node.op)) {
        this.refine(node);
        this.findChanges(apply("less", node, 0));
      }
    }
    this.ranges = formulas.map((formula) => this.refine(formula));
    this.values = compile(formulas, [TIME]);
    this.switches.sort((a, b) => a.before - b.before);
  }

  /** Adds knots until a formula is nearly straight between them, and returns its range. */
  private refine(formula: Expr): number {
    const compiled = compile([formula], [TIME]);
    const value = (time: number): number => compiled([time])[0];
    const values = this.knots.map(value);
    const finite = values.filter(Number.isFinite);
    let least = finite.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
    let most = finite.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
    const shortest = 1e-13 * Math.max(Math.abs(this.knots[0]), Math.abs(this.knots[this.knots.length - 1]));
    const knots = [this.knots[0]];
    const split = (a: number, b: number, atA: number, atB: number): void => {
      const middle = a + GOLDEN * (b - a);
      const here = value(middle);
      if (Number.isFinite(here)) {
        least = Math.min(least, here);
        most = Math.max(most, here);
      }
      const bend = Math.max(
        Math.abs(here - atA - GOLDEN * (atB - atA)),
        Math.abs(value(b - 0.29 * (b - a)) - atB + 0.29 * (atB - atA)),
      );
      if (bend > BEND * (most - least) + 1e-12 * Math.abs(here) && b - a > shortest && knots.length < MOST_KNOTS) {
        split(a, middle, atA, here);
        split(middle, b, here, atB);
      } else knots.push(b);
    };
    for (let k = 1; k < values.length; k++) split(this.knots[k - 1], this.knots[k], values[k - 1], values[k]);
    this.knots = knots;
    return Math.max(most - least, 1e-10 * Math.abs(most));
  }

  /** Puts a pair of knots round each change of a formula that takes whole values. With `jumps` it is a switch. */
  private findChanges(formula: Expr, jumps?: boolean): void {
    const compiled = compile([formula], [TIME]);
    const value = (time: number): number => compiled([time])[0] || 0;
    const knots = [this.knots[0]];
    for (const end of this.knots.slice(1)) {
      let before = knots[knots.length - 1];
      while (value(before) !== value(end) && knots.length < MOST_KNOTS) {
        const first = value(before);
        let after = end;
        for (let middle = (before + after) / 2; middle > before && middle < after; middle = (before + after) / 2) {
          if (value(middle) === first) before = middle;
          else after = middle;
        }
        if (jumps !== undefined) this.switches.push({ before, after, jumps });
        knots.push(before, after);
        before = after;
      }
      knots.push(end);
    }
    this.isTooRich ||= jumps !== undefined && knots.length >= MOST_KNOTS;
    this.knots = knots.filter((knot, k) => k === 0 || knot > knots[k - 1]);
  }

  /** How far the formulas leave their chords from `a` to `b`, as a share of their ranges. */
  bend(a: number, b: number): number {
    const { knots, values, ranges } = this;
    const first = countUpTo(knots.length, (k) => knots[k], a);
    const last = countUpTo(knots.length, (k) => knots[k], b);
    const [atA, atB] = [a, b].map((time) => values([time]).slice());
    let worst = 0;
    for (const time of [
      a + GOLDEN * (b - a),
      b - 0.29 * (b - a),
      ...knots.slice(first, Math.min(last, first + 4096)),
    ]) {
      const share = (time - a) / (b - a);
      for (const [n, value] of values([time]).entries()) {
        const bend = Math.abs(value - atA[n] - share * (atB[n] - atA[n])) / ranges[n];
        if (bend > worst && Number.isFinite(bend)) worst = bend;
      }
    }
    return worst;
  }
}
