import { FluxfoldError, short, UnsupportedCombination } from "@fluxfold/errors";
import { type Boundaries, Field, heldIn, Noise, type Rank, type SideValues, type Term } from "@fluxfold/forms";
import { Machine, plainBackend } from "@fluxfold/kernels";
import type { CellData, CellValues, Grid, Side } from "@fluxfold/mesh";
import { upwind } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { Discretisation, type DiscretisationOptions } from "./discretisation.js";

/** What evaluating a term takes. */
export interface Evaluation extends DiscretisationOptions {
  readonly time?: number;
}

function refuseNoise(term: Term): void {
  const noise = [...term.fields].find((field) => field instanceof Noise);
  if (noise)
    throw new FluxfoldError(
      `${noise.label} depends on the step, so it works only in a rate; for random values use random`,
    );
}

export function discretisationFor(evaluation: Evaluation, term: Term): Discretisation {
  refuseNoise(term);
  const discretisation = new Discretisation({ ...evaluation, holders: heldIn(term) });
  const { name, stepsInTime } = discretisation.lowering.scheme.reconstruction;
  if (stepsInTime)
    throw new UnsupportedCombination("one-step", `${name} depends on the step size, so it works only in a run`);
  return discretisation;
}

/** Evaluates terms one after another. Those that need no fields but the last one's share its machine, and its copies of them. */
export class Evaluator {
  private last?: { readonly holders: readonly Term[]; readonly discretisation: Discretisation };

  constructor(private readonly prepare: (term: Term) => Evaluation) {}

  private discretisationOf(term: Term): Discretisation {
    refuseNoise(term);
    const holders = heldIn(term);
    const { last } = this;
    if (last && holders.every((holder) => last.holders.includes(holder))) return last.discretisation;
    this.dispose();
    this.last = { holders, discretisation: discretisationFor(this.prepare(term), term) };
    return this.last.discretisation;
  }

  evaluate(term: Term): CellData {
    return this.discretisationOf(term).evaluate(term, term.grid?.chart.time ?? 0);
  }

  /** The same, to be measured at once. */
  inspect(term: Term): CellValues {
    return this.discretisationOf(term).inspect(term, term.grid?.chart.time ?? 0);
  }

  dispose(): void {
    this.last?.discretisation.runner.machine.dispose();
    this.last = undefined;
  }
}

/** Finds a field's values on its sides, when they are first asked for. */
export function sideValuesAt(catalog: Catalog, time: number): SideValues {
  const found = new Map<Side, CellData | undefined>();
  const compute = (field: Field, side: Side): CellData | undefined => {
    const scheme = { reconstruction: upwind };
    const discretisation = new Discretisation({
      grid: field.grid,
      catalog,
      scheme,
      holders: [field],
      machine: new Machine(plainBackend),
    });
    const { lowering, runner } = discretisation;
    const { geometry } = lowering;
    // One name, such as land+, may stand for faces across several axes.
    const keys = ["name", "label", "kind", "axis", "end"] as const;
    const parts = geometry.sides.filter((part) => keys.every((key) => part[key] === side[key]));
    if (!parts.some((part) => lowering.onSide(field, part))) return undefined;
    const store = geometry.store(field.rank);
    const target = geometry.read(store, field.rank);
    const kernels = parts.map((part) =>
      geometry.kernel(part, [[target, lowering.onSide(field, part) ?? lowering.atCells(field)]]),
    );
    discretisation.run(lowering.plan(kernels), time);
    const data = runner.read(store, field.rank);
    runner.machine.dispose();
    return data;
  };
  return (field, side) => {
    if (!found.has(side)) found.set(side, compute(field, side));
    return found.get(side);
  };
}

/** On a chart that moves, the time of those fields in a term that a run has handed out. */
function timeOfFields({ chart }: Grid, { fields, label }: Term): number {
  const times = [...fields].flatMap((field) => (field instanceof Field ? [field.data.time] : []));
  const [time = chart.time, other] = new Set(times.filter((own) => chart.moves && own !== chart.time));
  if (other !== undefined)
    throw new FluxfoldError(
      `${label} holds fields of t = ${short(time)} and of t = ${short(other)}, between which the chart has moved; give the time to evaluate it at`,
    );
  return time;
}

/** Applies a term's operators at once. */
export function evaluateOn<R extends Rank>(
  evaluation: Evaluation,
  term: Term<R>,
  name: string,
  boundaries: Boundaries,
): Field<R> {
  const { catalog, grid, time = timeOfFields(grid, term) } = evaluation;
  const data = discretisationFor(evaluation, term).evaluate(term, time);
  return new Field(data, name, boundaries, undefined, sideValuesAt(catalog, time));
}
