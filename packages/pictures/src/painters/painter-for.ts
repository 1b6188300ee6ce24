import { isSurface, type Plan } from "../plan.js";
import { LinePainter } from "./line-painter.js";
import type { Format } from "./painter.js";
import { SurfacePainter } from "./surface-painter.js";

export function painterFor(
  { ground, panels, options }: Omit<Plan, "sample">,
  format: Format,
): SurfacePainter | LinePainter {
  if (isSurface(ground)) return new SurfacePainter(ground, panels, options, format);
  return new LinePainter(ground, panels, options, format);
}
