// The choices that a panel's options leave open are made here, from a survey of its values.
import { ticks } from "d3-array";
import { DIVERGING } from "./colours.js";
import type { Panel } from "./panels.js";
import { hasBothSigns, type Scale, scaleOf } from "./scale.js";
import { type Extent, type Survey, ZERO } from "./survey.js";

/** All that frames must share to be compared. It is plain data. */
export interface Look {
  readonly scale: Scale;
  readonly colours: string;
  /** Cells at or below this value are grey. */
  readonly blank?: number;
  /** Whether values lie beyond the lower and the upper end of the scale. */
  readonly exceeds: readonly [boolean, boolean];
  readonly levels: readonly number[];
  readonly glyphs: NonNullable<Panel["glyphs"]>;
  readonly hasStreamlines: boolean;
  /** The scale of the marked quantity. */
  readonly markScale: Scale;
}

const USUAL_CONTOURS = 12;

/** Whether many cells are zero and few nearly so, as at a shore and unlike in the tail of a bell. */
function hasDryLand({ least, most, zeros, traces, others }: Extent): boolean {
  return least >= -ZERO * most && zeros > 0.02 * others && traces < 0.1 * Math.min(zeros, others);
}

function blankOf({ blank, quantity }: Panel, extent: Extent, scale: Scale): number | undefined {
  if (typeof blank === "number") return blank;
  if (scale.isLog) return extent.least <= 0 ? 0 : undefined;
  return blank !== false && quantity.rank === 0 && hasDryLand(extent) ? ZERO * scale.range[1] : undefined;
}

function levelsOf({ contours }: Panel, { range: [low, high], isLog }: Scale): readonly number[] {
  if (typeof contours === "object") return contours.toSorted((a, b) => a - b);
  if (!contours) return [];
  const count = contours === true ? USUAL_CONTOURS : contours;
  const levels = isLog
    ? ticks(Math.log10(low), Math.log10(high), count).map((power) => 10 ** power)
    : ticks(low, high, count);
  // Where a field has died away, the level zero would trace its round-off.
  return levels.filter((level) => level > low && level < high && level !== 0);
}

function glyphsOf({ glyphs, streamlines, marked: { rank } }: Panel, { isPositive }: Survey): Look["glyphs"] {
  if (rank === 0 || glyphs === "none") return "none";
  if (rank === 1) return streamlines && glyphs !== "arrows" ? "none" : "arrows";
  if (glyphs === "ellipses" || glyphs === "directors") return glyphs;
  return isPositive ? "ellipses" : "directors";
}

function colourScaleOf(panel: Panel, extent: Extent): Pick<Look, "scale" | "colours"> {
  const scale = scaleOf(extent, panel);
  const [low, high] = scale.range;
  const isSigned = panel.range ? low < 0 && high > 0 : !scale.isLog && hasBothSigns([extent.least, extent.most]);
  const colours = panel.colours ?? (isSigned ? "blue-red" : "viridis");
  if (!isSigned || !DIVERGING.includes(colours)) return { scale, colours };
  const size = Math.max(-low, high);
  return { scale: { range: panel.range ?? [-size, size], isCentred: true }, colours };
}

export function lookOf(panel: Panel, survey: Survey): Look {
  const { values, marks } = survey;
  const { scale, colours } = colourScaleOf(panel, values);
  const blank = blankOf(panel, values, scale);
  const [low, high] = scale.range;
  const isOwn = panel.marked.name === panel.quantity.name;
  const markScale = isOwn ? scale : scaleOf(marks, {});
  const least = scale.isLog ? values.leastPositive : values.least;
  const slack = scale.isLog ? 0 : 1e-3 * (high - low);
  return {
    scale,
    colours,
    blank,
    exceeds: [least < low - slack && !(blank !== undefined && blank >= low), values.most > high + slack],
    levels: levelsOf(panel, markScale),
    glyphs: glyphsOf(panel, survey),
    hasStreamlines: panel.streamlines === true && panel.marked.rank === 1,
    markScale,
  };
}
