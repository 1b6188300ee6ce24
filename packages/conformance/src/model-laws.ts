import { cellValues, Field, known, norm, type Term, tensorOf } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type LawOptions, type Model, Physics, readParameters, variablesOf } from "@fluxfold/models";
import type { GridOptions } from "@fluxfold/runtime";
import type { Simulation } from "@fluxfold/solvers";
import { constant } from "@fluxfold/symbolic";
import fc from "fast-check";
import { flowLaws } from "./flow-laws.js";
import { drawsFrom, seeds } from "./generators.js";
import { type Law, law } from "./law.js";
import { gridsWithThinCells, noThinCells } from "./merge-laws.js";
import { worstResidual } from "./operator-laws.js";
import type { Subject } from "./subject.js";

/** Scalars are drawn from 1 to 2, so that densities and pressures are positive, and other components from -1/2 to 1/2. */
const drawn = (rank: number, share: number): number => (rank === 0 ? 1 + share : share - 0.5);

function fluxDefect(model: Model, options: LawOptions, grid: Grid, draw: () => number): number {
  const physics = new Physics(model, grid);
  const random = (rank: number, entry: () => number): Term =>
    known(
      tensors.map(tensors.zero(rank, grid.chart.dimension), () => constant(entry())),
      "a state",
      grid,
    );
  const primitives = Object.entries(variablesOf(model)).map(([name, rank]) => [
    name,
    random(rank, () => drawn(rank, draw())),
  ]);
  const state = physics.complete({
    ...readParameters(model, options, grid, new Map()),
    ...Object.fromEntries(primitives),
  });
  const direction = random(1, () => draw() - 0.4) as Term<1>;
  const normal = direction.over(norm(direction));
  const numbers = (values: Readonly<Record<string, Term>>): number[] => [
    ...grid.chart.compile(Object.values(values).flatMap((term) => tensorOf(term).components))(grid.probes[0]),
  ];
  const difference = (found: number[], exact: number[]): number =>
    Math.hypot(...found.map((value, i) => value - exact[i])) / (Math.hypot(...exact) || 1);
  const face = physics.atFace(state, normal);
  const fluxes = Object.values(physics.solvers).map((solver) =>
    difference(numbers(physics.solve(solver, face, face, normal)), numbers(face.flux)),
  );
  const restored = physics.primitivesOf(state);
  return Math.max(...fluxes, difference(numbers(restored), numbers(Object.fromEntries(primitives))));
}

export function modelLaws(subject: Subject, model: Model, options: LawOptions): Law[] {
  const { runtime } = subject;
  const samples = (): fc.Arbitrary<{ grid: GridOptions; seed: number }> =>
    fc.record({ grid: subject.grids(), seed: seeds() });
  const run = (create: (name: string, rank: number) => Field, merge = false): Simulation => {
    const fields = Object.fromEntries(
      Object.entries(variablesOf(model)).map(([name, rank]) => [name, create(name, rank)]),
    );
    return runtime.simulate({
      model: runtime.createModel(model, fields, options),
      scheme: { merge },
      time: { steps: 3 },
    });
  };
  const imbalance = (sample: { grid: GridOptions; seed: number }, merge: boolean): number => {
    const grid = subject.grid(sample.grid);
    const draw = drawsFrom(sample.seed);
    const rough = (name: string, rank: number): Field => {
      const data = new CellData(grid, rank);
      for (const values of data.components) values.set(values.map(() => drawn(rank, draw())));
      return new Field(data, name, { own: "outflow", path: [], names: new Map() });
    };
    return worstResidual(run(rough, merge).accounts());
  };
  return [
    law(
      {
        name: "the flux between equal states is the model's own, and its variables convert back",
        tolerance: 1e-13,
        runs: 10,
      },
      samples,
      ({ grid, seed }) => fluxDefect(model, options, subject.grid(grid), drawsFrom(seed)),
    ),
    law({ name: "the totals balance", tolerance: 1e-13, runs: 3 }, samples, (sample) => imbalance(sample, false)),
    law(
      { name: "merging keeps the totals", tolerance: 1e-13, runs: 1, skip: noThinCells(subject) },
      () => fc.record({ grid: gridsWithThinCells(subject), seed: seeds() }),
      (sample) => imbalance(sample, true),
    ),
    law({ name: "a state at rest stays at rest", tolerance: 1e-12, runs: 3 }, samples, (sample) => {
      const grid = subject.grid(sample.grid);
      const draw = drawsFrom(sample.seed);
      const still = (name: string, rank: number): Field => {
        const exact = known(
          rank === 0 ? tensors.of(constant(drawn(0, draw()))) : tensors.zero(rank, grid.chart.dimension),
          name,
          grid,
        );
        return new Field(cellValues(exact, grid), name, { own: "exact", path: [], names: new Map(), exact });
      };
      return Math.max(...Object.values(run(still).report().fields).map(({ error }) => error?.linf ?? Number.NaN));
    }),
    ...flowLaws(subject, model, options),
  ];
}
