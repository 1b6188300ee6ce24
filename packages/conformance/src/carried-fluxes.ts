// Whether a rate is a divergence of fluxes that are carried in parallel, where no total can show it.
//
// A change of one cell changes the fluxes near it. What each face then takes from one cell it gives to the other, so the changes
// of the gains, carried in parallel to that cell, add up to zero. They are carried along a tree of faces. Two things are left:
//
//     a flux through a face that is not in the tree comes back turned by the holonomy of the loop that it closes
//     a divergence takes off F . D, where D is what the vector areas of a cell fail to close by in curved space
//
// Both are measured on the grid, and are allowed for. Both are zero in flat space, and the first for a stencil that is a cross.
import { short } from "@fluxfold/errors";
import { lengthOf, multiplyMatrices, transformComponents } from "@fluxfold/geometry";
import type { Budget } from "./budget.js";
import { type FaceGeometry, faceGeometryOf, identityOf, transposed } from "./face-geometry.js";
import type { Finding } from "./law.js";
import type { State } from "./rough-states.js";
import { addTo, areFinite, largestCell, magnitudesOf, sumOf, valueAt, withCell } from "./values.js";
import { witnessOf } from "./witness.js";

/** A face between two cells, as one of them sees it. */
interface Link {
  readonly cell: number;
  /** Carries the components of that other cell here. */
  readonly rotation: Float64Array;
}

interface Branch {
  readonly parent: number;
  readonly depth: number;
  /** Carries the components of its cell to the root. */
  readonly toRoot: Float64Array;
  /** The sum of the sizes of the changes in its cell and beyond it, which bounds the flux towards the root. */
  load: number;
}

/** A cell's change shows the sum of its fluxes only. Each may be larger where they cancel in part, as those of a stress do. */
const CANCELLATION = 4;

function cellsWith(sizes: Float64Array): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < sizes.length; cell++) if (sizes[cell] > 0) cells.push(cell);
  return cells;
}

function linksOf({ grid, left, right, toLeft, toRight }: FaceGeometry): Link[][] {
  const n = grid.chart.dimension;
  const links = Array.from({ length: grid.cells }, (): Link[] => []);
  for (const [f, cell] of right.entries()) {
    if (cell < 0) continue;
    const rotation = multiplyMatrices(toLeft[f], transposed(toRight[f], n), n);
    links[left[f]].push({ cell, rotation });
    links[cell].push({ cell: left[f], rotation: transposed(rotation, n) });
  }
  return links;
}

/** |D| in each cell, over its smallest face. */
function closureDefects({ grid, left, right, toLeft, toRight, vectorAreas }: FaceGeometry): number[] {
  const n = grid.chart.dimension;
  const sums = Array.from({ length: grid.cells }, () => Array<number>(n).fill(0));
  const least = sums.map(() => Number.POSITIVE_INFINITY);
  const take = (cell: number, sign: number, area: number[], rotation: Float64Array): void => {
    for (const [a, part] of transformComponents(area, 1, rotation, n).entries()) sums[cell][a] += sign * part;
    least[cell] = Math.min(least[cell], lengthOf(area));
  };
  for (const [f, cell] of left.entries()) {
    take(cell, 1, valueAt(vectorAreas, f), toLeft[f]);
    if (right[f] >= 0) take(right[f], -1, valueAt(vectorAreas, f), toRight[f]);
  }
  return sums.map((sum, cell) => lengthOf(sum) / least[cell]);
}

/** The number of faces between each cell and the nearest cell on a boundary. */
function depthsOf({ left, right }: FaceGeometry, links: readonly Link[][]): Map<number, number> {
  const depths = new Map(Array.from(left.filter((_, f) => right[f] < 0)).map((cell) => [cell, 0]));
  for (const [cell, depth] of depths)
    for (const link of links[cell]) if (!depths.has(link.cell)) depths.set(link.cell, depth + 1);
  return depths;
}

export class CarriedFluxes {
  private readonly links: Link[][];
  private readonly closure?: number[];
  /** It is empty unless something may cross the boundary unseen. */
  private readonly depths: Map<number, number>;
  /** The most faces that any probe's change has crossed. */
  private reach = 0;

  constructor(
    private readonly budget: Budget,
    leaks: boolean,
  ) {
    const { grid, rank } = budget;
    const faces = faceGeometryOf(grid);
    this.links = linksOf(faces);
    this.closure = rank === 0 || grid.chart.isEuclidean ? undefined : closureDefects(faces);
    this.depths = leaks ? depthsOf(faces, this.links) : new Map();
  }

  /** The shortest paths from a cell to all that have changed. Among those of one length, the path through the largest change wins. */
  private treeFrom(root: number, sizes: Float64Array): Map<number, Branch> {
    const n = this.budget.grid.chart.dimension;
    const tree = new Map<number, Branch>([[root, { parent: -1, depth: 0, toRoot: identityOf(n), load: sizes[root] }]]);
    let missing = cellsWith(sizes).length - Number(sizes[root] > 0);
    for (let front = [root]; missing > 0 && front.length > 0; ) {
      const next: number[] = [];
      for (const parent of front.sort((a, b) => sizes[b] - sizes[a])) {
        for (const { cell, rotation } of this.links[parent]) {
          if (tree.has(cell)) continue;
          const { depth, toRoot } = tree.get(parent) as Branch;
          tree.set(cell, {
            parent,
            depth: depth + 1,
            toRoot: multiplyMatrices(toRoot, rotation, n),
            load: sizes[cell],
          });
          next.push(cell);
          if (sizes[cell] > 0) missing--;
        }
      }
      front = next;
    }
    for (const branch of [...tree.values()].reverse())
      if (branch.parent >= 0) (tree.get(branch.parent) as Branch).load += branch.load;
    return tree;
  }

  /** The most by which the fluxes round the loops of a stencil can fail to cancel. A flux is judged by the outer of its two cells. */
  private holonomyOf(tree: ReadonlyMap<number, Branch>): number {
    const { grid, rank } = this.budget;
    const n = grid.chart.dimension;
    let total = 0;
    for (const [cell, own] of tree) {
      for (const link of own.load > 0 ? this.links[cell] : []) {
        const other = tree.get(link.cell);
        if (!other || other.depth > own.depth || own.parent === link.cell) continue;
        const round = multiplyMatrices(own.toRoot, link.rotation, n);
        // Two rotations that are an angle apart differ by sqrt(2) times that angle, and each index turns.
        const angle = Math.hypot(...round.map((entry, k) => entry - other.toRoot[k])) / Math.SQRT2;
        total += rank * angle * own.load;
      }
    }
    return total;
  }

  /**
   * What is created when one cell takes another value, beyond what the geometry allows for. `typical` is a cell's usual gain.
   * There is no finding if nothing changes, if the change reaches an open side, or if the allowance would hide any fault.
   */
  probe(state: State, before: readonly Float64Array[], cell: number, typical: number): Finding | undefined {
    const { budget, closure, depths } = this;
    const { grid, rank } = budget;
    const { values, time, range } = state;
    // The new value stays within the range, so that a limiter or a wave speed that reads all cells does not change.
    const middle = (range[0] + range[1]) / 2;
    const moved = valueAt(values, cell).map((value, c) => middle - (value - middle) / (2 + c));
    const changed = withCell(values, cell, moved);
    const after = budget.gains(changed, time);
    const change = addTo(after, -1, before);
    const sizes = magnitudesOf(change);
    const reached = cellsWith(sizes);
    const size = sumOf(sizes);
    if (!(size > 0 && Number.isFinite(size)) || [cell, ...reached].some((i) => depths.get(i) === 0)) return undefined;

    const tree = this.treeFrom(cell, sizes);
    for (const i of reached) this.reach = Math.max(this.reach, tree.get(i)?.depth ?? 0);
    const created = moved.map(() => 0);
    for (const [i, { toRoot }] of tree)
      for (const [c, part] of transformComponents(valueAt(change, i), rank, toRoot, grid.chart.dimension).entries())
        created[c] += part;
    // The flux F of the cell itself is at most the change of its neighbours, over its smallest face.
    const unclosed = size * (closure?.[cell] ?? 0);
    const allowance = CANCELLATION * this.holonomyOf(tree) + 2 * unclosed;
    if (allowance >= size) return undefined;
    const scale = size + sumOf(reached.map((i) => typical + lengthOf(valueAt(before, i))));
    const percent = (part: number): string => `${short((100 * part) / size, 2)}%`;
    const what = `when this cell is set to ${moved.map((value) => short(value)).join(", ")}, the rates change, and ${percent(lengthOf(created))} of that is no flux between cells; curvature explains ${percent(allowance)}`;
    return {
      defect: Math.max(lengthOf(created) - allowance, 0) / scale,
      witness: () => witnessOf(grid, { f: values, "change of volume*rate": change }, { cell, what }, time),
    };
  }

  /** The largest gain of a field of zeros, over the usual one. No probe sees a source that does not depend on the field. */
  source(time: number, typical: number, hasSideData: boolean): Finding | undefined {
    const { budget, links } = this;
    const { grid, rank } = budget;
    const zeros = Array.from({ length: grid.chart.dimension ** rank }, () => new Float64Array(grid.cells));
    const gains = budget.gains(zeros, time);
    if (!areFinite(gains)) return undefined;
    // What an open side lets in reaches as far as the stencil, so only the cells beyond that count then, or the innermost.
    const depths = hasSideData ? depthsOf(faceGeometryOf(grid), links) : new Map<number, number>();
    const least = Math.min([...depths.values()].at(-1) ?? 0, this.reach + 1);
    const sizes = magnitudesOf(gains).map((size, cell) => ((depths.get(cell) ?? least) >= least ? size : 0));
    const cell = largestCell(sizes);
    const what = "a field of zeros has a rate";
    return {
      defect: sizes[cell] / typical,
      note: "without a total, no test can tell a source from the divergence of a given flux; leave such terms out",
      witness: () => witnessOf(grid, { rate: budget.rate(zeros, time) }, { cell, what }, time),
    };
  }
}
