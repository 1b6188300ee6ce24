import type { Expr, NumericFunction } from "@fluxfold/symbolic";
import type { ChartForms, Matrix } from "./chart-forms.js";

/** What quadrature and parallel transport need of a chart. */
export interface ChartGeometry {
  readonly coordinates: readonly string[];
  readonly dimension: number;
  readonly isEuclidean: boolean;
  readonly forms: ChartForms;
  /** A mesh has `cells`, and is smooth only within each. */
  readonly parts: { readonly variables: readonly Expr[]; readonly cells?: readonly number[] };
  compile(formulas: readonly Expr[]): NumericFunction;
  toFrame(basis: "cartesian"): Matrix;
}
