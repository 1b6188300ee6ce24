// Reads the map of a join, and checks that it keeps lengths.
import { FluxfoldError, type Path, short, unknownName } from "@fluxfold/errors";
import { type Chart, SAME_PLACE, TIME } from "@fluxfold/geometry";
import { canonicalName, constant, dependence, differentiate, type Expr, ZERO } from "@fluxfold/symbolic";
import { type Domain, faceOf } from "../domain/domain.js";
import type { JoinOptions } from "../domain/join-options.js";
import { type Constants, readOfPosition } from "../domain/position-test.js";
import { axesAlong, describeFace, type OuterFace } from "./outer-faces.js";
import type { Gluing } from "./sides.js";

/** The times at which the metric is compared under a map that holds t. They are of several sizes, since its unit is unknown. */
export const TRIED_TIMES = [0, 3.7e-7, 0.37, 3700];

/** Metrics of formulas agree if they differ by less than this share. It leaves room for a shift that is typed with seven digits. */
const SAME_METRIC = 1e-6;

export interface JoinMap extends Omit<Gluing, "slides"> {
  /** The axes whose coordinates it shifts by a formula of the time. */
  readonly movesAlong: readonly number[];
}

/** The one end on which some faces lie. */
function endOf(faces: readonly OuterFace[], path: Path): OuterFace {
  const [first] = faces;
  if (faces.every(({ axis, end }) => axis === first.axis && end === first.end)) return first;
  throw new FluxfoldError("a side that is joined by a map must lie on one end of one axis", { path });
}

/** The formula of each coordinate on `to`. Where the sides lie across different axes, those two trade places by default. */
function formulasOf(
  domain: Domain,
  from: OuterFace,
  to: OuterFace,
  map: NonNullable<JoinOptions["map"]>,
  constants: Constants,
  path: Path,
): Expr[] {
  const { chart } = domain;
  const { coordinates } = chart.forms;
  const formulas = coordinates.with(from.axis, coordinates[to.axis]);
  if (typeof map !== "object" || Array.isArray(map))
    throw new FluxfoldError("a map gives coordinates by their names, as in {v: 1 - v}", { path });
  for (const [key, formula] of Object.entries(map)) {
    const a = chart.coordinates.indexOf(canonicalName(key));
    if (a < 0) throw unknownName("coordinate", key, chart.coordinates, { path: [...path, key] });
    if (a === to.axis)
      throw new FluxfoldError(`${key} is the same all over the side that is joined, so leave it out`, {
        path: [...path, key],
      });
    formulas[a] = readOfPosition(chart, formula, new Map([...constants, ["t", TIME]]), [...path, key]);
  }
  return formulas;
}

/** The largest share by which the metric at a point differs from the one that a map brings from its image, among some axes. */
function metricDefect(
  chart: Chart,
  map: Pick<JoinMap, "image" | "jacobian">,
): (point: number[], time: number, axes: readonly number[]) => number {
  const n = chart.dimension;
  const metric = chart.compile(chart.forms.metric.flat());
  return (point, time, axes) => {
    const here = metric(point).slice();
    const there = metric(map.image(point, time));
    const rows = map.jacobian(point);
    const pulled = (a: number, b: number): number =>
      there.reduce((sum, entry, c) => sum + rows[Math.floor(c / n)][a] * entry * rows[c % n][b], 0);
    const defects = axes.flatMap((a) =>
      axes.map((b) => Math.abs(here[a * n + b] - pulled(a, b)) / Math.sqrt(here[a * n + a] * here[b * n + b])),
    );
    return Math.max(0, ...defects);
  };
}

export function readMap(
  domain: Domain,
  from: readonly OuterFace[],
  to: readonly OuterFace[],
  written: NonNullable<JoinOptions["map"]>,
  constants: Constants,
  path: Path,
): JoinMap {
  const { chart, panels, axes } = domain;
  const { coordinates } = chart.forms;
  const [here, there] = [endOf(from, [...path, "from"]), endOf(to, [...path, "to"])];
  const formulas = formulasOf(domain, here, there, written, constants, [...path, "map"]);
  const slopes = formulas.map((formula, b) =>
    coordinates.map((coordinate, a) => {
      if (b === there.axis) return constant(a === here.axis ? (here.end === there.end ? -1 : 1) : 0);
      return a === here.axis ? ZERO : differentiate(formula, coordinate);
    }),
  );
  const isTimed = dependence((leaf) => leaf === TIME);
  if (slopes.flat().some(isTimed))
    throw new FluxfoldError("only a shift that is the same all over a side may change with t", {
      path: [...path, "map"],
    });
  const breaks = axes.findIndex(({ symmetric }, a) => symmetric && domain.resolved.some((b) => slopes[b][a] !== ZERO));
  if (breaks >= 0)
    throw new FluxfoldError(`the map changes along ${axes[breaks].name}, which is symmetric`, {
      path: [...path, "map"],
    });
  const [values, derivatives] = [formulas, slopes.flat()].map((list) => chart.compile(list));
  const reached = new Set(to.map(({ panel }) => panel));
  const map = {
    image(point: readonly number[], time: number): number[] {
      const panel = reached.has(point[chart.dimension]) ? point[chart.dimension] : there.panel;
      const image = [...values([...point, time]), panel].map((q, b) => panels[panel].axes[b]?.wrapped(q) ?? q);
      return image.with(there.axis, panels[panel].axes[there.axis].range[there.end]);
    },
    jacobian(point: readonly number[]): number[][] {
      const flat = [...derivatives(point)];
      return axes.map((_, b) => flat.slice(b * axes.length, (b + 1) * axes.length));
    },
  };
  const movesAlong = domain.resolved.filter((b) => isTimed(formulas[b]));
  const moves = formulas.some(isTimed);
  const defectAt = metricDefect(chart, map);
  const tolerance = chart.parts.cells ? SAME_PLACE : SAME_METRIC;
  const along = axesAlong(here);
  let isSmooth = !chart.parts.cells;
  for (const face of from) {
    const point = faceOf(domain, face, face.axis, face.end);
    for (const time of moves ? TRIED_TIMES : [0]) {
      const defect = defectAt(point, time, along);
      if (!(defect <= tolerance)) {
        const places = `${describeFace(domain, face)} and at ${chart.describePoint(map.image(point, time))}`;
        throw new FluxfoldError(
          `the two sides do not have the same metric: it differs by ${short(100 * defect, 3)}% between ${places}`,
        );
      }
      isSmooth &&= defectAt(point, time, [...axes.keys()]) <= tolerance;
    }
  }
  return { ...map, path, isSmooth, moves, movesAlong };
}
