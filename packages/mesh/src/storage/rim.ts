// The rim: the cells and faces whose stencils meet an inner face. Their neighbours do not lie at fixed offsets, since a ghost
// cell beyond such a face lies in the annex. So each is listed, with the places of all that it reads.
import { addressOf } from "../domain/domain.js";
import type { Column, Lookup } from "../tables/recipe.js";
import { FAR, type InnerFaces, type Landing } from "../topology/inner-faces.js";
import type { Placed } from "./placed.js";
import { annexPlace, type Layout, startOfLine } from "./slabs.js";

type Steps = readonly [number, number, number];

/** The points that a kernel sweeps. */
export interface Swept {
  /** The axis across whose faces they lie; by default they are cells. */
  readonly facesAcross?: number;
  /** The cells that have them, by their numbers in the whole grid; by default all. */
  readonly cells?: ReadonlySet<number> | ReadonlyMap<number, unknown>;
  /** Whether no box holds them, so that all are on the rim. */
  readonly isScattered?: boolean;
}

/** A cell of this process, by its number in the whole grid and its place in the arrays. */
interface Anchor {
  readonly cell: number;
  readonly at: Steps;
  /** For each direction of storage, whether it is the last of its slab. */
  readonly isLast: readonly boolean[];
}

/** Some points of the rim, in the order of their rows. Each is a cell or its lower face, or with `isUpper` its upper face. */
export class RimPoints {
  readonly rows: Int32Array;
  private readonly landings = new Map<string, Landing[]>();

  constructor(
    private readonly grid: Placed,
    private readonly points: readonly { readonly anchor: Anchor; readonly isUpper: boolean }[],
    /** The direction of storage across the faces. */
    private readonly slot: number,
  ) {
    this.rows = Int32Array.from(points, ({ anchor, isUpper }) => anchor.at[0] + Number(isUpper && slot === 0));
  }

  private stepsOf(isUpper: boolean, offset: Steps): readonly number[] {
    return isUpper ? offset.with(this.slot, offset[this.slot] + 1) : offset;
  }

  private landingsAt(offset: Steps): Landing[] {
    const { storage, topology } = this.grid;
    const inner = topology.inner as InnerFaces;
    const landingOf = ({ anchor, isUpper }: RimPoints["points"][number]): Landing =>
      this.stepsOf(isUpper, offset).reduce(
        (before: Landing, steps, slot) =>
          steps === 0 || before.past !== 0 ? before : inner.walk(before.cell, storage.slots[slot] as number, steps),
        { cell: anchor.cell, axis: -1, past: 0, face: -1 },
      );
    const key = offset.join();
    if (!this.landings.has(key)) this.landings.set(key, this.points.map(landingOf));
    return this.landings.get(key) as Landing[];
  }

  /** For each point, where an array has the entry at an offset from it. */
  placesIn(layout: Layout, offset: Steps): Int32Array {
    const landings = layout.hasAnnex ? this.landingsAt(offset) : [];
    return Int32Array.from(this.points, ({ anchor: { at }, isUpper }, n) => {
      if (landings[n]?.face >= 0) return layout.length - annexPlace(landings[n].face, Math.abs(landings[n].past));
      const [i, j, k] = this.stepsOf(isUpper, offset);
      return startOfLine(layout, at[0] + i, at[1] + j) + (at[2] + k) * layout.strides[2];
    });
  }

  /** The same in a list. */
  placesBy({ indexAt }: Pick<Lookup, "indexAt">, offset: Steps): Int32Array {
    return Int32Array.from(this.landingsAt(offset), indexAt);
  }
}

export class Rim {
  /** The cells of this process that have an inner face within reach. */
  private readonly anchors: readonly Anchor[];
  private readonly inner: InnerFaces;
  private readonly tables = new Map<number | undefined, Column>();

  constructor(private readonly grid: Placed) {
    this.inner = grid.topology.inner as InnerFaces;
    const { clearances } = this.inner;
    const near = new Set<number>();
    for (let cell = 0; cell < clearances.length; cell++)
      if (clearances[cell] > 0 && clearances[cell] < FAR) near.add(cell);
    this.anchors = this.anchorsOf(near);
  }

  /** Those of some cells that this process has. */
  private anchorsOf(cells: Swept["cells"] = new Set()): Anchor[] {
    const { domain, storage } = this.grid;
    const own = [...cells.keys()].filter((cell) => cell >= 0).sort((p, q) => p - q);
    return own.flatMap((cell) => {
      const address = addressOf(domain, cell);
      const slab = storage.slabOf(address);
      if (slab.owner !== storage.communicator.rank) return [];
      const [i, j, k] = storage.slots.map((axis) => (axis === undefined ? 0 : address.index[axis]));
      return [
        {
          cell,
          at: [slab.row + i - slab.from, j, k],
          isLast: [i === slab.to - 1, j === slab.height - 1, k === slab.width - 1],
        },
      ];
    });
  }

  /** The clearance of a cell's upper face: that of the cell which has it as its lower one, if there is such a cell. */
  private clearanceAbove(cell: number, axis: number): number {
    const { clearances } = this.inner;
    const next = clearances[cell] > 0 ? this.inner.next(cell, axis, 1) : -1;
    return next >= 0 ? clearances[next] : Math.max(clearances[cell] - 1, 0);
  }

  /** The clearance of each cell, or of each face across an axis. A stencil that reaches less far meets no inner face. */
  clearances(facesAcross?: number): Column {
    const { storage } = this.grid;
    const create = (): Column => {
      const layout = storage.layout([true, true, true]);
      const values = storage.allocate(layout.length);
      const slot = facesAcross === undefined ? -1 : storage.slots.indexOf(facesAcross);
      let cell = storage.firstOfWhole;
      storage.whole.forEachSpan((slab, i, j, from, to) => {
        const start = startOfLine(layout, slab.row + i - slab.from, j);
        values.set(this.inner.clearances.subarray(cell, cell + to), start);
        const isLast = [i === slab.to - 1, j === slab.height - 1, true][slot];
        for (let k = slot === 2 ? to - 1 : from; isLast && k < to; k++)
          values[start + k + layout.strides[slot]] = this.clearanceAbove(cell + k, facesAcross as number);
        cell += to;
      });
      return { layout, values };
    };
    if (!this.tables.has(facesAcross)) this.tables.set(facesAcross, create());
    return this.tables.get(facesAcross) as Column;
  }

  /** The points whose clearance is no more than a reach, and all inner faces that lie above their cells. */
  pointsWithin({ facesAcross: axis, cells, isScattered }: Swept, given: number): RimPoints {
    const { inner, grid } = this;
    const reach = isScattered ? FAR : given;
    const slot = axis === undefined ? -1 : grid.storage.slots.indexOf(axis);
    const points = (isScattered ? this.anchorsOf(cells) : this.anchors).flatMap((anchor) => {
      const { cell, isLast } = anchor;
      if (cells && !cells.has(cell)) return [];
      const hasUpper =
        axis !== undefined &&
        (inner.at(cell, axis, 1) >= 0 || (isLast[slot] && this.clearanceAbove(cell, axis) <= reach));
      return [
        ...(inner.clearances[cell] <= reach ? [{ anchor, isUpper: false }] : []),
        ...(hasUpper ? [{ anchor, isUpper: true }] : []),
      ];
    });
    const rowOf = ({ anchor, isUpper }: (typeof points)[number]): number =>
      anchor.at[0] + Number(isUpper && slot === 0);
    return new RimPoints(
      grid,
      points.sort((p, q) => rowOf(p) - rowOf(q)),
      slot,
    );
  }
}
