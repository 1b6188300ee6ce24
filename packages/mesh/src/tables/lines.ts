// Set-up goes through a grid line by line, along the direction in which its arrays are contiguous.

import { gaussRule, TIME } from "@fluxfold/geometry";
import { compileLines, type Expr, type LineFunction } from "@fluxfold/symbolic";
import type { Placed } from "../storage/placed.js";
import { Site, sweep } from "../storage/sites.js";
import type { Slab } from "../storage/slabs.js";
import type { StoredBox } from "../storage/storage.js";

/** Neighbouring cells or faces. Lines that have the same coordinates share the arrays. */
export interface Line {
  /** The first of them. */
  readonly site: Site;
  /** The axis along which the others follow, and the index of the first along it. */
  readonly axis: number;
  readonly from: number;
  readonly coordinates: Float64Array;
  readonly widths: Float64Array;
}

/** Writes some quantities for a line into columns, from an entry on. */
export interface ByLine {
  write(line: Line, columns: readonly Float64Array[], start: number): void;
}

const innerAxis = ({ storage }: Placed): number => storage.slots[2] as number;

/** Visits the lines of a box. On a part of a side, and where the ends of an axis are made of parts, each point is a line. */
export function sweepLines(
  grid: Placed,
  site: Site,
  slab: Slab,
  box: StoredBox,
  visit: (line: Line) => void,
  isPartial = false,
): void {
  const axis = innerAxis(grid);
  const { hasParts } = grid.topology;
  const [rows, lines, [from, to]] = box;
  const lineOf = (first: number, last: number): Line => {
    const coordinates = new Float64Array(last - first);
    const widths = new Float64Array(last - first);
    for (let k = last - 1; k >= first; k--) {
      site.move(axis, k);
      coordinates[k - first] = site.point[axis];
      widths[k - first] = site.widths[axis];
    }
    return { site, axis, from: first, coordinates, widths };
  };
  const isAtEnd = (a: number): boolean => a !== axis && (site.index[a] <= 0 || site.index[a] >= site.axis(a).cells - 1);
  let line: Line | undefined;
  sweep(grid, site, slab, [rows, lines, [from, from + 1]], () => {
    if (isPartial || (hasParts && grid.domain.resolved.some(isAtEnd))) {
      const i = site.storage[0] - slab.row + slab.from;
      const j = site.storage[1];
      sweep(
        grid,
        site,
        slab,
        [
          [i, i + 1],
          [j, j + 1],
          [from, to],
        ],
        () => {
          if (site.isOnSide) visit(lineOf(site.storage[2], site.storage[2] + 1));
        },
      );
      return;
    }
    if (!line || hasParts) line = lineOf(from, to);
    visit(line);
  });
}

/** Visits the cells of this process in order, with the number of each line's first. */
export function forEachCellLine(grid: Placed, time: number, visit: (line: Line, cell: number) => void): void {
  const site = new Site(grid);
  site.point[site.point.length - 1] = time;
  let cell = 0;
  for (const slab of grid.storage.slabs) {
    sweepLines(
      grid,
      site,
      slab,
      [
        [slab.from, slab.to],
        [0, slab.height],
        [0, slab.width],
      ],
      (line) => {
        visit(line, cell);
        cell += line.coordinates.length;
      },
    );
  }
}

/** Quantities that are computed one point at a time. */
export function byPoint(compute: (site: Site) => ArrayLike<number>): ByLine {
  return {
    write({ site, axis, from, coordinates }, columns, start) {
      for (let k = 0; k < coordinates.length; k++) {
        site.storage[2] = from + k;
        if (k > 0) site.move(axis, from + k);
        const values = compute(site);
        for (let c = 0; c < columns.length; c++) columns[c][start + k] = values[c];
      }
    },
  };
}

function compiled(grid: Placed, formulas: readonly Expr[]): LineFunction {
  const { variables } = grid.domain.chart.parts;
  return compileLines(formulas, [...variables, TIME], variables[innerAxis(grid)]);
}

/** The values of formulas; with a `node`, that share of the widths away from the middles. */
export function formulasByLine(grid: Placed, formulas: readonly Expr[], node: readonly number[] = []): ByLine {
  return atNode(grid, compiled(grid, formulas), node);
}

function atNode({ domain }: Placed, values: LineFunction, node: readonly number[]): ByLine {
  const point = new Float64Array(domain.chart.dimension + 2);
  let moved: { of: Float64Array; coordinates: Float64Array } | undefined;
  return {
    write({ site, axis, coordinates, widths }, columns, start) {
      point.set(site.point);
      for (let a = 0; a < node.length; a++) point[a] += node[a] * site.widths[a];
      if (moved?.of !== coordinates)
        moved = { of: coordinates, coordinates: coordinates.map((q, k) => q + (node[axis] ?? 0) * widths[k]) };
      values(point, moved.coordinates, columns, start);
    },
  };
}

/** The nodes of a product of Gauss rules, as shares of the widths, with weights that add up to one. */
export function productRule(orders: readonly number[]): { node: number[]; weight: number }[] {
  let nodes = [{ node: [] as number[], weight: 1 }];
  for (const rule of orders.map(gaussRule)) {
    nodes = nodes.flatMap(({ node, weight }) =>
      Array.from(rule.nodes, (share, i) => ({ node: [...node, share], weight: weight * rule.weights[i] })),
    );
  }
  return nodes;
}

/** The integral of each formula over the cells or faces, by a product rule with its `orders`. */
export function integralsByLine(grid: Placed, parts: readonly { formula: Expr; orders: readonly number[] }[]): ByLine {
  const rules = parts.map(({ formula, orders }) => {
    const values = compiled(grid, [formula]);
    return productRule(orders).map(({ node, weight }) => ({ weight, values: atNode(grid, values, node) }));
  });
  let found = [new Float64Array(0)];
  return {
    write(line, columns, start) {
      const { site, axis, widths } = line;
      if (found[0].length < widths.length) found = [new Float64Array(widths.length)];
      const across = site.measure / (site.widths[axis] || 1);
      for (const [c, rule] of rules.entries()) {
        const column = columns[c].fill(0, start, start + widths.length);
        for (const { weight, values } of rule) {
          values.write(line, found, 0);
          addWeighted(column, start, weight * across, widths, found[0]);
        }
      }
    },
  };
}

function addWeighted(
  column: Float64Array,
  start: number,
  weight: number,
  widths: Float64Array,
  values: Float64Array,
): void {
  for (let k = 0; k < widths.length; k++) column[start + k] += weight * (widths[k] || 1) * values[k];
}
