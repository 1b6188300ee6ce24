// Finds all points of a grid's panels that lie at a position.
import { locate, locateOnMesh, type Point } from "@fluxfold/geometry";
import type { NumericFunction } from "@fluxfold/symbolic";
import { type Domain, indicesIn } from "../domain/domain.js";

/** The points, each with its panel, that are within a distance of a position. */
export type Finder = (target: Point, tolerance: number) => number[][];

/** Points to an axis from which a search in a panel may start. */
const LATTICE = [0, 64, 24, 8];

function onPanel({ chart, panels }: Domain, panel: number, position: NumericFunction): Finder {
  const { axes } = panels[panel];
  const counts = axes.map(({ cells }) => Math.min(cells, LATTICE[axes.length]));
  const lattice = indicesIn(
    counts.map(() => 0),
    counts.map((count) => count + 1),
  );
  const starts = lattice.map((index) => [
    ...axes.map((axis, a) => axis.atShare(Math.min(Math.max(index[a] / counts[a], 1e-3), 1 - 1e-3))),
    panel,
  ]);
  const places = starts.map((start) => [...position(start)]);
  const bounds = places[0].map((_, i) => {
    const values = places.map((place) => place[i]);
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...values));
    return [least - 0.05 * (most - least), most + 0.05 * (most - least)];
  });
  return (target, tolerance) => {
    if (bounds.some(([least, most], i) => target[i] < least - tolerance || target[i] > most + tolerance)) return [];
    const distances = places.map((place) => place.reduce((sum, x, i) => sum + (x - target[i]) ** 2, 0));
    const { point, distance } = locate(chart, target, starts[distances.indexOf(Math.min(...distances))]);
    const isInside = axes.every(({ range }, a) => point[a] > range[0] && point[a] < range[1]);
    return isInside && distance < tolerance ? [point] : [];
  };
}

export function finderOf(domain: Domain): Finder {
  const { chart, panels } = domain;
  if (chart.parts.cells) {
    return (target, tolerance) =>
      locateOnMesh(chart, target)
        .filter(({ distance }) => chart.isEuclidean || distance < tolerance)
        .map(({ point }) => point);
  }
  const position = chart.compile(chart.embedding ?? []);
  const finders = panels.map((_, panel) => onPanel(domain, panel, position));
  return (target, tolerance) => finders.flatMap((find) => find(target, tolerance));
}
