// Laws of a model that go beyond conservation: it means what its formulas say, and keeps equilibria and symmetries.

import {
  analytic,
  type Boundary,
  call,
  cellValues,
  conform,
  div,
  Field,
  grad,
  known,
  lift,
  max,
  outer,
  type Term,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { fitsGrid, type Grid } from "@fluxfold/mesh";
import { type LawOptions, type Model, Physics, readParameters, variablesOf } from "@fluxfold/models";
import type { GridOptions } from "@fluxfold/runtime";
import type { Simulation, TimeOptions } from "@fluxfold/solvers";
import { add, apply, mul, sum } from "@fluxfold/symbolic";
import fc from "fast-check";
import { drawsFrom, seeds } from "./generators.js";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

type Formulas = Record<string, Term>;

/** A smooth scalar between -1 and 1 that fits the grid's periods, seams and axes. */
function smoothScalar(grid: Grid, draw: () => number): Term<0> {
  const { chart, axes, probes } = grid;
  const waves = axes.map(({ range }, a) => {
    const phase = mul((2 * Math.PI) / (range[1] - range[0]), chart.forms.coordinates[a]);
    return apply("sin", add(phase, 6 * draw()));
  });
  const position = chart.compile(chart.embedding ?? []);
  const size = Math.max(...probes.map((point) => Math.hypot(...position(point))));
  const inSpace = chart.embedding && sum(chart.embedding.map((x) => mul((1 + draw()) / size, x)));
  const isPlain = inSpace && fitsGrid(grid, tensors.of(inSpace));
  const value = isPlain ? apply("sin", add(inSpace, 6 * draw())) : mul(1 / waves.length, sum(waves));
  return known(tensors.of(value), "a smooth formula", grid);
}

/** A model on one grid, with its variables given as formulas. */
class Trial {
  readonly physics: Physics;

  constructor(
    private readonly subject: Subject,
    private readonly model: Model,
    readonly grid: Grid,
  ) {
    this.physics = new Physics(model, grid);
  }

  /** Formulas for all variables, from one for each scalar and one for each other tensor. */
  formulas(
    scalar: (name: string) => Term,
    other = (rank: number): Term => conform(lift(0), rank, this.grid),
  ): Formulas {
    const entries = Object.entries(variablesOf(this.model)).map(([name, rank]) => [
      name,
      rank ? other(rank) : scalar(name),
    ]);
    return Object.fromEntries(entries);
  }

  run(formulas: Formulas, options: LawOptions, boundary: Boundary, time: TimeOptions): Simulation {
    const { runtime } = this.subject;
    const fields = Object.entries(formulas).map(([name, term]) => {
      const exact = analytic(term);
      return [
        name,
        new Field(cellValues(exact, this.grid), name, { own: boundary, path: [], names: new Map(), exact }),
      ];
    });
    return runtime.simulate({ model: runtime.createModel(this.model, Object.fromEntries(fields), options), time });
  }

  /** The largest change of a variable in a few steps. */
  change(formulas: Formulas, options: LawOptions): number {
    const { fields } = this.run(formulas, options, "wall", { steps: 3 }).report();
    return Math.max(...Object.values(fields).map(({ error }) => error?.linf ?? Number.NaN));
  }

  /** How far the rates of smooth fields are from source - div(flux), in the middle of the grid. */
  rateError(options: LawOptions, draw: () => number): number {
    const { grid, physics, model } = this;
    const smooth = (rank: number): Term =>
      rank === 0 ? smoothScalar(grid, draw) : outer(smooth(rank - 1), grad(smoothScalar(grid, draw)));
    const bounded = (term: Term): Term => term.times(0.3 / (cellValues(term, grid).largest() || 1));
    const formulas = this.formulas(
      () => smooth(0).times(0.3).plus(1.5),
      (rank) => bounded(smooth(rank)),
    );
    const state = physics.complete({ ...readParameters(model, options, grid, new Map()), ...formulas });
    const fluxes = physics.flux(state);
    const sources = physics.source(state);
    const dt = 1e-6 * this.run(formulas, options, "exact", { steps: 1 }).time;
    const run = this.run(formulas, options, "exact", { steps: 1, dt, stepper: "euler" });
    const isInner = (cell: number): boolean =>
      grid.axes.every(
        ({ range, periodic }, a) =>
          periodic || Math.abs((grid.centre(cell)[a] - range[0]) / (range[1] - range[0]) - 0.5) < 0.25,
      );
    const totals = { error: 0, size: 0 };
    for (const field of run.problem.model?.fields.filter(({ name }) => name in fluxes) ?? []) {
      const exact = cellValues(sources[field.name].minus(div(fluxes[field.name] as Term<1>)), grid);
      const change = run.get(field).data.minus(field.data);
      for (const [cell, volume] of grid.volumes.entries()) {
        if (!isInner(cell)) continue;
        totals.error +=
          volume * Math.hypot(...change.at(cell).map((value, c) => value / dt - exact.components[c][cell]));
        totals.size += volume * exact.magnitude(cell);
      }
    }
    return totals.error / (totals.size || 1);
  }
}

export function flowLaws(subject: Subject, model: Model, options: LawOptions): Law[] {
  const { atmosphere, equilibrium, dry, carrier, momentum } = model;
  const { chart } = subject;
  const samples = (): fc.Arbitrary<{ grid: GridOptions; seed: number }> =>
    fc.record({ grid: subject.grids(), seed: seeds() });
  const onGrid = (name: string, skip: string | false, defect: (trial: Trial, draw: () => number) => number): Law =>
    law({ name, tolerance: 1e-11, runs: 2, skip }, samples, ({ grid, seed }) =>
      defect(new Trial(subject, model, subject.grid(grid)), drawsFrom(seed)),
    );
  const regular = (cells: number): Trial =>
    new Trial(subject, model, subject.grid(subject.options(chart.coordinates.map(() => cells))));
  const hasForces = Boolean((atmosphere && options[atmosphere.parameter]) || options.rates);
  const coarsest = [32, 16, 8][chart.dimension - 1];

  return [
    law(
      {
        name: "the rates converge to those of the flux and the source, with every term",
        tolerance: 0.75,
        runs: 1,
        skip: (chart.parts.cells && "a mesh has one size") || (hasForces && "the settings add forces of their own"),
      },
      seeds,
      (seed) => {
        const [coarse, fine] = [1, 2].map((factor) => regular(factor * coarsest).rateError(options, drawsFrom(seed)));
        return fine < 1e-6 ? 0 : fine / coarse;
      },
    ),
    onGrid("an isothermal atmosphere stays still", !atmosphere && "the model has no atmosphere", (trial, draw) => {
      const { parameter, layered, pressure } = atmosphere as NonNullable<Model["atmosphere"]>;
      const parameters = readParameters(model, options, trial.grid, new Map());
      const uniform = trial.physics.complete({ ...parameters, ...trial.formulas(() => lift(1)) });
      const height = smoothScalar(trial.grid, draw).times(0.05);
      const gravity = grad(height)
        .times(pressure(uniform).over(uniform[carrier as string]))
        .negated();
      const formulas = trial.formulas((name) => (layered.includes(name) ? call("exp", height.negated()) : lift(1)));
      return trial.change(formulas, { ...options, [parameter]: gravity });
    }),
    onGrid("a lake rests round its islands", !(equilibrium && dry) && "the model has no dry land", (trial, draw) => {
      const bed = smoothScalar(trial.grid, draw);
      const [low, high] = cellValues(bed, trial.grid).range();
      const formulas = trial.formulas(() => max(bed.negated().plus((low + high) / 2), 0));
      return trial.change(formulas, { ...options, [equilibrium?.parameter as string]: bed });
    }),
    onGrid("passive fractions keep their sum", !carrier && "the model carries nothing", (trial, draw) => {
      const [a, b] = [0, 1].map(() => call(">", smoothScalar(trial.grid, draw), draw() - 0.5).times(0.5));
      const own = trial.formulas(() => smoothScalar(trial.grid, draw).times(0.3).plus(1.5));
      const fractions = { first: a, second: b, third: a.plus(b).negated().plus(1) };
      const run = trial.run({ ...own, ...fractions }, { ...options, passive: Object.keys(fractions) }, "wall", {
        steps: 3,
      });
      const values = Object.keys(fractions).map((name) => run.get(name).components[0]);
      return Math.max(...values[0].map((_, i) => Math.abs(values[0][i] + values[1][i] + values[2][i] - 1)));
    }),
    law(
      {
        name: "a flow with the grid's symmetry keeps it",
        tolerance: 1e-11,
        runs: 1,
        skip: (!momentum && "the model has no momentum") || (hasForces && "the settings add forces of their own"),
      },
      () => fc.integer({ min: 6, max: 10 }),
      (cells) => {
        const trial = regular(cells);
        const { grid } = trial;
        const symmetric = grid.resolved.filter(
          (a) => (grid.invariant[a] && grid.axes[a].periodic) || grid.tables.shellAxes.includes(a),
        );
        const across = grid.resolved.find((a) => !symmetric.includes(a));
        if (across === undefined || symmetric.length === 0) return { untested: "the grid has no such symmetry" };
        const coordinate = known<0>(tensors.of(chart.forms.coordinates[across]), "a coordinate", grid);
        const jump = call("<", coordinate, grid.axes[across].atShare(0.4)).plus(1);
        const run = trial.run(
          trial.formulas(() => jump),
          options,
          "wall",
          { steps: 5 },
        );
        const strides = symmetric.map((a) => grid.shape.slice(a + 1).reduce((product, n) => product * n, 1));
        const sizes = run.names.map((name) => run.get(name).data.magnitudes().components[0]);
        const first = (cell: number): number =>
          strides.reduce((at, stride) => at - stride * (Math.floor(at / stride) % cells), cell);
        return Math.max(
          ...sizes.flatMap((values) => Array.from(values, (value, cell) => Math.abs(value - values[first(cell)]))),
        );
      },
    ),
  ];
}
