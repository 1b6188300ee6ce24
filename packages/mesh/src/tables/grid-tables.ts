import { FluxfoldError, within } from "@fluxfold/errors";
import { integrate, integrateTransported, type Matrix, propagatorOf, type Samples, tensors } from "@fluxfold/geometry";
import { div, type Expr, mul, ZERO } from "@fluxfold/symbolic";
import { sum } from "d3-array";
import { coarseTurns } from "../domain/angles.js";
import type { Axis } from "../domain/axis.js";
import type { Domain, End } from "../domain/domain.js";
import { findShell, type Shell } from "../domain/shell.js";
import { filteredIntegral } from "../storage/filtered-integral.js";
import type { Placed } from "../storage/placed.js";
import { type Location, type Site, sampleBoxes } from "../storage/sites.js";
import { cellsOf, coversAnEnd, holds, type Patch, type Side } from "../topology/sides.js";
import { byDistance, byInnerDistance } from "./distance.js";
import { formulasByLine, integralByLine } from "./formulas.js";
import { type ByLine, byPoint, closedWithoutArea } from "./lines.js";
import { besideFaces, cellsOfPatches, flag, landsOn } from "./lookups.js";
import type { Table, TableRecipe } from "./recipe.js";
import { tabulate } from "./table.js";

/** A face's vector area: the integral of its normal, carried to its middle. */
interface VectorArea {
  readonly vector: Table[];
  readonly direction: Table[];
  readonly size: Table;
}

const MIDPOINT: Samples = { boxes: [] };

/** The geometry of a grid's cells and faces. Each table is computed when it is first asked for. */
export class GridTables {
  private readonly known = new Map<string, Table[]>();
  /** The axes along which no geometry changes; last, whether the panels are alike. */
  private readonly frozen: boolean[];
  readonly shell?: Shell;

  private readonly domain: Domain;

  /** Those of the same cells at another time may lend what holds at all times. */
  constructor(
    private readonly grid: Placed,
    earlier?: GridTables,
  ) {
    const { domain } = grid;
    this.domain = domain;
    this.frozen = domain.invariant.map((same, a) => same && (domain.axes[a]?.uniform ?? true));
    this.shell = earlier ? earlier.shell : findShell(domain);
  }

  /** The axes with cells along which a grid runs round a sphere, if it is made of concentric ones. */
  get shellAxes(): number[] {
    return [...(this.shell?.factors.keys() ?? [])].filter(
      (a) => a !== this.shell?.radius && !this.domain.axes[a].symmetric,
    );
  }

  /** A function that integrates a tensor over a face or a cell, as `density` times a vector area across `axis`. */
  private integrator(density: tensors.Tensor, axis: number, samples: Samples): (site: Site) => ArrayLike<number> {
    const { domain, frozen } = this;
    const { chart, order } = domain;
    if (order > 2 && chart.isEuclidean)
      return filteredIntegral(domain, density.rank, integrateTransported(chart, density, samples), frozen);
    if (order > 2) return integrateTransported(chart, density, MIDPOINT);
    const factor = this.shell?.factors.get(axis);
    if (!factor) return integrateTransported(chart, density, samples);
    const size = tensors.norm(density);
    const rule = integrate(chart, [size], samples);
    const direction = chart.compile(tensors.scale(density, div(factor, size)).components);
    return (box) => {
      const [total] = rule.over(box);
      return direction(box.point).map((entry) => total * entry);
    };
  }

  /** On a mesh, a face's vector area is linear along each axis, and a cell's volume element is at most quadratic. */
  private samplesAt(location: Location): Samples {
    const { grid, frozen } = this;
    const { chart } = this.domain;
    if (chart.parts.cells && location.axis !== undefined) return { boxes: [] };
    if (chart.parts.cells && chart.isEuclidean) return { boxes: [], least: chart.dimension - 1 };
    return {
      get boxes() {
        return sampleBoxes(grid, location, frozen);
      },
    };
  }

  private table(
    key: string,
    location: Location,
    groups: number[],
    create: (samples: Samples) => TableRecipe["compute"],
    extra: Partial<TableRecipe> = {},
  ): Table[] {
    const { grid, domain, frozen } = this;
    const name = `${key} ${location.axis} ${location.end}`;
    // The weights of a high order differ from cell to cell next to a boundary.
    const depends = frozen.map((same, a) => !same || (domain.order > 2 && domain.axes[a]?.periodic === false));
    const advice = "if the chart is singular there, choose a cell count that puts a corner of the cells on that point";
    const recipe = {
      label: "the chart's geometry",
      advice,
      location: { axis: location.axis, end: location.end },
      depends,
      frozen,
      groups,
      ...extra,
    };
    const samples = this.samplesAt(location);
    const tables =
      this.known.get(name) ?? within(["grid", "chart"], () => tabulate(grid, { ...recipe, compute: create(samples) }));
    this.known.set(name, tables);
    return tables;
  }

  /** The integral of a formula over each cell or face. A mesh is integrated piece by piece, and a high order takes the middle. */
  private integralOf(density: Expr, samples: Samples, across?: number): ByLine {
    const { chart, order } = this.domain;
    const rule = integrate(chart, [this.domain.reduced(density)], order > 2 ? MIDPOINT : samples);
    return chart.parts.cells ? byPoint(rule.over) : integralByLine(this.grid, density, rule.orders, across);
  }

  /** The vector area of faces across `axis` per unit of the other coordinates, as a formula. */
  areaDensity(axis: number): tensors.Tensor {
    const { duals, volumeElement } = this.domain.chart.forms;
    return tensors.scale(tensors.vector(duals[axis]), mul(this.domain.measure, volumeElement));
  }

  volume(): { size: Table; inverse: Table } {
    const { chart, measure } = this.domain;
    const [size, inverse] = this.table("volume", {}, [1, 1], (samples) => {
      const volumes = this.integralOf(mul(measure, chart.forms.volumeElement), samples);
      return {
        write(line, columns, start) {
          volumes.write(line, columns.slice(0, 1), start);
          for (let k = start; k < start + line.widths.length; k++) columns[1][k] = 1 / columns[0][k];
        },
      };
    });
    return { size, inverse };
  }

  vectorArea(axis: number): VectorArea {
    const n = this.domain.chart.dimension;
    const tables = this.table("vector area", { axis }, [n, n, 1], (samples) => {
      // Round a whole turn the normals cancel, and nothing would cross the face.
      const [fault] = coarseTurns(this.domain, 1.25 * Math.PI);
      if (fault) throw new FluxfoldError(fault.message, { path: ["grid", "axes"] }, fault.code);
      const over = this.integrator(this.areaDensity(axis), axis, samples);
      return (site) => {
        const area = Array.from(over(site));
        const open = site.openness(axis);
        const size = Math.hypot(...area);
        return [...area.map((part) => open * part), ...area.map((part) => part / size), open * size];
      };
    });
    return { vector: tables.slice(0, n), direction: tables.slice(n, 2 * n), size: tables[2 * n] };
  }

  /** The plain area of the faces. */
  area(axis: number): Table {
    const { chart, measure } = this.domain;
    return this.table("area", { axis }, [1], (samples) =>
      closedWithoutArea(axis, this.integralOf(mul(measure, chart.forms.areaElement(axis)), samples, axis)),
    )[0];
  }

  /** Point values of formulas that depend only on the metric. Round-off is judged against `unit` at the least. */
  intrinsic(formulas: readonly Expr[], location: Location, unit: Expr | number = 0): Table[] {
    const size = mul(unit, 1);
    const key = [...formulas, size].map((formula) => formula.id).join();
    return this.table(key, location, [formulas.length], () => formulasByLine(this.grid, formulas), {
      unit: size === ZERO ? undefined : formulasByLine(this.grid, [size]),
    });
  }

  /** The propagator from each cell to one of its faces. Ghost cells beyond an open side are held in that face's frame. */
  toFace(axis: number, end: End): Table[] {
    const { domain } = this;
    const n = domain.chart.dimension;
    const isOpen = (site: Site, side: End): boolean => ["boundary", "axis"].includes(site.kindAt(axis, side));
    const depends = this.frozen.map((same, a) => !same || (a === axis && !domain.axes[a].periodic));
    const identity = Array.from({ length: n * n }, (_, i) => Number(i % (n + 1) === 0));
    const create = (): TableRecipe["compute"] => {
      const carry = propagatorOf(domain.chart);
      const face = new Float64Array(n + 2);
      return (site) => {
        const index = site.index[axis];
        if ((index < 0 && isOpen(site, 0)) || (index >= site.axis(axis).cells && isOpen(site, 1))) return identity;
        face.set(site.point);
        face[axis] = site.faceCoordinate(axis, end);
        return carry(site.point, face);
      };
    };
    // Where the frame does not turn along the axis, ghost cells are like all others, and the table can stay small.
    const inside = this.frozen[axis]
      ? this.table(`to face inside ${axis} ${end}`, {}, [n * n], create, { depends: this.frozen.map((same) => !same) })
      : [];
    if (identity.every((entry, i) => inside[i] === entry)) return inside;
    return this.table(`to face ${axis} ${end}`, {}, [n * n], create, { depends, ghosts: axis });
  }

  /**
   * What the two faces of each symmetric axis come to: the cell's integral of the connection along it, times its vector
   * area. The last index is the area's.
   */
  symmetricConnection(): Table[] {
    const { chart, axes, probes } = this.domain;
    const symmetric = axes.flatMap((axis, s) => (axis.symmetric ? [s] : []));
    const rank3 = (omega: Matrix, s: number): tensors.Tensor =>
      tensors.outer({ rank: 2, components: omega.flat() }, this.areaDensity(s));
    const density = tensors.sum(symmetric.map((s) => rank3(chart.forms.connection[s], s)));
    const unit = tensors.norm(
      tensors.sum(symmetric.map((s) => tensors.scale(this.areaDensity(s), 1 / (axes[s].range[1] - axes[s].range[0])))),
    );
    return this.table("connection", {}, [density.components.length + 1], ({ boxes }) => {
      const size = chart.compile([unit]);
      const over = this.integrator(density, symmetric[0], {
        boxes,
        size: Math.min(...probes.map((point) => size(point)[0])),
      });
      return (site) => [...Array.from(over(site)), site.measure * size(site.point)[0]];
    }).slice(0, -1);
  }

  /** 1 on a side's faces, or in the cells next to them, and 0 elsewhere. */
  indicator(side: Side, onFaces: boolean): Table {
    const { inner } = this.grid.topology;
    if (!inner || side.kind === "periodic")
      return this.atEnd(side, onFaces, coversAnEnd(this.domain, side.patches, side.axis));
    const cells = cellsOfPatches(this.domain, side.patches);
    const alike = this.grid.topology.sides.filter(
      ({ isInner, axis, end }) => !isInner && axis === side.axis && end === side.end,
    );
    const isWhole = cells.size === sum(alike.flatMap(({ patches }) => patches.map(cellsOf)));
    return flag(
      landsOn(side, onFaces, (cell) => cells.has(cell)),
      side.isInner ? 0 : this.atEnd(side, onFaces, isWhole),
      besideFaces(this.grid, side.axis, onFaces),
    );
  }

  /** 1 on the inner faces at one end of their cells along an axis, whatever their side. */
  onInnerFaces(axis: number, end: End): Table {
    const { inner } = this.grid.topology;
    const create = (): Table =>
      inner
        ? flag(
            landsOn({ axis, end }, true, (cell) => inner.at(cell, axis, end) >= 0),
            0,
            besideFaces(this.grid, axis, true),
          )
        : 0;
    return this.remembered(`inner faces ${axis} ${end}`, create);
  }

  /** 1 in the ghost cells beyond the inner faces across an axis. */
  beyondInnerFaces(axis: number): Table {
    const create = (): Table =>
      this.grid.topology.inner
        ? flag((landing) => landing.face >= 0 && landing.axis === axis, 0, {
            slot: this.grid.storage.slots.indexOf(axis),
            cells: [0, 0],
          })
        : 0;
    return this.remembered(`beyond ${axis}`, create);
  }

  /** 1 in the cells that, with those behind them as seen from one end of an axis, are at least so many before any inner face. */
  hasBehind(axis: number, end: End, count: number): Table {
    const { topology, storage } = this.grid;
    const steps = (1 - 2 * end) * (count - 1);
    const depends = { slot: storage.slots.indexOf(axis), cells: [steps, steps] as const };
    const create = (): Table => flag(({ cell }) => topology.inner?.walk(cell, axis, steps).past === 0, 1, depends);
    return this.remembered(`behind ${axis} ${end} ${count}`, create);
  }

  /** 1 on a kernel's rim, and 0 where it sweeps its boxes. */
  onRim(): Table {
    return this.remembered("rim", () => flag(() => true));
  }

  private remembered(key: string, create: () => Table): Table {
    const tables = this.known.get(key) ?? [create()];
    this.known.set(key, tables);
    return tables[0];
  }

  /** The indicator of an outer side, or if it `isWhole`, of all of its end. */
  private atEnd({ axis, end, patches }: Side, onFaces: boolean, isWhole: boolean): Table {
    const byPanel = this.domain.panels.map((): Patch[] => []);
    for (const patch of patches) byPanel[patch.panel].push(patch);
    const compute = (site: Site): number[] => {
      const isAtEnd = site.index[axis] === end * (site.axis(axis).cells - Number(!onFaces));
      return [Number(isAtEnd && (isWhole || byPanel[site.panel].some((patch) => holds(patch, site.index, axis))))];
    };
    const depends = this.frozen.map((_, a) => a === axis || !isWhole);
    return tabulate(this.grid, {
      label: "a side",
      location: onFaces ? { axis } : {},
      depends,
      groups: [1],
      compute,
    })[0];
  }

  /**
   * How far each cell's centroid lies beyond its centre along an axis, in cells, by Simpson's rule for the volume element.
   * It is taken as zero unless the axis ends where cells taper to nothing.
   */
  centroid(axis: number): Table {
    const { domain, topology } = this.grid;
    if (!topology.sides.some((side) => side.axis === axis && side.kind === "axis")) return 0;
    const create = (): TableRecipe["compute"] => {
      const density = domain.chart.compile([domain.reduced(domain.chart.forms.volumeElement)]);
      return (site) => {
        const line = site.axis(axis);
        const index = line.inside(site.index[axis]);
        const at = (q: number): number => density(Array.from(site.point).with(axis, q))[0] || 0;
        const [lower, middle, upper] = [line.faces[index], line.centres[index], line.faces[index + 1]].map(at);
        return [(upper - lower) / (2 * (lower + 4 * middle + upper))];
      };
    };
    return this.table(`centroid ${axis}`, {}, [1], create, { ghosts: axis })[0];
  }

  /**
   * The volume element just within each cell's lower or upper face, over that on the face. It is 1 but on a mesh, whose grid lines have
   * a kink at each face, and whose geometry on the face is the mean of both sides.
   */
  ownShare(axis: number, end: End): Table {
    const { chart } = this.domain;
    if (!chart.parts.cells) return 1;
    const create = (): TableRecipe["compute"] => {
      const density = chart.compile([chart.forms.volumeElement]);
      return (site) => {
        const centre = site.point[axis];
        const face = site.faceCoordinate(axis, end);
        const at = (share: number): number => density(site.point.with(axis, face + share * (centre - face)))[0];
        // Within a cell the element is a polynomial of degree 2 at most.
        return [face === centre ? 1 : (3 * at(0.5) - 3 * at(1) + at(1.5)) / at(0)];
      };
    };
    return this.table(`own share ${axis} ${end}`, {}, [1], create)[0];
  }

  /** One of some values in each cell, by its distance from an outer boundary along an axis. */
  byDistance(axis: number, values: readonly number[]): Table {
    return this.remembered(`distance ${axis} ${values}`, () => byDistance(this.grid, axis, values));
  }

  /** The same by its distance from an inner face. It is `elsewhere` in the cells that would take the last value. */
  byInnerDistance(axis: number, values: readonly number[], elsewhere: number): Table {
    const create = (): Table => byInnerDistance(this.grid, axis, values, elsewhere);
    return this.remembered(`inner distance ${axis} ${values} ${elsewhere}`, create);
  }

  /** A quantity that depends only on the number of the cell, or of the face, along one axis. */
  alongAxis(key: string, axis: number, onFaces: boolean, value: (index: number, axis: Axis) => number): Table {
    const depends = this.frozen.map((_, a) => a === axis);
    return this.table(
      `${key} ${axis}`,
      onFaces ? { axis } : {},
      [1],
      () => (site) => [value(site.index[axis], site.axis(axis))],
      {
        depends,
      },
    )[0];
  }
}
