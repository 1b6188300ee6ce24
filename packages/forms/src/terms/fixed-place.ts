import { UnsupportedCombination } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";

/** Refuses something that is put into the cells once, by its position in space, on a chart whose cells do not stay there. */
export function needFixedCells({ chart }: Grid, what: string, cure: string): void {
  if (chart.moves)
    throw new UnsupportedCombination("moving-place", `${what} would not follow a chart that moves; ${cure}`);
}
