import type { CellData } from "@fluxfold/mesh";

export interface FieldReport {
  /** Of the value for a scalar, and of the magnitude otherwise. */
  readonly min: number;
  readonly max: number;
  /** A scalar's integral over the grid. */
  readonly integral?: number;
  /** Norms of the difference from `exact`, over the same norms of `exact` unless those are zero. */
  readonly error?: { readonly l1: number; readonly l2: number; readonly linf: number };
}

/** The account of one conserved total. `inflow` and `source` are summed from what the steps really used. */
export interface LedgerEntry {
  readonly initial: number;
  readonly final: number;
  readonly inflow: number;
  readonly source: number;
  /** The integral of the magnitude, at the start or the end, whichever is larger. */
  readonly scale: number;
  /** |final - initial - inflow - source| / scale. */
  readonly residual: number;
}

export interface Report {
  readonly cells: number;
  readonly steps: number;
  /** Evaluations of the rates. */
  readonly stages: number;
  readonly time: number;
  readonly backend: string;
  /** Why that back end ran. */
  readonly backendReason: string;
  readonly threads: number;
  readonly ranks: number;
  readonly seconds: { readonly setup: number; readonly stepping: number };
  readonly fields: Readonly<Record<string, FieldReport>>;
  readonly ledger: Readonly<Record<string, LedgerEntry>>;
  /** Cell updates that took the first-order fall-back to stay positive. Only with a model that has one. */
  readonly fallbacks?: number;
  /** The linear solves, if there were any: how many, the most iterations of one, and the last method. */
  readonly solves?: { readonly count: number; readonly iterations: number; readonly method: string };
  readonly warnings: readonly string[];
}

export function errorNorms(data: CellData, exact: CellData): NonNullable<FieldReport["error"]> {
  const [difference, size] = [data.minus(exact).norms(), exact.norms()];
  return {
    l1: difference.l1 / (size.l1 || 1),
    l2: difference.l2 / (size.l2 || 1),
    linf: difference.linf / (size.linf || 1),
  };
}
