// A formula of the time alone, scanned over a whole run for its jumps, kinks and pulses.

import { TIME } from "@fluxfold/geometry";
import { apply, compile, dependence, type Expr, isStep, mul, sorted, triggerOf } from "@fluxfold/symbolic";
import { bisectRight, greatest, least } from "d3-array";
import { isKink, isOscillating, sizeOfTerms, triggersBelow } from "./triggers.js";

/** A time at which a formula jumps or has a kink: the last number before it, and the first after. */
export interface Switch {
  readonly before: number;
  readonly after: number;
  readonly jumps: boolean;
}

const FIRST_KNOTS = 64;
const MOST_KNOTS = 400_000;
const MOST_KNOTS_IN_A_STEP = 4096;
/** Between two knots, a formula leaves its chord by less than this fraction of its range. */
const BEND = 0.05;
/** No period is likely to fit this fraction of an interval. */
const GOLDEN = 0.3819660112501051;

/** The argument of a sine changes by at most this between two knots, so that no period hides there. */
const LONGEST_PHASE = 2;
const MOST_ROUNDS = 12;

/** How large a formula is over the run. */
interface Profile {
  readonly range: number;
  readonly mean: number;
  /** The mean distance from the mean. That of a short pulse is far below its range. */
  readonly deviation: number;
}

/** What a bend near some values is measured against. In the tail of a pulse, the range would hide a large fraction of its area. */
const scaleOf = ({ range, mean, deviation }: Profile, a: number, b: number): number =>
  Math.min(range, 3 * (deviation + Math.max(Math.abs(a - mean), Math.abs(b - mean))));

function functionOf(formula: Expr): (time: number) => number {
  const compiled = compile([formula], [TIME]);
  return (time) => compiled([time])[0];
}

/** What may be rounding in a formula's value. All of it is, where its terms cancel. */
const roundingOf = (formula: Expr): ((time: number) => number) => functionOf(mul(1e-12, sizeOfTerms(formula)));

const hasTime = dependence((leaf) => leaf === TIME);
const isSteady = (node: Expr): boolean => !hasTime(node);

/**
 * The inner formulas are scanned first, and the zeros of each become knots for the outer ones. So a pulse is found, however
 * narrow it is.
 */
export class Signal {
  readonly switches: Switch[] = [];
  /** Whether there were more features than could be kept. */
  isTooRich = false;
  private knots: number[];
  private readonly value: (time: number) => number;
  private readonly rounding: (time: number) => number;
  private readonly profile: Profile;

  /** What is made from the formula may have kinks where that passes some `levels`, as a record has at its frames. */
  constructor(formula: Expr, start: number, end: number, levels?: Float64Array) {
    const weight = (k: number): number => (k === 0 || k === FIRST_KNOTS ? k : k + 0.4 * Math.sin(k * k)) / FIRST_KNOTS;
    this.knots = Array.from({ length: FIRST_KNOTS + 1 }, (_, k) => start + (end - start) * weight(k));
    const nodes = sorted([formula], isSteady);
    const triggers = new Set(triggersBelow(nodes, isSteady));
    for (const node of nodes) {
      if (isStep(node) || isKink(node)) {
        this.refine(triggerOf(node));
        this.findChanges(functionOf(isStep(node) ? node : apply("less", triggerOf(node), 0)), isStep(node));
      } else if (triggers.has(node) && node !== TIME) {
        this.refine(node);
        this.findChanges(functionOf(apply("less", node, 0)));
      }
    }
    this.profile = this.resolve(formula);
    this.value = functionOf(formula);
    this.rounding = roundingOf(formula);
    if (levels) this.findChanges((time) => bisectRight(levels, this.value(time)), false);
  }

  /** The times at which it is least and greatest. */
  get extremes(): number[] {
    return [least, greatest].map((pick) => pick(this.knots, this.value) ?? this.knots[0]);
  }

  /** Refines until the knots give a formula's area, and not only its range. */
  private resolve(formula: Expr): Profile {
    let profile = this.profileOf(formula, this.refine(formula));
    for (let round = 0; round < MOST_ROUNDS && 6 * profile.deviation < profile.range; round++) {
      const before = profile;
      profile = this.profileOf(formula, this.refine(formula, before));
      if (profile.deviation > 0.7 * before.deviation) break;
    }
    return profile;
  }

  /** Means are taken by the trapezoidal rule. */
  private profileOf(formula: Expr, range: number): Profile {
    const { knots } = this;
    const values = knots.map(functionOf(formula));
    const duration = knots[knots.length - 1] - knots[0];
    const meanOf = (entry: (value: number) => number): number =>
      values.reduce((total, value, k) => {
        const width = ((knots[k + 1] ?? knots[k]) - (knots[k - 1] ?? knots[k])) / 2;
        return Number.isFinite(value) ? total + (entry(value) * width) / duration : total;
      }, 0);
    const mean = meanOf((value) => value);
    const deviation = meanOf((value) => Math.abs(value - mean));
    return { range, mean, deviation: Math.max(deviation, 1e-10 * Math.abs(mean)) };
  }

  /** Adds knots until a formula is nearly straight between them, and returns its range. */
  private refine(formula: Expr, profile?: Profile): number {
    const value = functionOf(formula);
    const rounding = roundingOf(formula);
    const phases = compile(
      sorted([formula], isSteady)
        .filter(isOscillating)
        .map(({ args }) => args[0]),
      [TIME],
    );
    const turns = (a: number, b: number): boolean => {
      const before = phases([a]).slice();
      return phases([b]).some((phase, n) => Math.abs(phase - before[n]) > LONGEST_PHASE);
    };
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
      const scale = profile ? scaleOf(profile, atA, atB) : most - least;
      const isBent = bend > BEND * scale + rounding(middle);
      if ((isBent || turns(a, b)) && b - a > shortest && knots.length < MOST_KNOTS) {
        split(a, middle, atA, here);
        split(middle, b, here, atB);
      } else knots.push(b);
    };
    for (let k = 1; k < values.length; k++) split(this.knots[k - 1], this.knots[k], values[k - 1], values[k]);
    this.knots = knots;
    return Math.max(most - least, 1e-10 * Math.abs(most));
  }

  /** Puts a pair of knots round each change of a function that takes whole values. With `jumps` it is a switch. */
  private findChanges(count: (time: number) => number, jumps?: boolean): void {
    const value = (time: number): number => count(time) || 0;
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

  /** How far it leaves its chord from `a` to `b`, as a fraction of its scale there. */
  bend(a: number, b: number): number {
    const { knots, value, profile } = this;
    const first = bisectRight(knots, a);
    const last = Math.min(bisectRight(knots, b), first + MOST_KNOTS_IN_A_STEP);
    const [atA, atB] = [value(a), value(b)];
    let worst = 0;
    for (const time of [a + GOLDEN * (b - a), b - 0.29 * (b - a), ...knots.slice(first, last)]) {
      const gap = Math.abs(value(time) - atA - ((time - a) / (b - a)) * (atB - atA));
      const bend = gap / scaleOf(profile, atA, atB);
      if (bend > worst && Number.isFinite(bend) && gap > this.rounding(time)) worst = bend;
    }
    return worst;
  }
}
