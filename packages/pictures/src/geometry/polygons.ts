import type { Index } from "./blocks.js";
import { product } from "./cells.js";
import { along, type Triple } from "./vectors.js";

export interface Vertex {
  readonly index: Index;
  readonly position: Triple;
}

/** Vertices in rows along each axis, of which the last varies fastest. */
export interface Lattice {
  readonly counts: readonly number[];
  readonly vertices: readonly Vertex[];
}

/** The quadrilaterals of a lattice that extends along two axes. */
export function* quadrilateralsOf({ counts, vertices }: Lattice): Iterable<Vertex[]> {
  const [rows, columns] = counts.filter((count) => count > 1);
  for (let i = 0; i < rows - 1; i++) {
    for (let j = 0; j < columns - 1; j++) {
      const n = i * columns + j;
      yield [vertices[n], vertices[n + columns], vertices[n + columns + 1], vertices[n + 1]];
    }
  }
}

/** The corners of a box are numbered by three bits. These pairs differ in one. */
const EDGES = product([
  [0, 1, 2, 3, 4, 5, 6, 7],
  [1, 2, 4],
]).flatMap(([corner, bit]) => (corner & bit ? [] : [[corner, corner | bit]]));

/** Where a plane crosses the edges of a box, in the order of going round. */
function crossings(corners: readonly Vertex[], direction: number, value: number): Vertex[] {
  const found: Vertex[] = [];
  for (const [from, to] of EDGES) {
    const a = corners[from];
    const b = corners[to];
    if (a.position[direction] > value === b.position[direction] > value) continue;
    const share = (value - a.position[direction]) / (b.position[direction] - a.position[direction]);
    found.push({
      index: a.index.map((start, axis) => start + share * (b.index[axis] - start)),
      position: a.position.map((start, d) => (d === direction ? value : start + share * (b.position[d] - start))),
    });
  }
  const centre = found.reduce<Triple>((sum, { position }) => along(sum, 1 / found.length, position), [0, 0, 0]);
  const u = (direction + 1) % 3;
  const v = (direction + 2) % 3;
  const angle = ({ position }: Vertex): number => Math.atan2(position[v] - centre[v], position[u] - centre[u]);
  return found.sort((a, b) => angle(a) - angle(b));
}

/** The polygons in which a plane cuts the boxes of a lattice that extends along three axes. */
export function* slicesOf({ counts, vertices }: Lattice, direction: number, value: number): Iterable<Vertex[]> {
  const [layers, rows, columns] = counts;
  const offsets = product([
    [0, rows * columns],
    [0, columns],
    [0, 1],
  ]).map(([a, b, c]) => a + b + c);
  const isAbove = vertices.map(({ position }) => position[direction] > value);
  for (let i = 0; i < layers - 1; i++) {
    for (let j = 0; j < rows - 1; j++) {
      for (let k = 0; k < columns - 1; k++) {
        const n = (i * rows + j) * columns + k;
        if (offsets.every((offset) => isAbove[n + offset] === isAbove[n])) continue;
        const corners = offsets.map((offset) => vertices[n + offset]);
        yield crossings(corners, direction, value);
      }
    }
  }
}
