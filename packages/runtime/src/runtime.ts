import { FluxfoldError, refuseUnknownKeys, within } from "@fluxfold/errors";
import {
  type Derived,
  derived,
  type Field,
  type FieldOptions,
  type Names,
  type Rank,
  readValue,
  type Term,
} from "@fluxfold/forms";
import { asFormulas, CHARTS, Chart, nodeChart, readChart } from "@fluxfold/geometry";
import type { Mesh } from "@fluxfold/io";
import { Grid } from "@fluxfold/mesh";
import { createLaw, type LawOptions, MODELS, type Model } from "@fluxfold/models";
import type { SchemeOptions } from "@fluxfold/operators";
import {
  type Evaluation,
  Evaluator,
  type Execution,
  evaluateOn,
  gridOf,
  type Law,
  type LinearOperator,
  linearOperatorOn,
  type Observer,
  operatorOn,
  type Problem,
  rateFunctionOn,
  Simulation,
  STEPPERS,
} from "@fluxfold/solvers";
import { isName } from "@fluxfold/symbolic";
import { injectable } from "inversify";
import { type Case, type CaseOptions, loadCase } from "./case/case.js";
// biome-ignore lint/style/useImportType: the container reads the constructor's parameter types at run time
import { type ExecutionOptions, Executor } from "./execution.js";
import { type Bindings, namesOf } from "./fields.js";
import type { ChartSource, GridContext, GridOptions } from "./grid-options.js";
import { arraysOf, checkMemory } from "./memory.js";
// biome-ignore lint/style/useImportType: the same
import { Registry } from "./registry.js";
import { warningsAbout, withMissedPole, withPoleOfFold } from "./set-up-warnings.js";

/** A problem, where it runs, and what watches it. */
export interface RunOptions extends Problem, ExecutionOptions {
  /** What is called during the run. */
  readonly observers?: readonly Observer[];
}

export interface EvaluationOptions extends ExecutionOptions {
  /** The value of `t`. */
  readonly time?: number;
  readonly scheme?: SchemeOptions;
}

/** These work when they are taken off their runtime. */
const METHODS = [
  "createChart",
  "createGrid",
  "createModel",
  "createSimulation",
  "derive",
  "evaluate",
  "linearOperator",
  "loadCase",
  "simulate",
] as const;

/** Fluxfold with one set of plugins. The library's plain functions belong to the one with only the built-in plugins. */
@injectable()
export class Runtime {
  constructor(
    /** @internal */
    readonly registry: Registry,
    private readonly executor: Executor,
  ) {
    for (const name of METHODS) Object.assign(this, { [name]: this[name].bind(this) });
  }

  /** @internal */
  chartOf(
    source: ChartSource,
    parameters: GridOptions["parameters"],
    dimension?: number,
    constants?: GridContext["constants"],
  ): Chart {
    const path = ["grid", "chart"];
    const context = { parameters, dimension, constants, path, parametersPath: ["grid", "parameters"] };
    return within(path, () => {
      if (typeof source === "string") return readChart(this.registry.find(CHARTS, source), context);
      if (typeof source !== "object" || source === null)
        throw new FluxfoldError("a chart is a name, or coordinates with an embedding or a metric");
      if (source instanceof Chart) return source;
      if ("nodes" in source) return nodeChart(source.nodes ?? []);
      // An inline chart's parameters need no defaults.
      const formulas = "name" in source ? source : { ...source, parameters: { ...parameters, ...source.parameters } };
      refuseUnknownKeys(formulas, ["name", "point", ...CHARTS.keys], path);
      return readChart(
        CHARTS.define({ ...asFormulas(formulas), name: "name" in source ? String(source.name) : "inline" }),
        context,
      );
    });
  }

  /** A coordinate system by itself, for its geometry. */
  createChart(source: ChartSource, parameters?: GridOptions["parameters"]): Chart {
    return this.chartOf(source, parameters);
  }

  /** Divides a chart into cells. */
  createGrid(options: GridOptions): Grid {
    return this.gridOf(options, {});
  }

  /** @internal */
  gridOf(options: GridOptions, context: GridContext): Grid {
    refuseUnknownKeys(
      options,
      ["chart", "parameters", "axes", "cells", "sides", "joins", "without", "order", "refine", "time"],
      ["grid"],
    );
    const chart = this.chartOf(
      options.chart,
      options.parameters,
      options.axes && Object.keys(options.axes).length,
      context.constants,
    );
    try {
      const allocate = (length: number): Float64Array => this.executor.allocate(length);
      const mesh: Partial<Mesh> =
        typeof options.chart === "object" && "nodes" in options.chart ? (options.chart as Mesh) : {};
      const joins = mesh.joins?.length ? [...(options.joins ?? []), ...mesh.joins] : options.joins;
      return new Grid(chart, {
        ...options,
        ...context,
        meshSides: mesh.sides,
        joins,
        allocate,
        catalog: this.registry,
      });
    } catch (error) {
      throw withPoleOfFold(error, chart);
    }
  }

  private evaluation(term: Term, options: EvaluationOptions, grid = term.grid): Evaluation {
    if (!grid) throw new FluxfoldError(`${term.label} is a plain number, with no grid to be evaluated on`);
    const { machine } = this.executor.prepare(grid, { backend: options.backend, threads: options.threads ?? 1 });
    return { ...options, grid, machine, catalog: this.registry };
  }

  /** Applies a term's operators at once, and returns the result as a new field. */
  evaluate<R extends Rank>(term: Term<R>, options: EvaluationOptions & FieldOptions = {}): Field<R> {
    refuseUnknownKeys(options, ["time", "scheme", "backend", "threads", "name", "boundary", "exact"]);
    const evaluation = this.evaluation(term, options);
    const { name, boundaries } = this.derive(term, {
      name: options.name ?? "result",
      boundary: options.boundary,
      exact: options.exact,
    });
    try {
      return evaluateOn(evaluation, term, name, boundaries);
    } finally {
      evaluation.machine.dispose();
    }
  }

  /** Names an expression of fields, so that it is reported, and can have boundary conditions of its own. */
  derive<R extends Rank>(
    value: Term<R>,
    options: FieldOptions & { readonly name: string; readonly names?: Bindings },
  ): Derived<R> {
    refuseUnknownKeys(options, ["name", "boundary", "exact", "names"]);
    const { name } = options;
    const { grid, rank } = value;
    const names = namesOf(options.names);
    if (!grid || !isName(name))
      throw new FluxfoldError("a derived value needs a grid, and a name of letters, digits and underscores");
    const exact =
      options.exact === undefined ? undefined : readValue(options.exact, { grid, names, rank, path: [name, "exact"] });
    return derived(value, name, { own: options.boundary, path: [name, "boundary"], names, exact });
  }

  /** The sparse matrix and the offset of a term that is linear in a field. */
  linearOperator(term: Term, field: Field, options: EvaluationOptions = {}): LinearOperator {
    return linearOperatorOn(this.evaluation(term, { ...options, threads: 1 }), term, field);
  }

  /** @internal The same as a function of the field's values. */
  operatorOf(term: Term, field: Field): ReturnType<typeof operatorOn> {
    return operatorOn(this.evaluation(term, { threads: 1 }), term, field);
  }

  /** @internal The rate of a field as a function of its values and the time. */
  rateOf(term: Term, field: Field, scheme?: SchemeOptions): ReturnType<typeof rateFunctionOn> {
    return rateFunctionOn(this.evaluation(term, { scheme }, field.grid), term, field);
  }

  /** Sets up a conservation law. `fields` hold the initial values and the conditions of its variables, by name. */
  createModel(model: string | Model, fields: Readonly<Record<string, Field>>, options: LawOptions = {}): Law {
    return this.lawOf(model, fields, options, new Map());
  }

  /** @internal */
  lawOf(model: string | Model, fields: Readonly<Record<string, Field>>, options: LawOptions, names: Names): Law {
    const evaluator = new Evaluator((term) => this.evaluation(term, {}));
    try {
      return createLaw(this.registry.find(MODELS, model, ["model", "name"]), options, fields, names, evaluator);
    } finally {
      evaluator.dispose();
    }
  }

  /** Sets a problem up and compiles it, without stepping. */
  createSimulation(options: Problem & ExecutionOptions): Simulation {
    return this.simulationOf(options, performance.now());
  }

  /** @internal */
  simulationOf(
    options: Problem & ExecutionOptions,
    started: number,
    source?: Pick<Execution, "locate" | "notes">,
  ): Simulation {
    refuseUnknownKeys(options, [
      "grid",
      "equations",
      "model",
      "report",
      "parameters",
      "scheme",
      "time",
      "solver",
      "modes",
      "backend",
      "threads",
    ]);
    const grid = gridOf(options);
    const { stepper } = options.time ?? {};
    checkMemory(
      grid,
      arraysOf(options, grid, stepper ? this.registry.find(STEPPERS, stepper, ["time", "stepper"]) : undefined),
    );
    const execution = this.executor.prepare(grid, options, started);
    try {
      return new Simulation(options, this.registry, {
        ...execution,
        ...source,
        warnings: warningsAbout(options, grid),
      });
    } catch (error) {
      execution.machine.dispose();
      throw withMissedPole(error, grid);
    }
  }

  /** Sets a problem up, and runs it to its end. */
  simulate({ observers, ...options }: RunOptions): Simulation {
    return this.createSimulation(options).run(observers);
  }

  /** Reads the text of a case file. */
  loadCase(content: string | Uint8Array, options: CaseOptions = {}): Promise<Case> {
    return loadCase(this, content, options);
  }
}
