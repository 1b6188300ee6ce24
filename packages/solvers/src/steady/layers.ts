import { type Diagnostic, short, warning } from "@fluxfold/errors";
import { outflowLayers } from "@fluxfold/operators";
import type { Jacobian } from "../linear/jacobian.js";

/** The fraction of a field's range by which a layer may draw the cell beside it. */
const HARMLESS = 0.01;

/** Warns where a steady solution has a layer at an outflow that is thinner than a cell. */
export function layerWarnings({ discretisation, unknowns, values, time }: Jacobian): Diagnostic[] {
  const { lowering, runner } = discretisation;
  return unknowns.flatMap(({ field, form }, f) =>
    outflowLayers(lowering, { field, value: form }).flatMap(({ side, error }) => {
      const maxima = lowering.geometry.rowStore(1);
      const kernel = lowering.geometry.kernel(side, [], [{ target: maxima.at(), value: error, reduce: "max" }]);
      discretisation.run(lowering.plan([kernel]), time);
      const [drawn] = runner.maxima(maxima);
      const [least, most] = runner.inspect(values[f], 0).range();
      if (!(drawn > HARMLESS * (most - least) && drawn > 1e-6 * Math.max(-least, most))) return [];
      const cause = `the cells do not resolve the layer of ${field.name} at ${side.name}, where it flows out against a given value at a cell Peclet number above 2`;
      const effect = `the values beside it are off by about ${short(drawn, 2)}`;
      return [
        warning(
          "thin-layer",
          `${cause}, so ${effect}; stretch the grid towards that side, or use the condition outflow`,
        ),
      ];
    }),
  );
}
