// The named parts of a structured zone's sides: its boundary conditions, and its periodic connections.
import { FluxfoldError } from "@fluxfold/errors";
import type { JoinOptions } from "@fluxfold/mesh";
import { type CgnsNode, childNamed, textIn, textOfChild } from "./cgns-node.js";
import type { Patch } from "./mesh.js";

type Box = [number, number][];

export interface Zone {
  readonly node: CgnsNode;
  /** Its number of nodes along each index. */
  readonly shape: readonly number[];
}

/** A range is its first and its last point, either way round, counting from 1. */
function boxOfRange(range: Float64Array, dimension: number): Box {
  return Array.from({ length: dimension }, (_, a) => [
    Math.min(range[a], range[dimension + a]) - 1,
    Math.max(range[a], range[dimension + a]) - 1,
  ]);
}

function pointsOf(list: Float64Array, dimension: number): number[][] {
  return Array.from({ length: list.length / dimension }, (_, n) =>
    Array.from(list.subarray(n * dimension, (n + 1) * dimension), (i) => i - 1),
  );
}

/** The outer faces all of whose corners are among some nodes. */
function facesAmong(nodes: readonly number[][], shape: readonly number[]): Box[] {
  const listed = new Set(nodes.map(String));
  const cornersOf = (box: Box): number[][] =>
    box.reduce((corners: number[][], ends) => corners.flatMap((corner) => ends.map((i) => [...corner, i])), [[]]);
  return nodes.flatMap((node) =>
    [...shape.keys()]
      .filter((axis) => node[axis] === 0 || node[axis] === shape[axis] - 1)
      .map((axis): Box => node.map((i, a) => [i, a === axis ? i : i + 1]))
      .filter((box) => cornersOf(box).every((corner) => listed.has(String(corner)))),
  );
}

/** Fewer boxes that cover the same faces: neighbours are joined along one index after another. */
function joined(boxes: readonly Box[], dimension: number): Box[] {
  let all = [...boxes];
  for (let axis = 0; axis < dimension; axis++) {
    const ending = new Map<string, Box>();
    const keyOf = (box: Box, at: number): string => String(box.with(axis, [at, at]));
    const kept: Box[] = [];
    for (const box of all.sort((a, b) => a[axis][0] - b[axis][0])) {
      const [from, to] = box[axis];
      const before = to > from ? ending.get(keyOf(box, from)) : undefined;
      if (before) before[axis] = [before[axis][0], to];
      else kept.push(box);
      if (to > from) ending.set(keyOf(box, to), before ?? box);
    }
    all = kept;
  }
  return all;
}

/** The nodes round a box of faces, which are counted as nodes along the index that they lie across, and as cells along the others. */
function aroundFaces(box: Box, location: string, shape: readonly number[]): Box | undefined {
  const flat = [...box.keys()].filter((a) => box[a][0] === box[a][1]);
  // Without a letter, only the range tells. An index beyond the last cell must be that of a node.
  const beyond = flat.filter((a) => box[a][0] === shape[a] - 1);
  const [axis, other] = /^[IJK]/.test(location) ? ["IJK".indexOf(location[0])] : beyond.length > 0 ? beyond : flat;
  if (other !== undefined || !flat.includes(axis) || ![0, shape[axis] - 1].includes(box[axis][0])) return undefined;
  return box.map(([from, to], a) => [from, a === axis ? to : to + 1]);
}

/** The boxes of nodes that a boundary condition covers. */
function boxesOf(condition: CgnsNode, { node, shape }: Zone, file: string): Box[] {
  const refuse = (cause: string): never => {
    throw new FluxfoldError(`the boundary ${condition.name} of the zone ${node.name} ${cause}`, { file });
  };
  const location = textOfChild(condition, "GridLocation_t") ?? "Vertex";
  const range = childNamed(condition, "IndexRange_t", "PointRange")?.numbers();
  const list =
    childNamed(condition, "IndexArray_t", "PointList")?.numbers() ??
    (range ? undefined : refuse("has no PointRange or PointList"));
  const points = list ? pointsOf(list, shape.length) : [];
  const written = range ? [boxOfRange(range, shape.length)] : points.map((point): Box => point.map((i) => [i, i]));
  if (written.some((box) => box.some(([from, to], a) => !(from >= 0 && to < shape[a]))))
    refuse(`lies outside its ${shape.join(" x ")} nodes`);
  if (location === "Vertex") return range ? written : joined(facesAmong(points, shape), shape.length);
  const unclear = `is at ${location}, and its indices do not show on which side; give it at Vertex`;
  if (!/(Face|Edge)Center$/.test(location)) refuse(unclear);
  return joined(
    written.map((box) => aroundFaces(box, location, shape) ?? refuse(unclear)),
    shape.length,
  );
}

/** Each boundary goes by the name of its family, or else by its own. */
export function boundariesOf(zones: readonly Zone[], file: string): Patch[] {
  return zones.flatMap((zone, block) =>
    zone.node
      .children("ZoneBC_t")
      .flatMap((all) => all.children("BC_t"))
      .flatMap((condition) => {
        const name = textOfChild(condition, "FamilyName_t")?.split("/").at(-1) || condition.name;
        return boxesOf(condition, zone, file).map((ranges) => ({ name, block, ranges, isBoundary: true }));
      }),
  );
}

/** The connections that have one motion are a pair of sides. Those without any are found where the nodes meet. */
export function periodicSidesOf(zones: readonly Zone[], file: string): { patches: Patch[]; joins: JoinOptions[] } {
  const patches = new Map<string, Patch>();
  const joins = new Map<string, JoinOptions>();
  for (const [block, { node, shape }] of zones.entries()) {
    const kinds = ["GridConnectivity1to1_t", "GridConnectivity_t"];
    for (const connection of node
      .children("ZoneGridConnectivity_t")
      .flatMap((all) => kinds.flatMap((kind) => all.children(kind)))) {
      const [periodic] = connection
        .children("GridConnectivityProperty_t")
        .flatMap((property) => property.children("Periodic_t"));
      if (!periodic) continue;
      const blocks = [block, zones.findIndex((zone) => zone.node.name === textIn(connection).split("/").at(-1))];
      const ranges = ["PointRange", "PointRangeDonor"].map((name) =>
        childNamed(connection, "IndexRange_t", name)?.numbers(),
      );
      if (blocks[1] < 0 || !ranges[0] || !ranges[1])
        throw new FluxfoldError(
          `the periodic connection ${connection.name} of the zone ${node.name} is not one-to-one between two ranges`,
          { file },
        );
      const boxes = ranges.map((range) => boxOfRange(range as Float64Array, shape.length));
      const keys = boxes.map((box, end) => `${blocks[end]} ${box}`);
      // The donor lists the same connection, the other way round.
      if (patches.has(keys[0])) continue;
      const motion = String(periodic.children("DataArray_t").map((part) => part.numbers()));
      const join = joins.get(motion) ?? { from: `periodic-${joins.size + 1}a`, to: `periodic-${joins.size + 1}b` };
      joins.set(motion, join);
      for (const [end, name] of [join.from, join.to].entries())
        patches.set(keys[end], { name, block: blocks[end], ranges: boxes[end], isBoundary: false });
    }
  }
  return { patches: [...patches.values()], joins: [...joins.values()] };
}
