import { UnsupportedCombination, within } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import type { Catalog } from "@fluxfold/plugin";
import type { Order } from "@fluxfold/stencils";
import type { Axis } from "./domain/axis.js";
import type { Communicator } from "./domain/communicator.js";
import { createDomain, type DomainOptions } from "./domain/create-domain.js";
import {
  type Address,
  addressOf,
  centreOf,
  type Domain,
  hasEqualPanels,
  numberOf,
  type Panel,
} from "./domain/domain.js";
import type { Mask } from "./domain/mask.js";
import type { Motion } from "./domain/motion.js";
import { innerObstacle, obstacleToHighOrder } from "./storage/high-order.js";
import { Rim } from "./storage/rim.js";
import { type Allocate, Storage } from "./storage/storage.js";
import { GridTables } from "./tables/grid-tables.js";
import { compactValues } from "./tables/table.js";
import { readSideNames, type SideNames } from "./topology/named-sides.js";
import type { Side } from "./topology/sides.js";
import { Topology } from "./topology/topology.js";

export interface GridLayoutOptions extends DomainOptions {
  /** Names for parts of the sides, by which boundary conditions can refer to them. */
  readonly sides?: SideNames;
  /** For a chart that moves, the time at which the grid is laid out: the `start` of its runs. By default 0. */
  readonly time?: number;
  /** @internal Those that come with a mesh file. */
  readonly meshSides?: SideNames;
  /** @internal */
  readonly allocate?: Allocate;
  /** @internal */
  readonly catalog: Catalog;
}

/** Refuses what a chart that moves cannot have. */
function refuseWithMotion({ motion, order }: Domain, { inner, slides }: Topology): void {
  if (!motion) return;
  if (order > 2)
    throw new UnsupportedCombination(
      "moving-order",
      `order ${order} cannot be kept on a chart that moves; use order 2`,
      {
        path: ["scheme", "order"],
      },
    );
  if (inner || slides) {
    const feature = inner ? "cells that are left out, or an inner wall" : "a join that shifts by a part of a cell";
    throw new UnsupportedCombination("moving-inner", `a chart that moves cannot have ${feature}`, { path: ["grid"] });
  }
}

/** A chart divided into cells. Cells are numbered by panel and then along the axes, the last varying fastest. */
export class Grid {
  /** One for each coordinate of the chart. Where the blocks of a mesh differ, these are the longest. */
  readonly axes: readonly Axis[];
  /** The panels of its chart, or the blocks of its mesh. Most grids have one. */
  readonly panels: readonly Panel[];
  /** The ends of its axes, each a boundary, a seam, an axis or a periodic end. */
  readonly sides: readonly Side[];
  /** The order of accuracy of its operators: 2, 4 or 6. */
  readonly order: Order;
  /** The number of cells. Those that are left out do not count, and have no number. */
  readonly cells: number;
  /**
   * The cell counts of the axes that are not symmetric, after the number of panels if there are several. Where those
   * differ in size, or where cells are left out, it is just the number of cells.
   */
  readonly shape: readonly number[];
  /** @internal */
  readonly domain: Domain;
  /** @internal */
  readonly topology: Topology;
  /** @internal */
  readonly mask?: Mask;
  /** @internal The cells near its inner faces, if it has any. */
  readonly rim?: Rim;
  /** @internal */
  readonly storage: Storage;
  /** @internal */
  readonly tables: GridTables;
  /** @internal */
  readonly resolved: Domain["resolved"];
  /** @internal */
  readonly probes: Domain["probes"];
  /** @internal */
  readonly invariant: Domain["invariant"];
  /** @internal */
  readonly reference: Domain["reference"];
  /** @internal */
  readonly reduced: Domain["reduced"];
  /** @internal */
  readonly measure: number;
  /** @internal */
  readonly communicator: Communicator;
  /** @internal The plugins of the runtime that made it. Formulas and conditions on it may use them. */
  readonly catalog: Catalog;
  /** @internal What changes with time, if its chart moves. */
  readonly motion?: Motion;
  /** Its coordinate system. */
  readonly chart: Chart;
  private readonly options: GridLayoutOptions;
  /** The same cells at the last other time that was asked for. */
  private later?: Grid;
  private whole?: Grid;
  private cellVolumes?: Float64Array;

  constructor(given: Chart, options: GridLayoutOptions) {
    const chart = given.at(options.time ?? given.time);
    const domain = createDomain(chart, options);
    const { mask } = domain;
    const { constants, isBare } = options;
    const sides = isBare ? undefined : options.sides;
    const joins = isBare ? undefined : options.joins;
    const topology = within(["grid"], () => {
      const ofMesh = readSideNames(domain, options.meshSides).map((part) => ({ ...part, isOfMesh: true }));
      const names = [...readSideNames(domain, sides, constants), ...ofMesh];
      return new Topology(domain, { names, joins, mask, constants });
    });
    const rough = domain.order > 2 && innerObstacle(domain, topology);
    if (rough)
      throw new UnsupportedCombination("order-inner", `order ${domain.order} cannot be kept on ${rough}; use order 2`, {
        path: ["scheme", "order"],
      });
    const obstacle = domain.order > 2 && obstacleToHighOrder(domain, topology);
    if (obstacle)
      throw new UnsupportedCombination(
        domain.order > 4 && !chart.parts.cells ? "order-seams" : "order-grid",
        `order ${domain.order} cannot be kept on ${obstacle}`,
        { path: ["scheme", "order"] },
      );
    refuseWithMotion(domain, topology);
    const storage = Storage.of(
      domain,
      options.allocate,
      topology.inner && { numbers: mask?.numbers, faces: topology.inner.faces.length },
    );
    const placed = { domain, topology, storage, mask };
    this.tables = new GridTables(placed);
    this.mask = mask;
    this.rim = topology.inner && new Rim(placed);
    this.options = options;
    this.chart = chart;
    this.motion = domain.motion;
    this.catalog = options.catalog;
    this.domain = domain;
    this.topology = topology;
    this.storage = storage;
    this.axes = domain.axes;
    this.panels = domain.panels;
    this.sides = topology.sides;
    this.order = domain.order;
    this.cells = mask?.cells ?? domain.cells;
    this.resolved = domain.resolved;
    this.probes = domain.probes;
    this.invariant = domain.invariant;
    this.reference = domain.reference;
    this.reduced = domain.reduced;
    this.measure = domain.measure;
    this.communicator = domain.communicator;
    const [{ shape }] = domain.panels;
    const boxes = chart.panels === 1 ? shape : [chart.panels, ...shape];
    this.shape = !mask && hasEqualPanels(domain) ? boxes : [this.cells];
  }

  /** The same cells, where a chart that moves has them at a time. It serves to measure and to draw; fields stay on this grid. */
  at(time: number): Grid {
    if (!this.chart.moves || time === this.chart.time) return this;
    if (this.later?.chart.time !== time) {
      const chart = this.chart.at(time);
      const probes = this.probes.map((point) => point.with(-1, time));
      const domain = { ...this.domain, chart, probes };
      const tables = new GridTables({ ...this, domain }, this.tables);
      const forgotten = { later: undefined, whole: undefined, cellVolumes: undefined };
      this.later = Object.assign(Object.create(Grid.prototype), this, { chart, probes, domain, tables }, forgotten);
    }
    return this.later as Grid;
  }

  /** @internal A new grid of the same cells, laid out at a time. It has no named sides, since those may go by position. */
  laidOutAt(time: number): Grid {
    return new Grid(this.chart, { ...this.options, sides: undefined, time });
  }

  /** The volume of every cell. It covers the whole of any symmetric axis. */
  get volumes(): Float64Array {
    this.cellVolumes ??= compactValues(this.storage, this.tables.volume().size);
    return this.cellVolumes;
  }

  /** The coordinates of a cell's centre, and then its panel if the chart has several. */
  centre(cell: number): number[] {
    const point = centreOf(this.domain, this.addressOf(cell));
    return this.chart.panels > 1 ? point : point.slice(0, -1);
  }

  /** @internal */
  addressOf(cell: number): Address {
    return addressOf(this.domain, this.wholeNumberOf(cell));
  }

  /** @internal The number of the cell at an address; -1 if it is left out. */
  cellAt(address: Address): number {
    const whole = numberOf(this.domain, address);
    return this.mask ? this.mask.numbers[whole] : whole;
  }

  /** @internal The number of a cell among all of the panels' cells, by which files and users' arrays list them. */
  wholeNumberOf(cell: number): number {
    return this.mask ? this.mask.wholeNumbers[cell] : cell;
  }

  /** @internal The grid whose shape files have. Under a mask it has all cells, in one process, and its chart may be singular in the gaps. */
  get unmasked(): Grid {
    const { options, chart, mask } = this;
    this.whole ??= mask ? new Grid(chart, { ...options, isBare: true }) : this;
    return this.whole;
  }
}
