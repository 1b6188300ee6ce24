// Compiled against the packed package. Each marked line must fail to compile.
import {
  createGrid,
  curl,
  div,
  dot,
  evaluate,
  type Field,
  grad,
  laplace,
  metric,
  outer,
  rate,
  scalarField,
  simulate,
  type Term,
  trace,
  transport,
  vector,
  vectorField,
} from "fluxfold";
import { checkConservation } from "fluxfold/conformance";
import { taylorStencil } from "fluxfold/stencils";

const grid = createGrid({ chart: "sphere", cells: 8 });
const c = scalarField(grid, "z");
const v = vectorField(grid, [1, 0]);

export const scalars: Term<0>[] = [
  div(v),
  laplace(c).plus(1),
  dot(v, grad(c)),
  trace(grad(v)),
  div(div(outer(v, v))),
  curl<0>(v),
  c.times(c).power(2),
];
export const vectors: Term<1>[] = [
  c.times(v),
  v.times(c).over(2),
  dot(metric(grid), v),
  transport(v, vector(grid, [0, 1])),
  curl(c),
];
export const total: number = evaluate(div(v)).integral();
export const later: Field<1> = simulate({ equations: [rate(v, laplace(v))] }).get(v);
export const weight: string = taylorStencil({ derivative: 1, points: [0, 1] }).weights[0].toFraction();
checkConservation({ chart: "polar", rank: 1, rate: (field) => grad(div(field)) });

// @ts-expect-error
div(c);
// @ts-expect-error
v.plus(c);
// @ts-expect-error
v.plus(1);
// @ts-expect-error
v.times(v);
// @ts-expect-error
c.over(v);
// @ts-expect-error
v.power(2);
// @ts-expect-error
transport(v, c);
// @ts-expect-error
rate(c, grad(c));
// @ts-expect-error: what serves only the packages themselves is not in the published types
grid.tables;
