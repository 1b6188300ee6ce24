import { short } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { collapsesAt, type Grid, probePoints, wholeRange } from "@fluxfold/mesh";
import { createRuntime, type GridOptions, type Runtime } from "@fluxfold/runtime";
import { type Formula, readNumber } from "@fluxfold/symbolic";
import fc from "fast-check";

/** The part of a chart that grids are drawn from. */
export interface Region {
  /** Values for the chart's parameters. */
  readonly parameters?: GridOptions["parameters"];
  /** By default the chart's `sample`, all of an angle, or else 0.5 to 1.5. */
  readonly axes?: Readonly<
    Record<string, { readonly range?: readonly [Formula, Formula]; readonly periodic?: boolean }>
  >;
  /** For a chart that a plugin provides by name. */
  readonly runtime?: Runtime;
  /** @internal Stands in for making a grid. */
  readonly createGrid?: (options: GridOptions) => Grid;
}

type Range = readonly [number, number];

const USUAL_RANGE: Range = [0.5, 1.5];
let standard: Runtime | undefined;

/** A chart under test. */
export class Subject {
  readonly runtime: Runtime;
  readonly chart: Chart;
  readonly ranges: readonly Range[];
  /** Whether each axis is said to be periodic, or closes by itself. */
  readonly periodic: readonly boolean[];
  readonly grid: (options: GridOptions) => Grid;
  /** Whether each axis may also begin at zero, where the chart has an axis or an origin. */
  private readonly reachesAxis: readonly boolean[];

  constructor(source: GridOptions["chart"], region: Region) {
    standard ??= createRuntime();
    this.runtime = region.runtime ?? standard;
    this.grid = region.createGrid ?? ((options) => this.runtime.createGrid(options));
    const chart = this.runtime.chartOf(source, region.parameters, region.axes && Object.keys(region.axes).length);
    const { coordinates, parts } = chart;
    const given = coordinates.map(
      (name, a) =>
        (region.axes?.[name]?.range?.map((end) => readNumber(end)) as Range | undefined) ?? parts.sample?.[a],
    );
    const probes = probePoints(
      chart,
      given.map((range, a) => range ?? parts.ranges?.[a] ?? USUAL_RANGE),
    );
    const wholes = given.map((range, a) => (range ? undefined : wholeRange(chart, a, probes)));
    this.chart = chart;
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

  /** The options for a grid of the whole region. */
  options(cells: readonly number[], extras: readonly { fromAxis?: boolean; stretched?: boolean }[] = []): GridOptions {
    const { chart, periodic, ranges } = this;
    if (chart.parts.cells) return { chart };
    if (chart.panels > 1) {
      // Panels meet along the coordinates that have a range of their own, so those share one cell count.
      const free = chart.coordinates.flatMap((name, a) =>
        chart.parts.ranges?.[a] ? [] : [[name, { range: ranges[a], cells: Math.max(cells[a], 4) }]],
      );
      const shared = cells.find((_, a) => chart.parts.ranges?.[a]) ?? cells[0];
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
          ...(extras[a]?.stretched && !periodic[a] && { stretch: "s*(2 + s)/3" }),
        },
      ];
    });
    return { chart, axes: Object.fromEntries(axes) };
  }

  grids(): fc.Arbitrary<GridOptions> {
    const n = this.chart.dimension;
    const axis = fc.record({
      cells: fc.integer({ min: 3, max: [24, 11, 6][n - 1] }),
      fromAxis: fc.boolean(),
      stretched: fc.boolean(),
    });
    return fc.array(axis, { minLength: n, maxLength: n }).map((axes) =>
      this.options(
        axes.map(({ cells }) => cells),
        axes,
      ),
    );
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
  return new Subject(chart, region).grids();
}
