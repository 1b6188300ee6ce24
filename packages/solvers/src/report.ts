import type { Diagnostic } from "@fluxfold/errors";
import type { CellData } from "@fluxfold/mesh";

/** The figures of one field or derived value. */
export interface FieldReport {
  /** The least value of a scalar, or the least magnitude of any other field. */
  readonly min: number;
  /** The greatest value or magnitude. */
  readonly max: number;
  /** A scalar's integral over the grid. */
  readonly integral?: number;
  /** Norms of the difference from `exact`, over the same norms of `exact` unless those are zero. */
  readonly error?: { readonly l1: number; readonly l2: number; readonly linf: number };
}

/**
 * The account of one conserved total. `inflow` and `source` are summed from what the steps really used. In a run that only solves,
 * they are amounts in unit time, and the scale is the sum of their magnitudes.
 */
export interface LedgerEntry {
  /** The total at the start. */
  readonly initial: number;
  /** The total now. */
  readonly final: number;
  /** What has come in through the boundaries. */
  readonly inflow: number;
  /** The same for each side, by the name that it has been given, or else as in `r+`. */
  readonly sides?: Readonly<Record<string, number>>;
  /** What all terms but the fluxes have added. */
  readonly source: number;
  /** The integral of the magnitude, at the start or the end, whichever is larger. */
  readonly scale: number;
  /** |final - initial - inflow - source| / scale. */
  readonly residual: number;
}

/** A small disturbance changes as exp((growth + i frequency) t). */
export interface Eigenvalue {
  /** Its rate of growth, which is negative for a decay. */
  readonly growth: number;
  /** Its angular frequency. A complex pair is listed once, with a positive one. */
  readonly frequency: number;
}

/** The figures of a run, as `fluxfold run --json` prints them. */
export interface Report {
  /** The number of cells in the whole grid. */
  readonly cells: number;
  /** The steps that were taken. */
  readonly steps: number;
  /** Evaluations of the rates. */
  readonly stages: number;
  /** The time that was reached. */
  readonly time: number;
  /** The back end that ran the kernels. */
  readonly backend: string;
  /** Why that back end ran. */
  readonly backendReason: string;
  /** The number of threads in each process. */
  readonly threads: number;
  /** The number of MPI processes. */
  readonly ranks: number;
  /** The time on the clock for the set-up, which includes steady solves, and for the steps. */
  readonly seconds: { readonly setup: number; readonly stepping: number };
  /** The figures of each field and derived value, by name. */
  readonly fields: Readonly<Record<string, FieldReport>>;
  /** The account of each conserved total, by name. */
  readonly ledger: Readonly<Record<string, LedgerEntry>>;
  /** The eigenvalues that the problem's `modes` asks for, once the run has finished. */
  readonly modes?: readonly Eigenvalue[];
  /** Cell updates that took the first-order fall-back to stay positive. Only with a model that has one. */
  readonly fallbacks?: number;
  /** The linear solves, if there were any: how many, the most iterations of one, and the last method; and the most steps of Newton's method in one. */
  readonly solves?: {
    readonly count: number;
    readonly iterations: number;
    readonly method: string;
    readonly newton?: number;
  };
  /** What may be wrong with the run, such as a step that may be unstable. */
  readonly warnings: readonly string[];
  /** Advice on a run that is sound as it is, such as that merging its thin cells would make it faster. */
  readonly hints?: readonly string[];
  /** What was done to the data in the files of a case, such as interpolating them or filling their gaps. */
  readonly notes?: readonly string[];
  /** The warnings and the hints, each with its code. */
  readonly diagnostics: readonly Diagnostic[];
}

export function errorNorms(data: CellData, exact: CellData): NonNullable<FieldReport["error"]> {
  const difference = data.minus(exact).norms();
  const size = exact.norms();
  return {
    l1: difference.l1 / (size.l1 || 1),
    l2: difference.l2 / (size.l2 || 1),
    linf: difference.linf / (size.linf || 1),
  };
}
