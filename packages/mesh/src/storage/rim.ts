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

/** A cell or its lower face; or with `isUpper`, its upper face. */
interface RimPoint {
  readonly anchor: Anchor;
  readonly isUpper: boolean;
  readonly row: number;
}

/** Some points of the rim, in the order of their rows. */
export class RimPoints {
  readonly rows: Int32Array;
  private readonly landings = new Map<string, Landing[]>();

  constructor(
    private readonly grid: Placed,
    private readonly points: readonly RimPoint[],
    /** The direction of storage across the faces. */
    private readonly slot: number,
  ) {
    this.rows = Int32Array.from(points, ({ row }) => row);
  }

  private stepsOf(isUpper: boolean, offset: Steps): readonly number[] {
    return isUpper ? offset.with(this.slot, offset[this.slot] + 1) : offset;
  }

  private landingsAt(offset: Steps): Landing[] {
    const { storage, topology } = this.grid;
    const inner = topology.inner as InnerFaces;
    const landingOf = ({ anchor, isUpper }: RimPoint): Landing =>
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
    const landings = layout.hasAnnex ? this.landingsAt(offset) : undefined;
    const steps = [false, true].map((isUpper) => this.stepsOf(isUpper, offset));
    return this.rows.map((_, n) => {
      const { anchor, isUpper } = this.points[n];
      const { at } = anchor;
      const own = steps[Number(isUpper)];
      if (landings && landings[n].face >= 0)
        return layout.length - annexPlace(landings[n].face, Math.abs(landings[n].past));
      return startOfLine(layout, at[0] + own[0], at[1] + own[1]) + (at[2] + own[2]) * layout.strides[2];
    });
  }

  /** The same in a list. */
  placesBy({ indexAt }: Pick<Lookup, "indexAt">, offset: Steps): Int32Array {
    const landings = this.landingsAt(offset);
    return this.rows.map((_, n) => indexAt(landings[n]));
  }
}

/** For each direction of storage, how many cells some stencils reach. */
type Reach = readonly number[];

export class Rim {
  /** The cells of this process that have an inner face within reach. */
  private readonly anchors: readonly Anchor[];
  private readonly inner: InnerFaces;
  private readonly tables = new Map<string, Column>();

  constructor(private readonly grid: Placed) {
    const inner = grid.topology.inner as InnerFaces;
    const near: number[] = [];
    for (const own of inner.clearances)
      for (let cell = 0; cell < own.length; cell++) if (own[cell] < FAR) near.push(cell);
    this.inner = inner;
    this.anchors = this.anchorsOf(new Set(near));
  }

  /** Those of some cells that this process has. */
  private anchorsOf(cells: NonNullable<Swept["cells"]>): Anchor[] {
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

  /** A function that tells whether some stencils meet an inner face from a cell, or from its lower face; or from its upper one across an axis. */
  private meetsFace(reach: Reach): (cell: number, above?: number) => boolean {
    const { inner, grid } = this;
    const limits = grid.domain.axes.map((_, a) => reach[grid.storage.slots.indexOf(a)] ?? 0);
    const from = (cell: number, beyond?: number): boolean => {
      for (let a = 0; a < limits.length; a++)
        if (inner.clearances[a][cell] <= limits[a] + Number(a === beyond)) return true;
      return false;
    };
    return (cell, above) => {
      const next = above === undefined ? cell : inner.next(cell, above, 1);
      return next >= 0 ? from(next) : from(cell, above);
    };
  }

  /** A table of the cells, or of the faces across an axis, that is 1 where there is a cell and, near inner faces, `isOff` does not hold. */
  private table(
    key: string,
    facesAcross: number | undefined,
    isOff: (cell: number, above?: number) => boolean,
  ): Column {
    const { storage } = this.grid;
    const create = (): Column => {
      const layout = storage.layout([true, true, true]);
      const values = storage.allocate(layout.length);
      const slot = facesAcross === undefined ? -1 : storage.slots.indexOf(facesAcross);
      const step = layout.strides[slot] ?? 0;
      storage.forEachSpan((slab, i, j, from, to) => {
        const start = startOfLine(layout, slab.row + i - slab.from, j);
        values.fill(1, start + from, start + to);
        const isLast = [i === slab.to - 1, j === slab.height - 1, to === slab.width][slot];
        if (isLast) values.fill(1, start + step + (slot === 2 ? to - 1 : from), start + step + to);
      });
      for (const { cell, at, isLast } of this.anchors) {
        const place = startOfLine(layout, at[0], at[1]) + at[2];
        if (isOff(cell)) values[place] = 0;
        if (isLast[slot] && isOff(cell, facesAcross)) values[place + step] = 0;
      }
      return { layout, values };
    };
    const name = `${key} ${facesAcross}`;
    if (!this.tables.has(name)) this.tables.set(name, create());
    return this.tables.get(name) as Column;
  }

  /** 1 in the cells, or on the faces across an axis, whose stencils meet no inner face. */
  clear(reach: Reach, facesAcross?: number): Column {
    return this.table(reach.join(), facesAcross, this.meetsFace(reach));
  }

  /** 1 in the cells that remain; or on the faces across an axis that have such a cell, and are not inner ones. */
  open(facesAcross?: number): Column {
    if (facesAcross === undefined) return this.clear([0, 0, 0]);
    return this.table(
      "open",
      facesAcross,
      (cell, above) => this.inner.at(cell, facesAcross, above === undefined ? 0 : 1) >= 0,
    );
  }

  /** The points that are not clear, and all inner faces that lie above their cells. */
  pointsWithin({ facesAcross: axis, cells, isScattered }: Swept, reach: Reach): RimPoints {
    const { inner, grid } = this;
    const meets = isScattered ? (): boolean => true : this.meetsFace(reach);
    const slot = axis === undefined ? -1 : grid.storage.slots.indexOf(axis);
    const points: RimPoint[] = [];
    for (const anchor of cells ? this.anchorsOf(cells) : this.anchors) {
      const { cell, isLast } = anchor;
      if (!inner.keeps(cell)) continue;
      if (meets(cell)) points.push({ anchor, isUpper: false, row: anchor.at[0] });
      if (axis !== undefined && (inner.at(cell, axis, 1) >= 0 || (isLast[slot] && meets(cell, axis))))
        points.push({ anchor, isUpper: true, row: anchor.at[0] + Number(slot === 0) });
    }
    return new RimPoints(
      grid,
      points.sort((p, q) => p.row - q.row),
      slot,
    );
  }
}
