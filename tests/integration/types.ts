// Compiled against the packed package. Each marked line must fail to compile.
import {
  advect,
  component,
  createGrid,
  curl,
  det,
  div,
  dot,
  eigmin,
  evaluate,
  expm,
  type Field,
  grad,
  inverse,
  laplace,
  lie,
  lieCovariant,
  metric,
  outer,
  type Rank,
  rate,
  scalarField,
  simulate,
  solve,
  type Term,
  trace,
  transport,
  transpose,
  vector,
  vectorField,
  where,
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
  det(grad(v)),
  eigmin(inverse(expm(outer(v, v)))),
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

export function ofAnyRank<R extends Rank>(f: Field<R>, source: Term<R>): Field<R> {
  const terms: Term<R>[] = [
    laplace(f).times(0.1).plus(source).minus(f),
    f.times(c).over(c).plus(c.times(f)).negated(),
    div(grad(f).times(c)).minus(div(outer(f, v))),
    div(dot(grad(f), metric(grid))).plus(trace(grad(grad(f)))),
    dot(grad(f), v).plus(dot(v, grad(f))),
    transport(f, v).minus(advect(f, v)),
    lie(f, v).plus(lieCovariant(f, v)),
    where(c, f, source).plus(component(grad(f), "phi")),
  ];
  const equations = [rate(f, laplace(f)), rate(f, terms[0]), solve(f, laplace(f), source), rate(f, 0)];
  // @ts-expect-error
  rate(f, grad(f));
  // @ts-expect-error
  f.plus(c);
  // @ts-expect-error
  div(f);
  return simulate({ equations }).get(f);
}
export const ofSomeRanks = <R extends 2 | 3>(f: Term<R>): Term[] => [div(f), trace(f), f.plus(transpose(f))];
export function disposing(): void {
  using run = simulate({ equations: [rate(c, 1)] });
  run.dispose();
}

// @ts-expect-error
dot(c, v);
// @ts-expect-error
dot(v, c);
// @ts-expect-error
trace(v);
// @ts-expect-error
transpose(v);
// @ts-expect-error
det(v);
// @ts-expect-error
expm(c);
// @ts-expect-error
component(c, "phi");
// @ts-expect-error
solve(c, laplace(c), v);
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
// @ts-expect-error
lie(v, c);
// @ts-expect-error
lieCovariant(v, v).plus(c);

rate(c, laplace(c), { keep: { range: [0, 1] } });
// @ts-expect-error
rate(c, 0, { keep: "symmetric" });
// @ts-expect-error
rate(v, laplace(v), { keep: "positive" });
