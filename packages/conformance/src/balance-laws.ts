// Laws of whole equations: equal spellings, the two forms of a wave, and what a pressure does to a force.

import { type Boundary, div, dot, Field, grad, laplace, metric, type Rank, transport } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type Equation, rate, type Simulation, solve } from "@fluxfold/solvers";
import fc from "fast-check";
import { fields, solenoidalFlows } from "./generators.js";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

const STEPS = 2;
/** Enough for a growing mode to outweigh the rest. */
const DAMPED_STEPS = 30;

function zeroField<R extends Rank>(grid: Grid, rank: R, name: string, boundary?: Boundary): Field<R> {
  return new Field<R>(new CellData(grid, rank), name, { own: boundary, path: [name, "boundary"], names: new Map() });
}

/** The largest difference of a scalar between a run, and a run of other equations through the same steps. */
function disagreement({ runtime }: Subject, field: Field, equations: Equation[], others: Equation[]): number {
  const first = runtime.simulate({ equations, time: { steps: STEPS, stepper: "rk4" } });
  const second = runtime.simulate({ equations: others, time: { end: first.time, steps: STEPS, stepper: "rk4" } });
  const [expected, found] = [first, second].map((run: Simulation) => run.get(field).components[0]);
  return expected.reduce((largest, value, i) => Math.max(largest, Math.abs(value - found[i])), 0);
}

function equalSpellings(subject: Subject): Law {
  const samples = () => fc.record({ grid: subject.grids(), field: fields(), k: fields(), flow: solenoidalFlows() });
  return law({ name: "equal spellings give equal results", tolerance: 1e-12, runs: 1 }, samples, (sample) => {
    const grid = subject.grid(sample.grid);
    const c = sample.field.on(grid, 0, { name: "c", boundary: "no-flux" }) as Field<0>;
    const k = sample.k.on(grid, 0, { name: "k", boundary: "outflow" }) as Field<0>;
    const flow = sample.flow.on(grid);
    const plain = div(grad(c).times(k)).minus(transport(c, flow));
    const diffusion = div(dot(metric(grid).times(k).times(2), grad(c))).times(0.5);
    const respelt = transport(c, flow.negated()).plus(diffusion);
    return disagreement(subject, c, [rate(c, plain)], [rate(c, respelt)]);
  });
}

function waveForms(subject: Subject): Law {
  const samples = () =>
    fc.record({ grid: subject.grids(), field: fields(), boundary: fc.constantFrom<Boundary>("no-flux", { value: 0 }) });
  return law(
    { name: "a first-order wave equals its second-order form", tolerance: 1e-12, runs: 2 },
    samples,
    (sample) => {
      const grid = subject.grid(sample.grid);
      const p = sample.field.on(grid, 0, { name: "p", boundary: sample.boundary }) as Field<0>;
      const v = zeroField(grid, 1, "v", "outflow");
      const change = zeroField(grid, 0, "change");
      const firstOrder = [rate(p, div(v).negated()), rate(v, grad(p).negated())];
      return disagreement(subject, p, firstOrder, [rate(p, change), rate(change, laplace(p))]);
    },
  );
}

function balancedForce(subject: Subject): Law {
  const about = { name: "a force that is a gradient changes only the pressure", tolerance: 1e-8, runs: 1 };
  return law(
    about,
    () => fc.record({ grid: subject.grids(), potential: fields() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      const force = grad(sample.potential.on(grid, 0, { name: "Phi", boundary: "outflow" }) as Field<0>);
      const u = zeroField(grid, 1, "u", "wall");
      const p = zeroField(grid, 0, "p");
      const equations = [rate(u, force.minus(grad(p))), solve(p, div(u))];
      const run = subject.runtime.simulate({ equations, time: { end: 1, steps: 1 } });
      return run.get(u).data.largest() / subject.runtime.evaluate(force).data.largest();
    },
  );
}

function dampedFlow(subject: Subject): Law {
  const about = {
    name: "viscosity under a constraint adds no energy, unless the grading draws a warning",
    tolerance: 0,
    runs: 1,
  };
  return law(
    about,
    () => fc.record({ grid: subject.grids(), field: fields() }),
    (sample) => {
      const grid = subject.grid(sample.grid);
      const u = sample.field.on(grid, 1, { name: "u", boundary: { value: 0 } }) as Field<1>;
      const p = zeroField(grid, 0, "p");
      const equations = [rate(u, laplace(u).minus(grad(p))), solve(p, div(u))];
      const run = subject.runtime.simulate({ equations, time: { steps: DAMPED_STEPS } });
      if (run.diagnostics.some(({ code }) => code === "steep-grading"))
        return { untested: "the grading draws a warning" };
      return Math.max(run.get(u).data.norms().l2 / u.data.norms().l2 - 1, 0);
    },
  );
}

export const balanceLaws = (subject: Subject): Law[] => [
  equalSpellings(subject),
  waveForms(subject),
  balancedForce(subject),
  dampedFlow(subject),
];
