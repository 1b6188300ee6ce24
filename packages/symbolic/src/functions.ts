/** The error function, by a series of positive terms, which has no cancellation. */
function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const { abs, sqrt, floor, ceil, exp, expm1, log, log1p, log2, log10, cbrt, pow } = Math;
const { sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh } = Math;

/** Functions that formulas may call. Each has the same name in C's maths library, but for `abs`. */
export const FUNCTIONS = {
  ...{ abs, sqrt, floor, ceil, exp, expm1, log, log1p, log2, log10, cbrt, pow, erf },
  ...{ sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh },
} as const;

export type FunctionName = keyof typeof FUNCTIONS;

/** The value of every operation. */
export const OPERATIONS = {
  ...FUNCTIONS,
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  neg: (a: number) => -a,
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  less: (a: number, b: number) => Number(a < b),
  atMost: (a: number, b: number) => Number(a <= b),
  equal: (a: number, b: number) => Number(a === b),
  select: (test: number, a: number, b: number) => (test !== 0 ? a : b),
  /** The identity, with a derivative of zero: a coefficient that linearisation leaves alone. */
  frozen: (a: number) => a,
} as const satisfies Record<string, (...args: number[]) => number>;

/** The function of that name, under its spelling in C, Python or a paper. */
export function functionNamed(name: string): FunctionName | undefined {
  const spelt = name === "ln" ? "log" : name.replace(/^ar?c(?=sin|cos|tan)|^ar(?=sinh|cosh|tanh)/, "a");
  return [name, spelt].find((key): key is FunctionName => Object.hasOwn(FUNCTIONS, key));
}
