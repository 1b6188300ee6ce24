// From a vector to the faces: its circulations from each cell's centre to the middles of its faces. Those of a gradient add up
// to the plain difference of its potential, so a pressure can cancel them exactly.

import { within } from "@fluxfold/errors";
import { addendsOf, type FaceVector, isUniform, separated, velocityParts } from "@fluxfold/forms";
import { gaussRule, type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid, Site, TableRecipe } from "@fluxfold/mesh";
import { dependence, dot, type Expr, mul, type NumericFunction, ONE, sum, ZERO } from "@fluxfold/symbolic";
import { faceValue } from "../discrete/differences.js";
import { orderOf } from "../discrete/order.js";
import { withSharedFaces } from "../discrete/seams.js";
import { inArray } from "../discrete/stored.js";
import { withNeighbours } from "../keep/neighbours.js";
import type { Lowering } from "../lowering/lowering.js";

const GAUSS_POINTS = 6;
const ENDS = [0, 1] as const;

/** On a chart that moves the paths move too, so the kernel integrates along them. */
function alongMovingHalves({ grid, sampler, geometry }: Lowering, formula: Tensor, axis: number): Expr[] {
  const { nodes, weights } = gaussRule(GAUSS_POINTS);
  const along = tensors.dot(formula, tensors.vector(grid.chart.forms.tangents[axis]));
  return ENDS.map((end) => {
    const values = Array.from(nodes, (share) => {
      const node = grid.axes.map((_, a) => (a === axis ? (end - 0.5) * (0.5 + share) : 0));
      return sampler.sample(along, {}, "a force", node).components[0];
    });
    return mul(mul(2 * end - 1, geometry.halfWidth(axis)), dot([...weights], values));
  });
}

/**
 * The integrals of a formula along each cell's lower and upper half, so that those round any loop add up as a potential's do. On a
 * chart at rest it must be steady.
 */
export function halfCellIntegrals(lowering: Lowering, formula: Tensor, axis: number): Expr[] {
  const { grid, tables, forms } = lowering;
  if (grid.motion)
    return alongMovingHalves(lowering, formula, axis).map((half) => inArray(lowering, tensors.of(half)).components[0]);
  const { chart } = grid;
  const tangent = tensors.vector(chart.forms.tangents[axis]);
  const parts = [tensors.dot(formula, tangent).components[0], mul(tensors.norm(formula), tensors.norm(tangent))];
  const { nodes, weights } = gaussRule(GAUSS_POINTS);
  const point = new Float64Array(chart.dimension + 2);
  const out = new Float64Array(3);
  const integralsOf =
    (values: NumericFunction) =>
    (site: Site): Float64Array => {
      const centre = site.point[axis];
      const { faces } = grid.axes[axis];
      out.fill(0);
      point.set(site.point);
      for (const end of ENDS) {
        const step = faces[site.index[axis] + end] - centre;
        // Gravity may be singular on an axis, where nothing crosses.
        const reach = site.faceCoordinate(axis, end) - centre;
        for (let n = 0; n < GAUSS_POINTS; n++) {
          point[axis] = centre + (0.5 + nodes[n]) * reach;
          const [along, size] = values(point);
          out[end] += weights[n] * step * along;
          out[2] += weights[n] * Math.abs(step) * size;
        }
      }
      return out;
    };
  const depends = chart.parts.variables.map(
    (variable, a) => a === axis || parts.some(dependence((leaf) => leaf === variable)),
  );
  const { label, path } = forms.reader.originOf(sum(formula.components)) ?? { label: "a force" };
  const recipeOf = (valued: readonly Expr[]): TableRecipe => ({
    label,
    location: {},
    depends,
    groups: [3],
    compute: integralsOf(chart.compile(valued)),
  });
  return within(path, () => tables.of(parts, recipeOf)).slice(0, 2);
}

/** A vector's circulation to each cell's lower or upper face along an axis. */
type Halves = (axis: number, end: number) => Expr;

/** A scalar as the mean of the two cells of a face, by which the trapezoidal rule takes it from centre to centre. */
function betweenCentres(lowering: Lowering, factor: Expr): Halves {
  const [own] = lowering.atCells(tensors.of(factor)).components;
  if (isUniform(factor)) return () => own;
  const values = withNeighbours(lowering, tensors.of(own));
  const { geometry } = lowering;
  return (axis, end) => geometry.move(faceValue(geometry, values, axis, 0), axis, end).components[0];
}

function ofGradient(lowering: Lowering, operand: Tensor): Halves {
  const { geometry } = lowering;
  const { values } = withSharedFaces(lowering.stored(operand), 1);
  return (axis, end) => tensors.sub(geometry.move(faceValue(geometry, values, axis), axis, end), values).components[0];
}

/** The midpoint rule, for a vector that is known only at the cells. This is the transpose of `fromFlows`. */
function ofCells(lowering: Lowering, vector: Tensor): Halves {
  const { geometry } = lowering;
  const value = lowering.atCells(vector);
  return (axis, end) => {
    return mul(
      mul(2 * end - 1, geometry.halfWidth(axis)),
      tensors.dot(value, geometry.tangent(axis, {})).components[0],
    );
  };
}

/** A formula is integrated along the path, unless its shape changes with time. */
function ofFormula(lowering: Lowering, formula: Tensor): Halves {
  const parts = lowering.grid.motion ? new Map([[ONE, formula]]) : separated(formula);
  if (!parts) return ofCells(lowering, formula);
  const alongAxis = (axis: number): Expr[] => {
    const products = [...parts].map(([ofTime, shape]) =>
      halfCellIntegrals(lowering, shape, axis).map((integral) =>
        mul(lowering.atCells(tensors.of(ofTime)).components[0], integral),
      ),
    );
    return ENDS.map((end) => sum(products.map((halves) => halves[end])));
  };
  const byAxis = new Map(lowering.grid.resolved.map((axis) => [axis, alongAxis(axis)]));
  return (axis, end) => (byAxis.get(axis) as Expr[])[end];
}

/** A face vector from its circulations along the axes that have cells. */
export function faceVectorOf({ axes }: Grid, halves: Halves): FaceVector {
  const [lower, upper] = ENDS.map((end) =>
    tensors.vector(axes.map(({ symmetric }, axis) => (symmetric ? ZERO : halves(axis, end)))),
  );
  return [lower, upper];
}

/** The circulations of a vector in canonical form. */
export function circulationOf(lowering: Lowering, vector: Tensor): FaceVector {
  const { addends: gradients, rest: others } = addendsOf(vector, (atom) => atom.kind === "gradient");
  const { formulas, supplied, rest } = velocityParts(others);
  const parts = [
    ...gradients.map(({ factor, atom }) => [betweenCentres(lowering, factor), ofGradient(lowering, atom.operand)]),
    ...formulas.map(({ factor, formula }) => [betweenCentres(lowering, factor), ofFormula(lowering, formula)]),
    [
      ofCells(
        lowering,
        tensors.sum([rest, ...supplied.map(({ factor, atom }) => tensors.scale(atom.symbols, factor))]),
      ),
    ],
  ];
  return faceVectorOf(lowering.grid, (axis, end) =>
    sum(parts.map((factors) => factors.map((halves) => halves(axis, end)).reduce(mul))),
  );
}

/** A vector without its components along the axes that have cells. No face sees what is left. */
export const alongSymmetries = ({ axes }: Grid, vector: Tensor): Tensor =>
  tensors.map(vector, (component, axis) => (axes[axis].symmetric ? component : ZERO));

/** Whether a grid can hold vectors on its faces: it is of order 2, and its symmetric axes are at right angles to the others. */
export function holdsFaceVectors(grid: Grid): boolean {
  const { axes, chart, resolved, probes } = grid;
  const { metric } = chart.forms;
  const isSquare = (s: number, a: number): boolean => {
    const entries = chart.compile([metric[a][s], metric[a][a], metric[s][s]]);
    return probes.every((point) => {
      const [across, first, second] = entries(point);
      return Math.abs(across) <= 16 * Number.EPSILON * Math.sqrt(first * second);
    });
  };
  return (
    orderOf(grid).energy === "half-cells" &&
    axes.every(({ symmetric }, s) => !symmetric || resolved.every((a) => isSquare(s, a)))
  );
}
