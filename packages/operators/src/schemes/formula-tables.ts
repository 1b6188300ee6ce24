// Tables of steady formulas. Those that hold a parameter are filled again when it is set, so no kernel need be compiled anew.

import { type Parameter, parameterOf, withValues } from "@fluxfold/forms";
import type { Store } from "@fluxfold/kernels";
import { type Column, type Grid, type TableRecipe, tabulate, tabulateWhole } from "@fluxfold/mesh";
import { type Expr, leavesOf } from "@fluxfold/symbolic";
import { load, storeOf } from "../discrete/load.js";

/** A store, with its contents for the present parameters. */
interface Refill {
  readonly parameters: readonly Parameter[];
  contents(): (readonly [Store, Float64Array])[];
}

export class FormulaTables {
  /** The parameters that have been set. */
  readonly values = new Map<Parameter, number>();
  private readonly refills: Refill[] = [];

  constructor(private readonly grid: Grid) {}

  /** The parameters that the tables hold. */
  get parameters(): Parameter[] {
    return this.refills.flatMap(({ parameters }) => parameters);
  }

  /** The quantities of a recipe, as kernels read them. `recipeOf` gets the formulas with numbers for their parameters. */
  of(formulas: readonly Expr[], recipeOf: (formulas: readonly Expr[]) => TableRecipe): Expr[] {
    const parameters = leavesOf(formulas).flatMap((leaf) => parameterOf(leaf) ?? []);
    if (parameters.length === 0) return tabulate(this.grid, recipeOf(formulas)).map(load);
    const columns = (): Column[] => tabulateWhole(this.grid, recipeOf(this.valued(formulas)));
    const stores = columns().map((column) => storeOf(column, 1, column.values));
    this.refills.push({ parameters, contents: () => columns().map(({ values }, n) => [stores[n], values]) });
    return stores.map((store) => store.at());
  }

  /** Some formulas, with the present numbers in place of their parameters. */
  valued(formulas: readonly Expr[]): Expr[] {
    const withNumbers = withValues(this.values);
    return formulas.map((formula) => withNumbers(formula));
  }

  /** Sets a parameter, and returns the new contents of its tables. A value that a formula cannot take changes nothing. */
  set(own: Parameter, value: number): (readonly [Store, Float64Array])[] {
    const before = this.values.get(own) ?? own.value;
    this.values.set(own, value);
    try {
      return this.refills.filter(({ parameters }) => parameters.includes(own)).flatMap(({ contents }) => contents());
    } catch (error) {
      this.values.set(own, before);
      throw error;
    }
  }
}
