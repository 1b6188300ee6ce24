// A parameter is a variable of the formulas, so that it gets the very stencils and exact derivatives that its number would.

import { FluxfoldError } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import {
  canonicalName,
  constant,
  dependence,
  type Expr,
  isName,
  leavesOf,
  substitute,
  variableWith,
} from "@fluxfold/symbolic";
import { partsOf, replaced } from "./structure.js";
import { formulaOf, known, Term, tensorOf } from "./term.js";

const parameters = new WeakMap<Expr, Parameter>();

/** A number that can be changed between the steps of a run, with no new compile. */
export class Parameter extends Term<0> {
  /** @internal The formula that needs it as a fixed number, if there is one. It cannot be changed then. */
  fixedBy?: string;

  constructor(
    grid: Grid,
    /** The name by which `Simulation.set` finds it. */
    readonly name: string,
    /** What a run starts with. */
    readonly value: number,
  ) {
    const symbol = variableWith(name, value);
    super(0, { kind: "known", tensor: tensors.of(symbol) }, [], name, grid);
    parameters.set(symbol, this);
  }
}

/** A named number for equations and conditions, which `Simulation.set` can change. */
export function parameter(grid: Grid, name: string, value: number): Parameter {
  if (!isName(name)) throw new FluxfoldError(`"${name}" cannot name a parameter; use letters, digits and underscores`);
  if (!Number.isFinite(value)) throw new FluxfoldError(`the parameter ${name} needs a finite number, not ${value}`);
  return new Parameter(grid, canonicalName(name), value);
}

/** The parameters that have been set. The others have their first values. */
export type ParameterValues = ReadonlyMap<Parameter, number>;

export const parameterOf = (leaf: Expr): Parameter | undefined => parameters.get(leaf);

export const hasParameter: (expr: Expr) => boolean = dependence((leaf) => parameters.has(leaf));

export function parametersIn(term: Term): Parameter[] {
  const formulas = partsOf(term).flatMap((part) => formulaOf(part)?.components ?? []);
  return leavesOf(formulas).flatMap((leaf) => parameterOf(leaf) ?? []);
}

/** A function that puts numbers in place of the parameters of an expression. */
export function withValues(values?: ParameterValues): (expr: Expr) => Expr {
  return substitute((leaf) => {
    const own = parameterOf(leaf);
    return own && constant(values?.get(own) ?? own.value);
  });
}

/** A term with numbers in place of its parameters. */
export function withParameters(term: Term, values?: ParameterValues): Term {
  const formulas = partsOf(term).filter((part) => formulaOf(part)?.components.some(hasParameter));
  const valued = (formula: Term): Term => {
    const { label, grid, warnings, demands, path } = formula;
    const now = demands.map((demand) => ({
      ...demand,
      excess: withParameters(demand.excess, values),
      allowance: demand.allowance && withParameters(demand.allowance, values),
    }));
    return known(tensors.map(tensorOf(formula), withValues(values)), label, grid, warnings, now).with({ path });
  };
  return replaced(term, new Map(formulas.map((formula) => [formula, valued(formula)])));
}

/** The same, for a place that takes only fixed numbers. Those parameters can no longer be changed. */
export function fixed(term: Term, place: string): Term {
  for (const own of parametersIn(term)) own.fixedBy ??= place;
  return withParameters(term);
}
