import { type Label, symbol } from "../svg/text.js";
import { numeral } from "../svg/ticks.js";
import type { Look } from "../values/look.js";
import type { Panel, Quantity } from "../values/panels.js";

/** The name of what colours show: a scalar, or a magnitude. */
export const sizeLabel = ({ name, rank }: Quantity): Label => (rank === 0 ? symbol(name) : ["|", ...symbol(name), "|"]);

/** Says what the marks show, where the colour bar does not. */
function overlayLabel({ marked, contours }: Panel, { levels, glyphs, hasStreamlines, markScale }: Look): Label {
  const name = symbol(marked.name);
  if (hasStreamlines) return ["; streamlines of ", ...name];
  if (glyphs === "arrows") return ["; arrows of ", ...name, ` up to ${numeral(markScale.range[1], 3)}`];
  if (glyphs !== "none") return [`; ${glyphs} of `, ...name];
  if (levels.length === 0) return [];
  const isEven = typeof contours !== "object" && levels.length > 2;
  const step = Math.min(levels[1] - levels[0], levels[2] - levels[1]);
  return ["; contours of ", ...sizeLabel(marked), isEven ? ` every ${numeral(step, 3)}` : ""];
}

export function headingOf(panel: Panel, look: Look, cut?: { name: string; value: number }): Label {
  if (panel.label !== undefined) return [panel.label];
  const place = cut ? [" at ", ...symbol(cut.name), ` = ${numeral(cut.value, 3)}`] : [];
  const isOwn = panel.marked.name === panel.quantity.name;
  return [...sizeLabel(panel.quantity), ...place, ...(isOwn ? [] : overlayLabel(panel, look))];
}
