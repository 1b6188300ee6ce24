// A smooth solution for a field, of about the size that the field has in its case.
import { type Field, known, type Term } from "@fluxfold/forms";
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { add, apply, type Expr, mul, sub } from "@fluxfold/symbolic";
import { sumOf } from "../values.js";
import type { Shapes } from "./shapes.js";

/** A solution is `level`, or that multiple of the metric, plus a shape of the size `amplitude`. */
export interface Size {
  readonly level: number;
  readonly amplitude: number;
  readonly isSymmetric: boolean;
}

/**
 * The solution stays in the middle half of a scalar's first values, so that its roots and logarithms stay real. A uniform
 * scalar moves by a quarter of its value, and one of zeros stays positive. A tensor with a trace stays definite.
 */
export function sizeOf(field: Field): Size {
  const { rank, components, grid } = field;
  const [least, most] = field.range();
  const n = grid.chart.dimension;
  if (rank === 0) {
    const level = least === 0 && most === 0 ? 0.5 : (least + most) / 2;
    const isUniform = most - least <= 1e-6 * Math.abs(level);
    return { level, amplitude: (isUniform ? Math.abs(level) : most - least) / 4, isSymmetric: false };
  }
  if (rank !== 2) return { level: 0, amplitude: most || 1, isSymmetric: false };
  const level = sumOf(grid.axes.map((_, a) => sumOf(components[a * (n + 1)]))) / (n * grid.cells);
  const mirrored = (c: number): Float64Array => components[(c % n) * n + Math.floor(c / n)];
  const isSymmetric = components.every((part, c) =>
    part.every((value, i) => Math.abs(value - mirrored(c)[i]) <= 1e-12 * most),
  );
  const hasTrace = Math.abs(level) > 1e-6 * most;
  return { level: hasTrace ? level : 0, amplitude: hasTrace ? Math.abs(level) / 4 : most || 1, isSymmetric };
}

/** The solution turns from one shape into another, at a frequency, from a start. */
export interface Motion {
  readonly start: number;
  readonly frequency: number;
}

export function solutionOf(field: Term, size: Size, shapes: Shapes, fading: Expr, { start, frequency }: Motion): Term {
  const { rank, grid } = field;
  const n = grid?.chart.dimension ?? 1;
  const phase = mul(frequency, sub(TIME, start));
  const [first, second] = (["cos", "sin"] as const).map((name) =>
    tensors.scale(shapes.tensor(rank), apply(name, phase)),
  );
  const shape = tensors.add(first, second);
  const own: Tensor = size.isSymmetric ? tensors.scale(tensors.add(shape, tensors.transpose(shape)), 0.5) : shape;
  const varying = tensors.scale(own, mul(size.amplitude, fading));
  const whole =
    rank === 2
      ? tensors.add(varying, tensors.scale(tensors.identity(n), size.level))
      : tensors.map(varying, (component) => add(component, size.level));
  return known(whole, `the solution for ${field.label}`, grid);
}
