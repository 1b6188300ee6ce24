import type { Expr } from "@fluxfold/symbolic";
import { transpose } from "./chart-forms.js";
import type { ChartGeometry } from "./chart-geometry.js";
import { type Box, type Integrand, type Quadrature, quadrature, type Samples } from "./gauss.js";
import { isOnePiece, piecesOf } from "./mesh-pieces.js";
import { transformComponents } from "./numeric.js";
import { propagatorOf } from "./propagator.js";
import * as tensors from "./tensor.js";

/** On a mesh, a rule is applied to each piece of a box. */
function ruleOn(
  { dimension, parts }: ChartGeometry,
  integrand: Integrand,
  count: number,
  samples: Samples,
): Quadrature {
  if (!parts.cells) return quadrature(integrand, count, dimension, samples);
  let whole: Box | undefined;
  const boxes = samples.boxes.map((box) => piecesOf(box, dimension)[0]);
  const rule = quadrature((point, piece) => integrand(point, whole ?? piece), count, dimension, { ...samples, boxes });
  const total = new Float64Array(count);
  return {
    orders: rule.orders,
    over(box) {
      whole = box;
      if (isOnePiece(box, dimension)) return rule.over(box);
      total.fill(0);
      for (const piece of piecesOf(box, dimension))
        for (const [c, part] of rule.over(piece).entries()) total[c] += part;
      return total;
    },
  };
}

/** A rule that integrates formulas to round-off over boxes like the samples. */
export function integrate(chart: ChartGeometry, formulas: readonly Expr[], samples: Samples): Quadrature {
  return ruleOn(chart, chart.compile(formulas), formulas.length, samples);
}

/** The same for a tensor, which is first carried in parallel to the middle of the box. */
export function integrateTransported(
  chart: ChartGeometry,
  tensor: tensors.Tensor,
  samples: Samples,
): (box: Box) => ArrayLike<number> {
  const { rank } = tensor;
  const n = chart.dimension;
  if (chart.isEuclidean) {
    // Cartesian components need no carrying, so one rotation serves the whole box.
    const toFrame = chart.toFrame("cartesian");
    const rule = integrate(chart, tensors.transform(tensor, transpose(toFrame)).components, samples);
    const rotation = chart.compile(toFrame.flat());
    return (box) => transformComponents(rule.over(box), rank, rotation(box.point), n);
  }
  const values = chart.compile(tensor.components);
  const carry = propagatorOf(chart);
  const carried = (point: Float64Array, box: Box): number[] =>
    transformComponents(values(point), rank, carry(point, box.point), n);
  return ruleOn(chart, carried, tensor.components.length, samples).over;
}

/** Integrates over a box of any size, in as many pieces as it takes. */
function measure(chart: ChartGeometry, density: Expr, whole: Box): number {
  const integrand = chart.compile([density]);
  const piece = (box: Box, depth: number): number => {
    const rule = quadrature(integrand, 1, chart.dimension, { boxes: [box] });
    const axis = rule.orders.indexOf(Math.max(...rule.orders));
    if (rule.orders[axis] < 8 || depth === 0) return rule.over(box)[0];
    const widths = Array.from(box.widths, (width, a) => (a === axis ? width / 2 : width));
    const halves = [-0.5, 0.5].map((side) => Array.from(box.point, (q, a) => (a === axis ? q + side * widths[a] : q)));
    return halves.reduce((total, point) => total + piece({ point, widths }, depth - 1), 0);
  };
  const boxes = chart.parts.cells ? piecesOf(whole, chart.dimension) : [whole];
  return boxes.reduce((total, box) => total + piece(box, 8), 0);
}

const isEmpty = (chart: ChartGeometry, box: Box, except = -1): boolean =>
  chart.coordinates.some((_, axis) => axis !== except && box.widths[axis] === 0);

export function volume(chart: ChartGeometry, box: Box): number {
  return isEmpty(chart, box) ? 0 : measure(chart, chart.forms.volumeElement, box);
}

export function faceArea(chart: ChartGeometry, axis: number, box: Box): number {
  return isEmpty(chart, box, axis) ? 0 : measure(chart, chart.forms.areaElement(axis), box);
}
