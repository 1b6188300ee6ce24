import { choose, FluxfoldError, short } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { collapsesAt, type Grid, probePoints, wholeRange } from "@fluxfold/mesh";
import { createRuntime, type GridOptions, type Runtime } from "@fluxfold/runtime";
import { type Formula, readNumber } from "@fluxfold/symbolic";
import fc from "fast-check";
import { conditioningOf, resolvingCells, slendernessOf } from "./conditioning.js";
import type { Law } from "./law.js";
import { laterTime } from "./moving-span.js";
import type { Check } from "./run-laws.js";
import { noteOptions } from "./witness.js";

/** The part of a chart that grids are drawn from. */
export interface Region {
  /** Values for the chart's parameters. */
  readonly parameters?: GridOptions["parameters"];
  /** By default the chart's `sample`, all of an angle, or else 0.5 to 1.5. */
  readonly axes?: Readonly<
    Record<string, { readonly range?: readonly [Formula, Formula]; readonly periodic?: boolean }>
  >;
  /** Whether the cells along each axis must be equal, for code that assumes so. By default some grids are stretched. */
  readonly uniform?: boolean;
  /** For a chart that a plugin provides by name. */
  readonly runtime?: Runtime;
  /** @internal Stands in for making a grid. */
  readonly createGrid?: (options: GridOptions) => Grid;
  /** @internal The time beyond which a chart that moves is not followed. */
  readonly end?: number;
}

type Range = readonly [number, number];

const USUAL_RANGE: Range = [0.5, 1.5];
/** The fewest and the most cells along an axis of a small grid, for one to three axes; and the most for a panel. */
const FEWEST = 3;
const MOST = [24, 11, 6];
const MOST_ON_PANEL = 7;
/** On a Cartesian chart no law allows more than this for round-off. A wider tolerance is for truncation, or for a solve. */
const MOST_ROUND_OFF = 1e-10;
/** A law that allowed more than this share of a result as round-off would test nothing. */
const LOOSEST = 1e-4;
let standard: Runtime | undefined;

/** A chart under test. One that moves is held still at a later instant, since at the first it is often too plain to show a fault. */
export class Subject {
  readonly runtime: Runtime;
  /** It is at rest. */
  readonly chart: Chart;
  /** The chart as it was given, if it moves. */
  readonly moving?: Chart;
  /** The time at which a chart that moves is held, and up to which its motion is tested. */
  readonly instant: number;
  readonly ranges: readonly Range[];
  /** Whether each axis is said to be periodic, or closes by itself. */
  readonly periodic: readonly boolean[];
  /** Whether each axis may also begin at zero, where the chart has an axis or an origin. */
  private readonly reachesAxis: readonly boolean[];
  /** The laws share their grids, and so the tables of geometry, which cost more than most laws do. */
  private readonly made = new Map<string, Grid>();
  private knownConditioning?: number;
  private knownCells?: readonly number[];

  constructor(
    private readonly source: GridOptions["chart"],
    private readonly region: Region,
  ) {
    standard ??= createRuntime();
    this.runtime = region.runtime ?? standard;
    const whole = this.runtime.chartOf(source, region.parameters, region.axes && Object.keys(region.axes).length);
    const { coordinates, parts } = whole;
    for (const [name, axis] of Object.entries(region.axes ?? {})) {
      choose("coordinate", name, coordinates, ["axes", name]);
      if (typeof axis !== "object")
        throw new FluxfoldError(`give ${name} a range; the grids of a check have cells along every axis`, {
          path: ["axes", name],
        });
    }
    const given = coordinates.map(
      (name, a) =>
        (region.axes?.[name]?.range?.map((end) => readNumber(end)) as Range | undefined) ?? parts.sample?.[a],
    );
    const box = given.map((range, a) => range ?? parts.ranges?.[a] ?? USUAL_RANGE);
    this.instant = laterTime(whole, box, region.end);
    const chart = whole.heldAt(this.instant);
    const probes = probePoints(chart, box);
    const wholes = given.map((range, a) => (range ? undefined : wholeRange(chart, a, probes)));
    this.chart = chart;
    this.moving = whole.moves ? whole : undefined;
    this.ranges = given.map((range, a) => range ?? wholes[a]?.range ?? USUAL_RANGE);
    this.periodic = coordinates.map((name, a) => region.axes?.[name]?.periodic ?? wholes[a]?.closed ?? false);
    this.reachesAxis = given.map((range, a) => !range && !wholes[a] && collapsesAt(chart, a, 0, 1, probes));
  }

  /** Whether its grids have a curl. Only the joins of a case can take that away. */
  get isOriented(): boolean {
    return true;
  }

  get title(): string {
    return `${this.chart.name}: ${this.chart.coordinates.map((name, a) => `${name} from ${this.ranges[a].map((end) => short(end)).join(" to ")}`).join(", ")}`;
  }

  /** The check of a claim on this chart, by the name of its function. */
  claimed(name: string): Check {
    return { title: this.title, call: (options) => `${name}({...claim, ${options}})` };
  }

  /** A tolerance for round-off on this chart, from that on a Cartesian one. */
  roundOff(tolerance: number): number {
    this.knownConditioning ??= conditioningOf(this.chart, this.ranges);
    return tolerance * this.knownConditioning;
  }

  /** Some laws with their tolerances for this chart. */
  conditioned(laws: readonly Law[], areOf: "fluxes" | "geometry" = "fluxes"): Law[] {
    // In a thin region, the rounding of what crosses the large faces stands beside what crosses the small ones.
    const thinness = areOf === "fluxes" ? Math.max(1, ...slendernessOf(this.chart, this.ranges)) : 1;
    return laws.map((one) => {
      const tolerance = Math.max(one.tolerance, thinness * this.roundOff(Math.min(one.tolerance, MOST_ROUND_OFF)));
      return {
        ...one,
        tolerance,
        skip: one.skip || (tolerance > Math.max(one.tolerance, LOOSEST) && "rounding on this chart would hide a fault"),
      };
    });
  }

  /** The fewest cells along each axis that resolve the chart. */
  private get leastCells(): readonly number[] {
    const { chart, ranges } = this;
    this.knownCells ??= chart.parts.cells
      ? ranges.map(() => FEWEST)
      : resolvingCells(chart, ranges, this.roundOff(1e-14));
    return this.knownCells;
  }

  grid(options: GridOptions): Grid {
    const { made, region, source, moving } = this;
    const isHeld = moving !== undefined && options.chart !== moving;
    const key = JSON.stringify({ ...options, chart: isHeld });
    const grid = made.get(key) ?? region.createGrid?.(options) ?? this.runtime.createGrid(options);
    made.set(key, grid);
    const noted = { parameters: region.parameters, ...options, ...(isHeld && { time: this.instant }) };
    noteOptions(grid, noted, typeof source === "string" ? source : undefined);
    return grid;
  }

  /** A small grid of the whole region, which shows its sides and its symmetries. */
  coarseGrid(): Grid {
    return this.grid(this.options(this.ranges.map(() => 4)));
  }

  /** The options for a grid of the whole region. */
  options(cells: readonly number[], extras: readonly { fromAxis?: boolean; stretched?: boolean }[] = []): GridOptions {
    const { chart, periodic, ranges } = this;
    if (chart.parts.cells) return { chart };
    if (chart.panels > 1) {
      // Panels meet along the coordinates that have a range of their own, so those share one cell count.
      const free = chart.coordinates.flatMap((name, a) =>
        chart.parts.ranges?.[a] ? [] : [[name, { range: ranges[a], cells: Math.max(cells[a], 4) }]],
      );
      const ofRanges = this.leastCells.filter((_, a) => chart.parts.ranges?.[a]);
      const shared = Math.max(cells.find((_, a) => chart.parts.ranges?.[a]) ?? cells[0], ...ofRanges);
      return { chart, cells: Math.max(shared, 4), ...(free.length > 0 && { axes: Object.fromEntries(free) }) };
    }
    const axes = chart.coordinates.map((name, a) => {
      const range = extras[a]?.fromAxis && this.reachesAxis[a] ? [0, ranges[a][1]] : ranges[a];
      return [
        name,
        {
          range,
          cells: cells[a],
          ...(periodic[a] && { periodic: true }),
          ...(extras[a]?.stretched && !periodic[a] && !this.region.uniform && { stretch: "s*(2 + s)/3" }),
        },
      ];
    });
    return { chart, axes: Object.fromEntries(axes) };
  }

  /** Grids with cell counts in a range, or with as many more as resolve the chart. */
  grids(counts?: Range): fc.Arbitrary<GridOptions> {
    const { dimension, panels } = this.chart;
    const [fewest, most] = counts ?? [
      FEWEST,
      Math.min(MOST[dimension - 1], panels > 1 ? MOST_ON_PANEL : Number.POSITIVE_INFINITY),
    ];
    const axisOf = (least: number) =>
      fc.record({
        cells: fc.integer({ min: Math.max(fewest, least), max: Math.max(most, least > fewest ? least + 2 : 0) }),
        fromAxis: fc.boolean(),
        stretched: fc.boolean(),
      });
    return fc.tuple(...this.leastCells.map(axisOf)).map((axes) =>
      this.options(
        axes.map(({ cells }) => cells),
        axes,
      ),
    );
  }

  /** The same grids on the chart as it was given, which may move. */
  movingGrids(): fc.Arbitrary<GridOptions> {
    return this.grids().map((options) => ({ ...options, chart: this.moving ?? this.chart }));
  }

  /** The ranges of one panel. The blocks of a mesh differ in them. */
  rangesOf(panel = 0): readonly Range[] {
    return this.chart.parts.panelCells?.[panel].map((cells): Range => [0, cells]) ?? this.ranges;
  }

  /** Points well inside the region, each with its panel if there are several. */
  points(count: number): fc.Arbitrary<number[][]> {
    const shares = fc.tuple(...this.ranges.map(() => fc.integer({ min: 8, max: 92 })));
    const { panels } = this.chart;
    const pointAt = (list: readonly number[], panel: number): number[] => {
      const point = this.rangesOf(panel).map(
        ([lower, upper], a) => lower + ((upper - lower) * (list[a] + 0.123)) / 100,
      );
      return panels > 1 ? [...point, panel] : point;
    };
    return fc
      .tuple(fc.array(shares, { minLength: count, maxLength: count }), fc.nat(panels - 1))
      .map(([lists, panel]) => lists.map((list) => pointAt(list, panel)));
  }
}

/** Options for small grids on a chart: any cell counts, some stretched, and some that reach an axis. They shrink. */
export function grids(chart: GridOptions["chart"], region: Region = {}): fc.Arbitrary<GridOptions> {
  return new Subject(chart, region).movingGrids();
}
