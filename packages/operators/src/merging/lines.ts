// The grid lines along one angle that hold groups. Their cells are listed line after line, and so are their groups.

import { propagatorOf, type Tensor } from "@fluxfold/geometry";
import { centreOf, type Grid, indicesIn } from "@fluxfold/mesh";
import type { Groups, Line } from "./groups.js";
import { Rotations } from "./rotations.js";

/** The rotations to the frames at the middles of the groups: from their cells, and from the groups below and above. */
interface Frames {
  readonly fromCells: Rotations;
  readonly fromNeighbours: readonly Rotations[];
}

/** Where a cell lies in an array of this process, or -1 if another has it. */
function placeOf({ storage, communicator }: Grid, index: readonly number[]): number {
  const slab = storage.slabOf({ panel: 0, index });
  if (slab.owner !== communicator.rank) return -1;
  const { origin, strides } = storage.layout();
  const first = origin + (slab.row - slab.from) * strides[0];
  return storage.slots.reduce<number>(
    (place, a, slot) => place + (a === undefined ? 0 : index[a] * strides[slot]),
    first,
  );
}

export class Lines {
  readonly volumes: Float64Array;
  /** The coordinate of each cell's centre, from the lower face of its group. */
  readonly positions: Float64Array;
  /** The first cell of each group, and last the number of cells. */
  readonly starts: Int32Array;
  /** The coordinate's step across each group. */
  readonly widths: Float64Array;
  /** The group below each one, and the group above. At the end of a line there is none, which is -1. */
  readonly neighbours: readonly Int32Array[];
  private readonly grid: Grid;
  private readonly lines: readonly Line[];
  private readonly places: Int32Array;
  /** Whether the lines run across the cuts between processes. Each process then works on all of them. */
  private readonly isShared: boolean;
  private readonly sampled = new Map<Tensor, Float64Array[]>();
  private known?: Frames;
  private sums?: Float64Array;

  constructor(
    groups: Groups,
    readonly axis: number,
  ) {
    const { grid } = groups;
    const { storage } = grid;
    const { cells, faces, centres, periodic } = grid.axes[axis];
    this.grid = grid;
    this.isShared = storage.slots[0] === axis && storage.isCut;
    const firstCells = this.firstCells().filter((index) => groups.line(axis, index).edges.length <= cells);
    this.lines = firstCells.map((index) => groups.line(axis, index));
    this.places = this.placesAlong(firstCells);

    this.positions = new Float64Array(this.places.length);
    const starts = [0];
    const widths: number[] = [];
    const neighbours: number[][] = [[], []];
    for (const [n, { edges }] of this.lines.entries()) {
      const first = widths.length;
      const count = edges.length - 1;
      for (let g = 0; g < count; g++) {
        for (let i = edges[g]; i < edges[g + 1]; i++) this.positions[n * cells + i] = centres[i] - faces[edges[g]];
        starts.push(n * cells + edges[g + 1]);
        widths.push(faces[edges[g + 1]] - faces[edges[g]]);
        for (const [end, other] of [g - 1, g + 1].entries())
          neighbours[end].push(periodic || (other >= 0 && other < count) ? first + ((other + count) % count) : -1);
      }
    }
    this.starts = Int32Array.from(starts);
    this.widths = Float64Array.from(widths);
    this.neighbours = neighbours.map((list) => Int32Array.from(list));

    const volumes = new Float64Array(storage.layout().length);
    storage.forEachLine((stored, compact, length) =>
      volumes.set(grid.volumes.subarray(compact, compact + length), stored),
    );
    this.volumes = new Float64Array(this.places.length);
    this.gather(volumes, this.volumes);
  }

  /** The first cell of each line that this process works on. */
  private firstCells(): number[][] {
    const { storage, axes } = this.grid;
    const whole = { panel: 0, from: axes.map(() => 0), to: axes.map(({ cells }) => cells) };
    const blocks = this.isShared ? [whole] : storage.partsOf(whole);
    return blocks.flatMap(({ from, to }) => indicesIn(from, to.with(this.axis, 1)));
  }

  private placesAlong(firstCells: readonly number[][]): Int32Array {
    const { grid, axis, isShared } = this;
    const { cells } = grid.axes[axis];
    const stride = grid.storage.layout().strides[grid.storage.slots.indexOf(axis)];
    const places = new Int32Array(firstCells.length * cells);
    for (const [n, index] of firstCells.entries()) {
      const first = placeOf(grid, index);
      for (let i = 0; i < cells; i++)
        places[n * cells + i] = isShared ? placeOf(grid, index.with(axis, i)) : first + i * stride;
    }
    return places;
  }

  /** The point of a line at a coordinate. */
  private pointOn({ start }: Line, coordinate: number): number[] {
    return centreOf(this.grid.domain, { panel: 0, index: start }).with(this.axis, coordinate);
  }

  /** Parallel transport over some steps of the coordinate along each line. Lines that are alike share their matrices. */
  private rotations(stepsOf: (line: Line) => (readonly [from: number, to: number])[]): Rotations {
    const { chart } = this.grid;
    const propagator = propagatorOf(chart);
    const matrices: number[][] = [];
    const numbers = new Map<Line, number[]>();
    for (const line of new Set(this.lines)) {
      const own = stepsOf(line).map(([from, to]) => [...propagator(this.pointOn(line, from), this.pointOn(line, to))]);
      numbers.set(
        line,
        own.map((matrix) => matrices.push(matrix) - 1),
      );
    }
    return new Rotations(
      chart.dimension,
      matrices,
      this.lines.flatMap((line) => numbers.get(line) ?? []),
    );
  }

  get frames(): Frames {
    const { faces, centres, range, periodic } = this.grid.axes[this.axis];
    const middleOf = ({ edges }: Line, g: number): number => {
      const count = edges.length - 1;
      const turns = periodic ? Math.floor(g / count) : 0;
      const own = Math.min(Math.max(g - turns * count, 0), count - 1);
      return (faces[edges[own]] + faces[edges[own + 1]]) / 2 + turns * (range[1] - range[0]);
    };
    this.known ??= {
      fromCells: this.rotations((line) => line.groupOf.map((g, i) => [centres[i], middleOf(line, g)])),
      fromNeighbours: [-1, 1].map((step) =>
        this.rotations((line) => line.edges.slice(1).map((_, g) => [middleOf(line, g + step), middleOf(line, g)])),
      ),
    };
    return this.known;
  }

  /** The components of a formula at the cells. */
  sample(formula: Tensor): Float64Array[] {
    if (!this.sampled.has(formula)) {
      const at = this.grid.chart.compile(formula.components);
      const centres = [...this.grid.axes[this.axis].centres];
      const values = this.lines.flatMap((line) => centres.map((centre) => [...at(this.pointOn(line, centre))]));
      this.sampled.set(
        formula,
        formula.components.map((_, c) => Float64Array.from(values, (value) => value[c])),
      );
    }
    return this.sampled.get(formula) as Float64Array[];
  }

  /** Copies the cells from an array of the grid into a list. */
  gather(array: Float64Array, list: Float64Array): void {
    const { places } = this;
    for (let i = 0; i < places.length; i++) list[i] = places[i] < 0 ? 0 : array[places[i]];
    if (this.isShared) this.grid.communicator.reduce("sum", list);
  }

  /** The list of a quantity that starts each line at zero, from an array of its rises. Round a ring it is made to close. */
  accumulate(rises: Float64Array): Float64Array {
    const { cells, periodic } = this.grid.axes[this.axis];
    this.sums ??= new Float64Array(this.places.length);
    const { sums } = this;
    this.gather(rises, sums);
    for (let first = 0; first < sums.length; first += cells) {
      const closing = sums[first];
      sums[first] = 0;
      for (let i = 1; i < cells; i++) sums[first + i] += sums[first + i - 1];
      const gap = periodic ? sums[first + cells - 1] + closing : 0;
      for (let i = 1; i < cells; i++) sums[first + i] -= (gap * i) / cells;
    }
    return sums;
  }

  scatter(list: Float64Array, array: Float64Array): void {
    const { places } = this;
    for (let i = 0; i < places.length; i++) if (places[i] >= 0) array[places[i]] = list[i];
  }
}
