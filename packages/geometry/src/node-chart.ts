import { FluxfoldError } from "@fluxfold/errors";
import { type Sampled, sampled, variable } from "@fluxfold/symbolic";
import { Chart } from "./chart.js";

/** The nodes of a body-fitted mesh. */
export interface Nodes {
  /** The number of nodes along i, j and perhaps k. */
  readonly shape: readonly number[];
  /** Cartesian coordinates of every node, with i varying fastest, as in a PLOT3D file. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}

/** Node numbers along one axis, with their weights. */
type Taps = readonly (readonly [node: number, weight: number])[];

/**
 * Linear interpolation along an axis of `cells` cells, or its derivative. On a mesh line the slope is the mean of both
 * sides, which is the step between the two cell centres. The second derivative is that of the curve through the nodes.
 */
function taps(q: number, cells: number, order: number, closed: boolean): Taps {
  const cell = Math.min(Math.max(Math.floor(q), 0), cells - 1);
  const share = q - cell;
  const wrap = (node: number): number => (closed ? (node + cells) % cells : node);
  const isInner = closed || (q > 0 && q < cells);
  if (order === 0)
    return [
      [cell, 1 - share],
      [cell + 1, share],
    ];
  if (order === 1) {
    return Number.isInteger(q) && isInner
      ? [
          [wrap(q - 1), -0.5],
          [wrap(q + 1), 0.5],
        ]
      : [
          [cell, -1],
          [cell + 1, 1],
        ];
  }
  if (order > 2 || cells < 2) return [];
  return taps(q, cells, 0, closed).flatMap(([node, weight]) => {
    const middle = closed ? node : Math.min(Math.max(node, 1), cells - 1);
    return [-1, 0, 1].map((step) => [wrap(middle + step), step === 0 ? -2 * weight : weight] as const);
  });
}

type AxisTaps = (q: number, order: number) => Taps;

/** Remembers the last taps of each order, since every coordinate and derivative at a point asks for the same ones. */
function axisTaps(cells: number, closed: boolean): AxisTaps {
  const last: { q: number; taps: Taps }[] = [];
  return (q, order) => {
    if (last[order]?.q !== q) last[order] = { q, taps: taps(q, cells, order, closed) };
    return last[order].taps;
  };
}

function interpolant(name: string, values: Float64Array, shape: readonly number[], axes: AxisTaps[]): Sampled {
  const family = new Map<string, Sampled>();
  const member = (orders: number[]): Sampled => {
    const isValue = !orders.some(Boolean);
    const found = family.get(orders.join()) ?? {
      name: name + orders.map((order, axis) => `_${"ijk"[axis]}`.repeat(order)).join(""),
      derivative: (axis: number) => member(orders.with(axis, orders[axis] + 1)),
      evaluate(i: number, j: number, k?: number): number {
        const along = axes[0](i, orders[0]);
        const across = axes[1](j, orders[1]);
        const up = axes[2](k ?? 0, orders[2] ?? 0);
        let [total, origin] = [0, Number.NaN];
        for (const c of up) {
          for (const b of across) {
            for (const a of along) {
              const value = values[a[0] + shape[0] * (b[0] + shape[1] * c[0])];
              // Differences from one nearby node keep their digits on a mesh that is far from the origin.
              if (Number.isNaN(origin)) origin = value;
              total += a[1] * b[1] * c[1] * (value - origin);
            }
          }
        }
        return isValue ? total + origin : total;
      },
    };
    family.set(orders.join(), found);
    return found;
  };
  return member(shape.map(() => 0));
}

/** Whether the first and last nodes along an axis coincide, as on an O-grid. If so, they are made exactly equal. */
function close(arrays: Float64Array[], shape: readonly number[], axis: number): boolean {
  const stride = shape.slice(0, axis).reduce((a, b) => a * b, 1);
  const last = stride * (shape[axis] - 1);
  const firsts = Array.from(arrays[0].keys()).filter((node) => Math.floor(node / stride) % shape[axis] === 0);
  const distance = (a: number, b: number): number => Math.hypot(...arrays.map((values) => values[a] - values[b]));
  if (shape[axis] < 4 || !firsts.every((node) => distance(node, node + last) <= 1e-4 * distance(node, node + stride))) {
    return false;
  }
  for (const values of arrays) for (const node of firsts) values[node + last] = values[node];
  return true;
}

/** The chart of a mesh whose nodes are joined by straight edges. Its coordinates i, j, k count cells. */
export function nodeChart({ shape, x, y, z }: Nodes): Chart {
  if (
    !Array.isArray(shape) ||
    shape.length < 2 ||
    shape.length > 3 ||
    shape.some((n) => !Number.isInteger(n) || n < 2)
  ) {
    throw new FluxfoldError("a mesh needs two or three node counts, each at least 2");
  }
  const count = shape.reduce((a, b) => a * b);
  const arrays = (z || shape.length === 3 ? [x, y, z] : [x, y]).map((values, i) => {
    if (!values || values.length !== count) {
      throw new FluxfoldError(
        `${shape.join(" x ")} nodes need ${count} values of ${"xyz"[i]}, not ${values?.length ?? 0}`,
      );
    }
    const copy = Float64Array.from(values);
    const bad = copy.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new FluxfoldError(`${"xyz"[i]} of node number ${bad} is not finite`);
    return copy;
  });
  const periodic = shape.map((_, axis) => close(arrays, shape, axis));
  const names = ["i", "j", "k"].slice(0, shape.length);
  const variables = [...names, "panel"].map(variable);
  const cells = shape.map((n) => n - 1);
  const single: Taps = [[0, 1]];
  const axes = [...cells.map((n, axis) => axisTaps(n, periodic[axis])), () => single];
  const embedding = arrays.map((values, i) =>
    sampled(interpolant("xyz"[i], values, shape, axes), variables.slice(0, -1)),
  );
  return new Chart({
    name: "mesh",
    names,
    variables,
    source: { embedding },
    ranges: cells.map((n) => [0, n]),
    periodic,
    cells,
  });
}
