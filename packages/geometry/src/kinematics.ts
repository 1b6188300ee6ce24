// How a chart moves, as exact formulas in the components of its frame.

import { differentiate, dot, type Expr, mul, neg, sub, ZERO } from "@fluxfold/symbolic";
import { type Chart, TIME } from "./chart.js";
import { type ChartForms, type Matrix, product, transpose } from "./chart-forms.js";
import * as tensors from "./tensor.js";

export interface Kinematics {
  /** The velocity of the chart's points, without any part normal to a surface. It is zero for a metric. */
  readonly velocity: tensors.Tensor;
  /** The gradient of their whole velocity: how the cells are strained and turned. For a metric it is half of dg/dt. */
  readonly gradient: tensors.Tensor;
  /** The rate at which space itself is strained. It is zero in flat space, and on a surface the normal speed times the curvature. */
  readonly strain: tensors.Tensor;
  /** e_i . de_j/dt: how the frame turns against one that is carried in parallel along a point's path. */
  readonly spin: Matrix;
}

const rateOf = (matrix: Matrix): Matrix => matrix.map((row) => row.map((entry) => differentiate(entry, TIME)));

const asTensor = (matrix: Matrix): tensors.Tensor => ({ rank: 2, components: matrix.flat() });

/** A bilinear form with lower coordinate indices, in the frame. */
const inFrame = ({ duals }: ChartForms, form: Matrix): Matrix => product(product(transpose(duals), form), duals);

/** With U the frame components of the tangents, the spin is U d(U^-1)/dt + gradient. That first part is upper triangular. */
function spinOf(gradient: Matrix): Matrix {
  return gradient.map((row, i) => row.map((entry, j) => (i === j ? ZERO : i > j ? entry : neg(gradient[j][i]))));
}

function ofMetric(forms: ChartForms): Kinematics {
  const gradient = inFrame(forms, rateOf(forms.metric)).map((row) => row.map((entry) => mul(0.5, entry)));
  const strain = asTensor(gradient);
  return { velocity: tensors.zero(1, gradient.length), gradient: strain, strain, spin: spinOf(gradient) };
}

function ofEmbedding({ forms, isEuclidean, dimension }: Chart, embedding: readonly Expr[]): Kinematics {
  const { jacobian = [], frame = [], duals, coordinates } = forms;
  const whole = embedding.map((x) => differentiate(x, TIME));
  const velocity = transpose(frame).map((unit) => dot(unit, whole));
  const gradient = product(product(transpose(frame), rateOf(jacobian)), duals);
  // The normal part w of the velocity strains a surface by e_i . grad_j w = -w . d^2x/dq_a dq_b.
  const normal = whole.map((entry, i) => sub(entry, dot(frame[i], velocity)));
  const bending = (a: number, q: Expr): Expr[] => jacobian.map((row) => differentiate(row[a], q));
  const form = (): Matrix => coordinates.map((_, a) => coordinates.map((q) => neg(dot(normal, bending(a, q)))));
  return {
    velocity: tensors.vector(velocity),
    gradient: asTensor(gradient),
    strain: isEuclidean ? tensors.zero(2, dimension) : asTensor(inFrame(forms, form())),
    spin: spinOf(gradient),
  };
}

export function kinematicsOf(chart: Chart): Kinematics {
  return chart.embedding ? ofEmbedding(chart, chart.embedding) : ofMetric(chart.forms);
}
