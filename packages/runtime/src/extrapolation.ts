// What a measure tends to as the cells shrink, by Richardson's extrapolation, with Roache's grid convergence index as its error bar.

/** Roache's factor of safety, for an order that has been observed. */
const SAFETY = 1.25;
/** A lower observed order is not believed. */
const LOWEST_ORDER = 0.5;
/** Nor is one that exceeds the scheme's by more than this. */
const MOST_EXCESS = 1;
/** Nor is one that changes by more than this from one level to the next. */
const MOST_DRIFT = 0.5;
/** Changes below this fraction of a value are those of the solvers' tolerances. */
const SETTLED = 1e-10;

/** The limit of a measure on ever finer grids. */
export interface Extrapolation {
  /** Whether the grids are fine enough to tell. If not, the value is that of the finest, and `reason` says what is amiss. */
  readonly isReliable: boolean;
  readonly reason?: string;
  /** The observed order, from the three finest grids. */
  readonly order?: number;
  readonly value: number;
  /** How far the true value may lie from that. */
  readonly uncertainty?: number;
}

/** `values` come from grids that are each twice as fine as the last, with a scheme of some order. */
export function extrapolate(values: readonly number[], formalOrder: number): Extrapolation {
  const finest = values[values.length - 1];
  const changes = values.slice(1).map((value, n) => value - values[n]);
  const unreliable = (reason: string, order?: number): Extrapolation => ({
    isReliable: false,
    reason,
    order,
    value: finest,
  });
  if (changes.length < 2) return unreliable("an order needs three grids");
  const [before, last] = changes.slice(-2);
  const largest = Math.max(Math.abs(before), Math.abs(last));
  if (largest <= SETTLED * Math.abs(finest)) return { isReliable: true, value: finest, uncertainty: largest };
  if (!(before * last > 0)) return unreliable("it goes up and down, as round-off does too where a value is zero");
  const order = Math.log2(before / last);
  if (order < LOWEST_ORDER) return unreliable("its changes hardly shrink", order);
  if (order > formalOrder + MOST_EXCESS)
    return unreliable("its changes shrink faster than the scheme can explain", order);
  const earlier = Math.log2(changes[changes.length - 3] / before);
  if (changes.length > 2 && !(Math.abs(earlier - order) < MOST_DRIFT))
    return unreliable("its order is still changing", order);
  const rest = (power: number): number => last / (2 ** power - 1);
  return {
    isReliable: true,
    order,
    value: finest + rest(order),
    uncertainty: SAFETY * Math.abs(rest(Math.min(order, formalOrder))),
  };
}
