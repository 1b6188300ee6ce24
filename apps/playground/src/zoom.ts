import { type Range, span } from "@fluxfold/pictures";

const WIDEST = 4;
const NARROWEST = 1e-7;

/** Whether a range that is magnified by a factor stays within sensible bounds of the whole. */
export function canZoom(factor: number, range: Range, whole: Range): boolean {
  const share = span(range) / (factor * span(whole));
  return factor > 1 ? share > NARROWEST : factor === 1 || share < WIDEST;
}

/** The range that fills a plot of some length, once each place p along it has gone to `factor` p + `shift`. */
export function movedRange(range: Range, length: number, factor: number, shift: number): Range {
  const valueAt = (place: number): number => range[0] + (span(range) * (place - shift)) / (factor * length);
  return [valueAt(0), valueAt(length)];
}
