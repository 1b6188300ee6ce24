import { sum } from "d3-array";
import type { Block, Index } from "./blocks.js";
import { cellAt, sizeOf } from "./cells.js";
import { interpolationAt } from "./interpolation.js";
import type { Vertex } from "./polygons.js";
import { type Beyond, seamsOf } from "./seams.js";

/** A surface of triangles through the cells of a grid. It is plain data, and knows nothing of blocks. */
export interface Section {
  /** Three coordinates to a vertex. */
  readonly positions: Float64Array;
  /** Three vertices to a triangle. */
  readonly triangles: Int32Array;
  /** The cells whose values it needs. Elsewhere in a section, a cell is a place in this list. A gap of the grid has -1. */
  readonly cells: Int32Array;
  /** The cell in which each triangle lies. */
  readonly owners: Int32Array;
  /** Vertex v has the sum of `weights[n]` times the value of `sources[n]`, for n from `starts[v]` to `starts[v + 1]`. */
  readonly starts: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
  /** Pairs of vertices on the edges of cells, and those of them on the boundary. */
  readonly edges: Int32Array;
  readonly outline: Int32Array;
  /** Whether there are vertices inside the cells. If not, interpolation would flatten the peaks. */
  readonly hasCentres: boolean;
}

/** Is told where each vertex lies, in the order of their numbers. */
export type VertexListener = (block: Block, index: Index) => void;

export class SectionBuilder {
  private readonly positions: number[] = [];
  private readonly triangles: number[] = [];
  private readonly cells: number[] = [];
  private readonly owners: number[] = [];
  private readonly starts = [0];
  private readonly sources: number[] = [];
  private readonly weights: number[] = [];
  private readonly edges: number[] = [];
  private readonly outline: number[] = [];
  /** For each cell of the grid, one more than its place in `cells`. */
  private readonly places: Int32Array;
  private readonly beyond: Beyond;

  constructor(
    blocks: readonly Block[],
    private readonly onVertex?: VertexListener,
  ) {
    this.places = new Int32Array(sum(blocks, sizeOf));
    this.beyond = seamsOf(blocks);
  }

  private placeOf({ cuts }: Block, cell: number): number {
    this.places[cell] ||= this.cells.push(cuts?.numberOf(cell) ?? cell);
    return this.places[cell] - 1;
  }

  /** The cells round a vertex with their weights. Those beyond a wall or in a gap, as its `owner` sees them, count as the owner. */
  private sourcesOf(
    block: Block,
    { index }: Vertex,
    owner: number,
  ): { taps: [cell: number, weight: number][]; isOwn: boolean } {
    const { cuts } = block;
    const taps: [number, number][] = [];
    let isOwn = false;
    interpolationAt(block, index, this.beyond, (cell, weight) => {
      const isCut = cuts !== undefined && (cuts.numberOf(owner) < 0 || (cell !== owner && !cuts.connects(owner, cell)));
      isOwn ||= isCut;
      taps.push([isCut ? owner : cell, weight]);
    });
    return { taps, isOwn };
  }

  /** The number of a vertex. Polygons share it, unless a wall or a gap gives each a value of its own there. */
  private vertexFor(block: Block, vertex: Vertex, owner: number, shared: Map<Vertex, number>): number {
    const known = shared.get(vertex);
    if (known !== undefined && !block.cuts) return known;
    const { taps, isOwn } = this.sourcesOf(block, vertex, owner);
    if (known !== undefined && !isOwn) return known;
    const number = this.addVertex(block, vertex, taps);
    if (!isOwn) shared.set(vertex, number);
    return number;
  }

  private addVertex(block: Block, { index, position }: Vertex, taps: readonly (readonly [number, number])[]): number {
    for (const [cell, weight] of taps) {
      this.sources.push(this.placeOf(block, cell));
      this.weights.push(weight);
    }
    this.onVertex?.(block, index);
    this.positions.push(position[0], position[1], position[2]);
    return this.starts.push(this.sources.length) - 2;
  }

  /** Notes a side of a polygon if it lies on a face. An inner face is left to the cell above it. */
  private addSide(block: Block, inside: Index, from: Index, to: Index, ends: readonly number[]): void {
    for (let axis = 0; axis < from.length; axis++) {
      const face = from[axis];
      if (face !== to[axis] || !Number.isInteger(face)) continue;
      const isOuter = face === 0 || face === block.counts[axis];
      if (isOuter || face < inside[axis]) this.edges.push(ends[0], ends[1]);
      if (block.cuts?.endsAt(cellAt(block, inside), axis, face < inside[axis] ? 0 : 1))
        this.outline.push(ends[0], ends[1]);
      if (!isOuter) continue;
      const centre = inside.map((index, a) => (a === axis ? face : Math.floor(index) + 0.5));
      if (this.beyond(block, axis, centre) === undefined) this.outline.push(ends[0], ends[1]);
    }
  }

  /** Adds convex polygons, each of which lies in one cell of the block. */
  add(block: Block, polygons: Iterable<readonly Vertex[]>): void {
    const numbers = new Map<Vertex, number>();
    for (const polygon of polygons) {
      const inside = block.counts.map(
        (_, a) => polygon.reduce((total, { index }) => total + index[a], 0) / polygon.length,
      );
      const cell = cellAt(block, inside);
      const corners = polygon.map((vertex) => this.vertexFor(block, vertex, cell, numbers));
      const owner = this.placeOf(block, cell);
      for (let n = 0; n < corners.length; n++) {
        const next = (n + 1) % corners.length;
        this.addSide(block, inside, polygon[n].index, polygon[next].index, [corners[n], corners[next]]);
        if (n < 2) continue;
        this.triangles.push(corners[0], corners[n - 1], corners[n]);
        this.owners.push(owner);
      }
    }
  }

  finish(hasCentres: boolean): Section {
    return {
      positions: Float64Array.from(this.positions),
      triangles: Int32Array.from(this.triangles),
      cells: Int32Array.from(this.cells),
      owners: Int32Array.from(this.owners),
      starts: Int32Array.from(this.starts),
      sources: Int32Array.from(this.sources),
      weights: Float64Array.from(this.weights),
      edges: Int32Array.from(this.edges),
      outline: Int32Array.from(this.outline),
      hasCentres,
    };
  }
}
