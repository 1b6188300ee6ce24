// What a check returns.

/** The grid and the values on which a law failed. */
export interface Witness {
  /** The grid, as a call of `createGrid`. A chart that is not named is written as `chart`. */
  readonly grid: string;
  /** The cell counts of that grid. */
  readonly shape: readonly number[];
  /** The value of `t`. */
  readonly time?: number;
  /** What went in and what came out, by name, each with an array for each frame component. A large grid has none. */
  readonly values: Readonly<Record<string, readonly (readonly number[])[]>>;
  /** The number of the cell in which the fault shows most. */
  readonly cell?: number;
  /** The coordinates of that cell, and what happens there. */
  readonly place?: string;
}

/** The outcome of one law. */
export interface LawResult {
  /** The law, as a sentence. */
  readonly law: string;
  /** Whether it held. One that does not apply, or that no sample could test, is skipped. */
  readonly status: "passed" | "failed" | "skipped";
  /** The largest defect found; for a failure, that of the counterexample. */
  readonly defect?: number;
  /** The largest defect that would pass. */
  readonly tolerance: number;
  /** The smallest sample found that breaks the law. */
  readonly counterexample?: string;
  /** Why it was skipped, or the error that a sample met. */
  readonly reason?: string;
  /** What else was seen, such as values that could not be tested. */
  readonly note?: string;
  /** The orders of convergence that were seen, by field or by region. */
  readonly orders?: Readonly<Record<string, number>>;
  /** For a failure, its grid, values and cell. */
  readonly witness?: Witness;
  /** The `path` that leads from the seed straight to the counterexample. */
  readonly path?: string;
  /** Code that runs the counterexample again. */
  readonly replay?: string;
}

/** The outcome of a check. */
export interface Conformance {
  /** What was checked, in words. */
  readonly subject: string;
  /** Whether some law held and none failed. A check that tested nothing does not pass. */
  readonly passed: boolean;
  /** The seed that replays the check. */
  readonly seed: number;
  /** The outcome of each law. */
  readonly results: readonly LawResult[];
}

export function conformanceOf(subject: string, seed: number, results: readonly LawResult[]): Conformance {
  const statuses = results.map(({ status }) => status);
  return { subject, passed: statuses.includes("passed") && !statuses.includes("failed"), seed, results };
}
