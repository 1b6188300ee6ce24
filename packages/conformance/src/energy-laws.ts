// Laws under which waves keep their energy.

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
import { randomData } from "@fluxfold/runtime";
import fc from "fast-check";
import { dissipationFinding, pairFinding } from "./energy.js";
import { fields, seeds } from "./generators.js";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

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
      const functions = [f, g].map((field, n) => runtime.operatorOf(operators[n](field), field));
      return pairFinding(grid, functions, [f.components, g.components], sign);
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
      (sample, tolerance) => {
        const grid = subject.grid(sample.grid);
        const u = sample.k.on(grid, rank, { name: "u", boundary: sample.boundary });
        const k = sample.k.on(grid, 0, { name: "k", boundary: { value: 0.5 } }).plus(0.01) as Term<0>;
        const w = sample.w.on(grid, 1, { name: "w", boundary: "outflow" }) as Term<1>;
        const start = randomData(grid, rank, { seed: sample.seed, range: [-1, 1] }).components;
        return dissipationFinding(grid, runtime.operatorOf(operator(u, k, w), u), start, tolerance);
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
