// The eigenmodes of a run, as changes of the values that it reports.

import { within } from "@fluxfold/errors";
import { Field, type Term } from "@fluxfold/forms";
import type { CellData } from "@fluxfold/mesh";
import { tangentOf } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import type { Vector } from "../linear/vectors.js";
import type { Run } from "../pipeline.js";
import { checkModes, type ModeOptions, type Problem } from "../problem.js";
import type { Eigenvalue } from "../report.js";
import { type Eigenpair, eigenpairs } from "./eigenpairs.js";
import { type Linearised, linearise } from "./linearised.js";

/** An eigenmode. A disturbance is the real part of (`fields` + i `imaginary`) exp((growth + i frequency) t). */
export interface Mode extends Eigenvalue {
  /** The shape of each unknown field, by name. The largest entry of the first one that changes is 1. */
  readonly fields: Readonly<Record<string, Field>>;
  /** Their imaginary parts, if it oscillates. */
  readonly imaginary?: Readonly<Record<string, Field>>;
}

/** A function that gives the change of each field, or of each variable of a model, along a vector. */
function changesOf(
  { discretisation, jacobian, waves }: Linearised,
  shown: readonly Term[],
  time: number,
): (vector: Vector) => CellData[] {
  const { lowering, runner } = discretisation;
  const { geometry } = lowering;
  const results = shown.map(({ rank }) => geometry.store(rank));
  const assignments = shown.map((term, n) => {
    const value = waves.vectors.find(({ field }) => field === term)?.atCells ?? term;
    return [geometry.read(results[n], term.rank), lowering.atCells(value)] as const;
  });
  const plan = lowering.plan([geometry.kernel({}, assignments)]);
  const direction = jacobian.space.create();
  const tangent = tangentOf(plan, jacobian.values, new Map(jacobian.values.map((store, f) => [store, direction[f]])));
  discretisation.run(plan, time);
  return (vector) => {
    jacobian.space.bind(direction, vector);
    runner.run(tangent.plan, time);
    return shown.map(({ rank }, n) => runner.read(tangent.stores.get(results[n]) ?? geometry.store(rank), rank));
  };
}

/** The complex entry of largest size, in the first field that has more than the rounding of the solves. */
function pivotOf([real, imaginary]: readonly (readonly CellData[])[]): [number, number] {
  const sizes = real.map((data, n) => Math.max(data.largest(), imaginary?.[n].largest() ?? 0));
  const n = sizes.findIndex((size) => size > 1e-7 * Math.max(...sizes));
  const { components, grid } = real[Math.max(n, 0)];
  let best = { size: 0, entry: [0, 0] };
  for (const [c, values] of components.entries()) {
    for (const [cell, value] of values.entries()) {
      const other = imaginary?.[n].components[c][cell] ?? 0;
      if (value ** 2 + other ** 2 > best.size) best = { size: value ** 2 + other ** 2, entry: [value, other] };
    }
  }
  const { communicator } = grid;
  const all = new Float64Array(3 * communicator.size);
  all.set([best.size, ...best.entry], 3 * communicator.rank);
  communicator.reduce("sum", all);
  const first = Array.from({ length: communicator.size }, (_, rank) => 3 * rank).reduce((a, b) =>
    all[b] > all[a] ? b : a,
  );
  return [all[first + 1], all[first + 2]];
}

function modeOf({ growth, frequency }: Eigenpair, parts: readonly CellData[][], names: readonly string[]): Mode {
  const [a, b] = pivotOf(parts);
  const square = a ** 2 + b ** 2 || 1;
  const [real, imaginary] = parts;
  for (const [n, { components }] of real.entries()) {
    for (const [c, values] of components.entries()) {
      const others = imaginary?.[n].components[c];
      for (let cell = 0; cell < values.length; cell++) {
        const [x, y] = [values[cell], others?.[cell] ?? 0];
        values[cell] = (x * a + y * b) / square;
        if (others) others[cell] = (y * a - x * b) / square;
      }
    }
  }
  const fieldsOf = (part: readonly CellData[]): Record<string, Field> =>
    Object.fromEntries(part.map((data, n) => [names[n], new Field(data, names[n], { path: [], names: new Map() })]));
  return { growth, frequency, fields: fieldsOf(real), ...(imaginary && { imaginary: fieldsOf(imaginary) }) };
}

export function modesOf(problem: Problem, catalog: Catalog, run: Run, options: ModeOptions): Mode[] {
  checkModes(options);
  return within(["modes"], () => {
    const { time } = run.march;
    const linearised = linearise(problem, catalog, run);
    const pairs = eigenpairs(linearised, options, time);
    const shown = [
      ...Object.values(problem.model?.variables ?? {}),
      ...(problem.equations ?? []).map(({ field }) => field),
    ];
    const changes = changesOf(linearised, shown, time);
    const names = shown.map(({ name }) => name);
    return pairs.map((pair) => modeOf(pair, pair.parts.map(changes), names));
  });
}
