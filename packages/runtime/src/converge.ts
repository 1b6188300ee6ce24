import { FluxfoldError } from "@fluxfold/errors";
import type { Field } from "@fluxfold/forms";
import { CellData, forEachCell, interpolate } from "@fluxfold/mesh";
import { errorNorms, type Report, type Simulation } from "@fluxfold/solvers";
import { type Extrapolation, extrapolate } from "./extrapolation.js";

type Norms = { readonly l1: number; readonly l2: number; readonly linf: number };

export interface ConvergenceLevel {
  readonly refine: number;
  readonly cells: number;
  /** The value of a measure. */
  readonly value?: number;
  /** The relative error. The finest level has none where there is no exact solution. */
  readonly error?: Norms;
  /** The observed order, from this level and the one before. */
  readonly order?: Norms;
}

/** For each field, what it was compared with, and how it fared at each level. */
export type Convergence = Readonly<
  Record<
    string,
    {
      readonly against: "exact" | "finer";
      readonly levels: readonly ConvergenceLevel[];
      /** For a measure, what it tends to. */
      readonly limit?: Extrapolation;
    }
  >
>;

/** A finer field at the centres of a coarser one's cells, interpolated two orders more finely than the scheme. */
function restricted(fine: Field, { grid, rank }: Field): CellData {
  const data = new CellData(grid, rank, fine.data.time);
  forEachCell(grid, ({ point }, cell) => {
    for (const [c, value] of interpolate(fine.data, [...point], grid.order + 2).entries())
      data.components[c][cell] = value;
  });
  return data;
}

/** The numbers of a report that are no fields, as measures: the time of an event, and the eigenvalues. A real one has no frequency. */
function numbersOf({ modes = [], time }: Report, hasEvent: boolean): Record<string, number> {
  const parts = modes.flatMap((mode, n) =>
    Object.entries(mode).map(([key, value]) => [`modes.${n}.${key}`, value] as const),
  );
  const eigenvalues = Object.fromEntries(parts.filter(([name, value]) => value !== 0 || name.endsWith("growth")));
  return { ...(hasEvent && { t: time }), ...eigenvalues };
}

/**
 * Runs a problem with 1, 2, 4, … times the cells along each axis. Each field is compared with its exact solution, or else
 * with the next finer run, and each measure is extrapolated. `create` must make the problem for a given factor, with the same end time.
 */
export async function converge(
  create: (refine: number) => Simulation | Promise<Simulation>,
  { levels = 3 } = {},
): Promise<Convergence> {
  if (!Number.isInteger(levels) || levels < 2 || levels > 16)
    throw new FluxfoldError(`a study needs 2 to 16 levels, not ${levels}`);
  const result: Record<string, { against: "exact" | "finer"; levels: ConvergenceLevel[]; limit?: Extrapolation }> = {};
  let order = 2;
  let coarser: { time: number; fields: Field[] } | undefined;
  for (let level = 0; level < levels; level++) {
    const run = (await create(2 ** level)).run();
    if (coarser && !run.problem.time?.until && Math.abs(run.time - coarser.time) > 1e-9 * run.time)
      throw new FluxfoldError("the runs end at different times; give the case an end", { path: ["time"] });
    const report = run.report();
    const numbers = numbersOf(report, run.problem.time?.until !== undefined);
    const measures = new Map(Object.entries({ ...run.measures(), ...numbers }));
    for (const name of Object.keys(numbers)) {
      result[name] ??= { against: "finer", levels: [] };
      result[name].levels.push({ refine: 2 ** level, cells: report.cells, value: measures.get(name) });
    }
    order = run.grid.order;
    const fields = run.names.map((name) => run.get(name));
    for (const [f, field] of fields.entries()) {
      const { error } = report.fields[field.name];
      if (level === 0) result[field.name] = { against: error ? "exact" : "finer", levels: [] };
      const rows = result[field.name].levels;
      rows.push({ refine: 2 ** level, cells: report.cells, value: measures.get(field.name), error });
      if (!error && coarser)
        rows[level - 1] = {
          ...rows[level - 1],
          error: errorNorms(coarser.fields[f].data, restricted(field, coarser.fields[f])),
        };
    }
    coarser = { time: run.time, fields };
  }
  for (const { levels: rows } of Object.values(result)) {
    for (const [level, row] of rows.entries()) {
      const before = rows[level - 1]?.error;
      const now = row.error;
      if (before && now && before.l1 > 0 && now.l1 > 0)
        rows[level] = {
          ...row,
          order: {
            l1: Math.log2(before.l1 / now.l1),
            l2: Math.log2(before.l2 / now.l2),
            linf: Math.log2(before.linf / now.linf),
          },
        };
    }
  }
  for (const study of Object.values(result)) {
    const values = study.levels.flatMap(({ value }) => value ?? []);
    if (values.length === levels) study.limit = extrapolate(values, order);
  }
  return result;
}
