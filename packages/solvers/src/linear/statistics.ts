/** What the solves of a run have taken. */
export interface SolveStatistics {
  count: number;
  /** The most iterations of any one linear solve; 0 for a direct one. */
  iterations: number;
  method: string;
  /** The most steps of Newton's method that any one nonlinear solve has taken. */
  newton?: number;
}

export const DEFAULT_TOLERANCE = 1e-12;
