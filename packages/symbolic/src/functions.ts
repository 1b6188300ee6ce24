import { besseli, besselj, besselk, bessely, sphericalBesseli, sphericalBesselj } from "./special/bessel.js";
import { erf, erfc } from "./special/error-function.js";
import { gamma, polygamma } from "./special/gamma.js";
import { gegenbauer } from "./special/gegenbauer.js";

const { abs, sqrt, floor, ceil, exp, expm1, log, log1p, log2, log10, cbrt, pow } = Math;
const { sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh } = Math;

/** Functions whose last argument varies. Those before it are constants, which `special/calls.ts` has checked. */
export const FAMILIES = {
  besselj,
  bessely,
  besseli,
  besselk,
  spherical_besselj: sphericalBesselj,
  spherical_besseli: sphericalBesseli,
  gegenbauer,
  polygamma,
} as const;

export type Family = keyof typeof FAMILIES;

/** Functions that formulas may call. But for `abs`, `gamma` and the families, each has the same name in C's maths library. */
export const FUNCTIONS = {
  abs,
  sqrt,
  floor,
  ceil,
  exp,
  expm1,
  log,
  log1p,
  log2,
  log10,
  cbrt,
  pow,
  erf,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erfc,
  gamma,
  ...FAMILIES,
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
  if (name === "Gamma") return "gamma";
  const spelt = name === "ln" ? "log" : name.replace(/^ar?c(?=sin|cos|tan)|^ar(?=sinh|cosh|tanh)/, "a");
  return [name, spelt].find((key): key is FunctionName => Object.hasOwn(FUNCTIONS, key));
}
