import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { algebraicMultigrid } from "./assembled/algebraic-multigrid.js";
import { BandedSolver } from "./assembled/banded.js";
import { coupledMultigrid } from "./assembled/coupled-multigrid.js";
import { multifrontal } from "./assembled/multifrontal.js";
import { defineLinearSolver } from "./method.js";

/** The largest factorisation that is tried: its operations, and its entries. */
const DIRECT_WORK = 3e10;
const DIRECT_SIZE = 2e8;

/** It works on the kernels, and is never given a matrix. */
export const multigridSolver = defineLinearSolver({ name: "multigrid", prepare: () => undefined });

export const algebraicSolver = defineLinearSolver({
  name: "algebraic-multigrid",
  prepare: (matrix, { cells, multipliers }) =>
    multipliers > 0 ? coupledMultigrid(matrix, cells, multipliers) : algebraicMultigrid(matrix, cells),
});

export const bandedSolver = defineLinearSolver({
  name: "banded",
  prepare(matrix) {
    const banded = new BandedSolver(matrix);
    const fits =
      matrix.rows * banded.bandwidth ** 2 <= DIRECT_WORK && 3 * matrix.rows * banded.bandwidth <= DIRECT_SIZE;
    return fits && banded.factorise() ? (right, out) => banded.solve(right, out) : undefined;
  },
});

export const directSolver = defineLinearSolver({
  name: "direct",
  prepare: (matrix, { indices }) => multifrontal(matrix, indices(), DIRECT_WORK, DIRECT_SIZE),
});

export const linearSolvers: Plugin = definePlugin({
  name: "fluxfold/linear-solvers",
  provides: [multigridSolver, algebraicSolver, directSolver, bandedSolver],
});
