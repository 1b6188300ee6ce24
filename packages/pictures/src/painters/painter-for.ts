import { isSurface, type Plan } from "../plan.js";
import type { Scenery } from "../scenery/scenery.js";
import type { Surface } from "../scenery/surface.js";
import { LinePainter } from "./line-painter.js";
import type { Format } from "./painter.js";
import { SurfacePainter } from "./surface-painter.js";

export function painterFor({ ground, scenery, panels, options }: Plan, format: Format): SurfacePainter | LinePainter {
  const isOfSurface = (_: Plan["scenery"]): _ is Scenery<Surface> => isSurface(ground);
  if (isOfSurface(scenery)) return new SurfacePainter(scenery, panels, options, format);
  return new LinePainter(scenery, panels, options, format);
}
