import { type Diagnostic, warning } from "@fluxfold/errors";
import { CellData } from "@fluxfold/mesh";
import type { Jacobian } from "../linear/jacobian.js";
import { findZigzag } from "../monitors/zigzag.js";

/** A centred flux that outweighs the diffusion over a cell couples it to its two neighbours with opposite signs. */
export function ringingWarnings(jacobian: Jacobian): Diagnostic[] {
  const { grid, runner } = jacobian.discretisation;
  const warnings: Diagnostic[] = [];
  const { space, unknowns, values } = jacobian;
  for (const [f, { field, isAuxiliary }] of unknowns.entries()) {
    const zigzag = !isAuxiliary && findZigzag(runner.read(values[f], field.rank), 2, 1e-3);
    if (!zigzag) continue;
    const { panel, index } = grid.addressOf(zigzag.cell);
    const couplings = [-1, 1].map((step) => {
      const unit = new CellData(grid, field.rank);
      const neighbour =
        grid.cellAt({ panel, index: index.with(zigzag.axis, index[zigzag.axis] + step) }) - unit.firstCell;
      if (neighbour in unit.components[0]) unit.components[0][neighbour] = 1;
      space.clear(space.spare(0));
      runner.write(space.spare(0)[f], unit.components);
      jacobian.product(space.spare(0), space.spare(1));
      const own = Float64Array.of(
        runner.read(space.spare(1)[f], field.rank).components[0][zigzag.cell - unit.firstCell] ?? 0,
      );
      grid.communicator.reduce("sum", own);
      return own[0];
    });
    if (!(couplings[0] * couplings[1] < 0)) continue;
    const place = grid.chart.describePoint(grid.centre(zigzag.cell));
    const cause = `${field.name} oscillates from cell to cell near ${place}: a centred flux rings where the cell Peclet number is above 2`;
    warnings.push(
      warning("cell-peclet", `${cause}; use more cells there, or transport with the reconstruction upwind`),
    );
  }
  return warnings;
}
