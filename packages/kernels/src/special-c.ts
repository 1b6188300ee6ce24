// The functions that C's maths library lacks. Their one source is the TypeScript in `symbolic/src/special`.
import { ROUTINES } from "./special-routines.js";

/** Functions that have another meaning in C than in JavaScript, or none. */
const ADAPTERS: Readonly<Record<string, string>> = {
  // The library's own `gamma` is the logarithm of this one, which has no value at its poles.
  gamma: `
static double true_gamma(double x) { return x == 0 ? NAN : tgamma(x); }
#define gamma true_gamma`,
  // C's `round` takes a negative half down, and `Math.round` takes it up.
  round_half_up: `
static double round_half_up(double x) { return ceil(x) - 0.5 > x ? ceil(x) - 1 : ceil(x); }`,
  is_integer: `
static int is_integer(double x) { return isfinite(x) && x == floor(x); }`,
};

const DEFINITIONS = Object.entries({ ...ADAPTERS, ...ROUTINES });

/** The definitions that some kernels in C need, directly or through each other, in an order that compiles. */
export function helpersFor(functions: readonly string[]): string[] {
  const needed: string[] = [];
  // A definition comes after those that it uses, so one pass from the end finds them all.
  for (const [name, code] of DEFINITIONS.toReversed()) {
    const isCalled = functions.some((text) => text.includes(`(${name}(`));
    const word = new RegExp(`\\b${name}\\b`);
    if (isCalled || needed.some((user) => word.test(user))) needed.unshift(code);
  }
  return needed;
}
