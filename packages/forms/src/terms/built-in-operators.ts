import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { across } from "./across.js";
import { cross, dot, norm, outer, perpendicular, trace, transpose, where } from "./algebra.js";
import { advect, curl, div, grad, harmonic, laplace, transport } from "./calculus.js";
import { integral, mean } from "./integral.js";
import { lie, lieCovariant } from "./lie.js";
import { maximum, minimum } from "./measures.js";
import { defineOperator } from "./operator.js";
import { widenZero } from "./read-term.js";
import { det, eigmax, eigmin, expm, inverse, logm } from "./tensor-functions.js";
import type { Term } from "./term.js";

const MEANINGS: Record<string, (a: Term, b: Term, c: Term) => Term> = {
  grad,
  div,
  laplace,
  curl,
  transport,
  advect,
  lie,
  lie_covariant: lieCovariant,
  harmonic,
  across,
  dot,
  outer,
  cross,
  trace,
  transpose,
  norm,
  perpendicular,
  where: (test, a, b) => where(test, widenZero(a, b), widenZero(b, a)),
  integral: (f) => integral(f),
  mean: (f) => mean(f),
  maximum,
  minimum,
  det,
  inverse,
  eigmin,
  eigmax,
  expm,
  logm,
};

export const builtInOperators: Plugin = definePlugin({
  name: "fluxfold/operators",
  provides: Object.entries(MEANINGS).map(([name, apply]) => defineOperator({ name, apply })),
});
