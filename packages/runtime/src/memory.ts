// The memory that a run needs at the least, so that one which cannot fit is refused before any work.
import { FluxfoldError, LIMITS, short } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { Problem, Stepper } from "@fluxfold/solvers";

/** The arrays over the cells that one component of a field takes, as the simplest run of each kind allocates them. */
export const ARRAYS = {
  /** The state, a stage and the result of an explicit step. */
  stepped: 3,
  /** The values, with the residual, weights, directions and corrections of Newton's method and a Krylov method. */
  solved: 11,
  /** What a solve adds where its cells are coupled: more Krylov vectors, and the probes of the matrix. */
  coupled: 3,
  /** What multigrid adds to that: the stencils, residuals and corrections of all its levels. */
  multigrid: 6,
  /** What an implicit stage adds: its start, its rates, and their defect and corrections. */
  implicit: 5,
} as const;

/** Refuses so many arrays over the cells, and one more for the geometry, if they would not fit in one process. */
export function checkMemory(grid: Grid, arrays: number): void {
  const bytes = 8 * grid.storage.layout().length * (arrays + 1);
  if (bytes <= LIMITS.memoryBytes) return;
  const need = `the fields and their solves need at least ${short(bytes / 2 ** 30, 3)} GiB`;
  const reason = `${short(grid.cells)} cells are too many: ${need}, and one process holds 4; use fewer cells, or MPI`;
  throw new FluxfoldError(reason, { path: ["grid"] });
}

/** The arrays of a problem's equations. A tensor that is kept symmetric or traceless stores at least half its components. */
export function arraysOf({ equations = [], solver }: Problem, grid: Grid, stepper?: Stepper): number {
  const usesMultigrid = grid.resolved.length > 1 && solver?.method === undefined;
  const coupled = ARRAYS.solved + ARRAYS.coupled + (usesMultigrid ? ARRAYS.multigrid : 0);
  const counts = equations.map(({ kind, field, term, keep }) => {
    const components = field.components.length / (keep?.structure ? 2 : 1);
    const solve = term.derivatives > 0 ? coupled : ARRAYS.solved;
    if (kind === "solve") return components * solve;
    const isImplicit = stepper?.implicit === "all" || (stepper?.implicit === "linear" && term.derivatives > 1);
    return components * (isImplicit ? solve + ARRAYS.implicit : ARRAYS.stepped);
  });
  // The counts hold the geometry's array already.
  return counts.reduce((a, b) => a + b, -1);
}
