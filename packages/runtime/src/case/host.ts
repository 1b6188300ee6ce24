import type { Field, Names, Term } from "@fluxfold/forms";
import type { Chart } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { LawOptions } from "@fluxfold/models";
import type { SchemeOptions } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import type { Execution, Law, Problem, Simulation } from "@fluxfold/solvers";
import type { ExecutionOptions } from "../execution.js";
import type { GridContext, GridOptions } from "../grid-options.js";
import type { CaseFiles } from "./files.js";

/** What reading a case needs of the runtime. */
export interface CaseHost {
  readonly registry: Catalog;
  createChart(name: string): Chart;
  gridOf(options: GridOptions, context: GridContext): Grid;
  evaluate(term: Term, options: { readonly scheme?: SchemeOptions; readonly time?: number }): Field;
  lawOf(model: string, fields: Readonly<Record<string, Field>>, options: LawOptions, names: Names): Law;
  simulationOf(
    options: Problem & ExecutionOptions,
    started: number,
    source: Pick<Execution, "locate" | "notes">,
  ): Simulation;
  /** A result holds its case, and so its grid. */
  loadCase(
    text: string,
    options: { readonly file: string; readonly refine?: number; readonly files: CaseFiles; readonly gridOnly: boolean },
  ): Promise<{ readonly grid: Grid }>;
}
