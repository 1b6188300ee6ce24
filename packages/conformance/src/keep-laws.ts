// `keep` holds for random flows and rough data, and the totals balance all the same.

import { div, dot, eigmin, Field, grad, outer, type Term, transport } from "@fluxfold/forms";
import type { SchemeOptions } from "@fluxfold/operators";
import { type Equation, rate, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import { boundaries, fields, solenoidalFlows } from "./generators.js";
import { type Law, law } from "./law.js";
import { overshoot, worstResidual } from "./operator-laws.js";
import type { Subject } from "./subject.js";

const STEPS = 5;

/** The laws of `keep`. They are hardest for a reconstruction that has no bounds of its own. */
export function keepLaws(subject: Subject, scheme: SchemeOptions): Law[] {
  const { runtime } = subject;
  const samples = () =>
    fc.record({
      grid: subject.grids(),
      flow: solenoidalFlows(),
      field: fields(),
      boundary: boundaries(["value", "outflow", "robin"]),
    });
  const run = (equation: Equation): Simulation =>
    runtime.simulate({ equations: [equation], scheme, time: { steps: STEPS } });

  const inRange = (name: string, change: (field: Field<0>, flow: Term<1>) => Term<0>): Law =>
    law({ name, tolerance: 1e-12, runs: 2 }, samples, (sample) => {
      const grid = subject.grid(sample.grid);
      const field = sample.field.on(grid, 0, { boundary: sample.boundary.on(grid, 0) }) as Field<0>;
      const result = run(rate(field, change(field, sample.flow.on(grid)), { keep: { range: [0, 1] } }));
      const excess = overshoot(field, result);
      const residual = worstResidual(result.accounts());
      return residual > excess.defect ? residual : excess;
    });

  return [
    inRange("keep holds a scalar in its range, in any flow", (field, flow) => transport(field, flow).negated()),
    inRange("keep holds a scalar in its range, under conduction along any lines", (field, along) =>
      div(along.times(dot(along, grad(field)))),
    ),
    law(
      { name: "keep holds a singular tensor positive, in any flow", tolerance: 1e-12, runs: 1 },
      samples,
      (sample) => {
        const grid = subject.grid(sample.grid);
        const direction = sample.field.on(grid, 1, { boundary: "outflow" }) as Field<1>;
        const { data } = runtime.evaluate(outer(direction, direction));
        const field = new Field<2>(data, "f", { own: "outflow", path: [], names: new Map() });
        const result = run(rate(field, transport(field, sample.flow.on(grid)).negated(), { keep: "positive" }));
        const [least] = result.get(eigmin(field)).range();
        return Math.max(-least, worstResidual(result.accounts()));
      },
    ),
  ];
}
