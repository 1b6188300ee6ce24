// Laws under which waves keep their energy. <a, b> is the sum over the cells of volume times a . b.

import {
  type Boundary,
  curl,
  div,
  dot,
  type Field,
  grad,
  metric,
  outer,
  type Rank,
  rankName,
  type Term,
  transpose,
} from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import { randomData } from "@fluxfold/runtime";
import fc from "fast-check";
import { fields, seeds } from "./generators.js";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

/** The values of an operator, in one array for each frame component. */
export type Values = readonly ArrayLike<number>[];

export function innerProduct({ volumes }: Grid, a: Values, b: Values): number {
  return a.reduce(
    (total, values, c) => volumes.reduce((sum, volume, i) => sum + volume * values[i] * b[c][i], total),
    0,
  );
}

const sizeOf = (grid: Grid, values: Values): number => Math.sqrt(innerProduct(grid, values, values));

/** <a, b> + sign <c, d>, over what it would be if nothing cancelled. */
export function pairDefect(grid: Grid, [a, b]: readonly Values[], [c, d]: readonly Values[], sign: number): number {
  const size = sizeOf(grid, a) * sizeOf(grid, b) + sizeOf(grid, c) * sizeOf(grid, d);
  return Math.abs(innerProduct(grid, a, b) + sign * innerProduct(grid, c, d)) / (size || 1);
}

/** Lanczos steps that look for a field on which an operator is positive. */
const SEARCH_STEPS = 40;

/** The largest eigenvalue of a symmetric tridiagonal matrix, by bisection on the signs of its pivots (Sturm). */
function largestEigenvalue(diagonal: readonly number[], beside: readonly number[], bound: number): number {
  let low = -bound;
  let high = bound;
  for (let halving = 0; halving < 80; halving++) {
    const middle = (low + high) / 2;
    let pivot = -1;
    const isAbove = diagonal.every((entry, k) => {
      pivot = entry - middle - (k > 0 ? beside[k - 1] ** 2 / pivot : 0);
      return pivot < 0;
    });
    if (isAbove) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * How far a linear operator is from self-adjoint and not positive, over its size. A rough field alone would show only its
 * large negative eigenvalues, so the largest one is found by Lanczos's method.
 */
export function dissipationDefect(grid: Grid, apply: (values: Float64Array[]) => Values, start: Values): number {
  const scaled = (values: Values, factor: number): Float64Array[] =>
    values.map((part) => Float64Array.from(part, (x) => factor * x));
  const basis = [scaled(start, 1 / sizeOf(grid, start))];
  const diagonal: number[] = [];
  const beside: number[] = [];
  let asymmetry = 0;
  let size = 0;
  for (let k = 0; k < SEARCH_STEPS; k++) {
    const next = scaled(apply(basis[k]), 1);
    size = Math.max(size, sizeOf(grid, next));
    const shares = basis.map((vector) => innerProduct(grid, vector, next));
    diagonal.push(shares[k]);
    for (let j = 0; j < k; j++) asymmetry = Math.max(asymmetry, Math.abs(shares[j] - (j === k - 1 ? beside[j] : 0)));
    for (const vector of [...basis, ...basis]) {
      const share = innerProduct(grid, vector, next);
      for (const [c, part] of next.entries()) for (let i = 0; i < part.length; i++) part[i] -= share * vector[c][i];
    }
    beside.push(sizeOf(grid, next));
    if (!(beside[k] > 1e-9 * size)) break;
    basis.push(scaled(next, 1 / beside[k]));
  }
  return Math.max(asymmetry, largestEigenvalue(diagonal, beside, 3 * size), 0) / (size || 1);
}

export function energyLaws(subject: Subject): Law[] {
  const { runtime, chart } = subject;
  const samples = () =>
    fc.record({ grid: subject.grids(), first: fields(), second: fields(), isFirstGiven: fc.boolean() });
  const adjoint = (
    name: string,
    ranks: readonly Rank[],
    operators: readonly ((f: Term) => Term)[],
    sign: number,
    skip?: string | false,
  ): Law =>
    law({ name, tolerance: 1e-12, runs: 2, skip }, samples, (sample) => {
      const grid = subject.grid(sample.grid);
      const conditions: Boundary[] = sample.isFirstGiven ? [{ value: 0 }, "outflow"] : ["outflow", { value: 0 }];
      const [f, g] = [sample.first, sample.second].map((recipe, n) =>
        recipe.on(grid, ranks[n], { boundary: conditions[n] }),
      );
      const [ofF, ofG] = [f, g].map((field, n) => runtime.operatorOf(operators[n](field), field)(field.components));
      return pairDefect(grid, [g.components, ofF], [f.components, ofG], sign);
    });
  const dissipative = (
    name: string,
    rank: Rank,
    operator: (u: Field, k: Term<0>, w: Term<1>) => Term,
    skip?: string | false,
  ): Law =>
    law(
      {
        name: `${name} is self-adjoint and not positive`,
        tolerance: 1e-10,
        runs: 2 - Number(chart.dimension === 3 && rank > 0),
        skip,
      },
      () =>
        fc.record({
          grid: subject.grids(),
          seed: seeds(),
          boundary: fc.constantFrom<Boundary>("no-flux", { value: 0 }),
          k: fields(),
          w: fields(),
        }),
      (sample) => {
        const grid = subject.grid(sample.grid);
        const u = sample.k.on(grid, rank, { name: "u", boundary: sample.boundary });
        const k = sample.k.on(grid, 0, { name: "k", boundary: { value: 0.5 } }).plus(0.01) as Term<0>;
        const w = sample.w.on(grid, 1, { name: "w", boundary: "outflow" }) as Term<1>;
        const start = randomData(grid, rank, { seed: sample.seed, range: [-1, 1] }).components;
        return dissipationDefect(grid, runtime.operatorOf(operator(u, k, w), u), start);
      },
    );
  const noCurl =
    (chart.dimension === 1 && "a line has no curl") || (!subject.isOriented && "the manifold has no orientation");
  const elastic = (d: Field, k: Term<0>): Term =>
    div(
      metric(d.grid)
        .times(div(d as Term<1>).times(2))
        .plus(grad(d as Term<1>))
        .plus(transpose(grad(d as Term<1>)))
        .times(k),
    );
  return [
    ...([0, 1] as const).map((rank) =>
      adjoint(
        `grad of ${rankName(rank)} is the negative adjoint of div`,
        [rank, (rank + 1) as Rank],
        [grad, (f) => div(f as Term<1>)],
        1,
      ),
    ),
    adjoint("curl is its own adjoint", [chart.dimension === 2 ? 0 : 1, 1], [curl, curl], -1, noCurl),
    dissipative("the diffusion of a vector", 1, (u, k) => div(grad(u as Term<1>).times(k))),
    dissipative("diffusion along a direction", 0, (u, _, w) => div(dot(outer(w, w), grad(u as Term<0>)))),
    dissipative("the elastic operator", 1, elastic),
    dissipative("-curl(curl(B))", 1, (B) => curl(curl(B)).negated(), noCurl),
  ];
}
