import { FluxfoldError, short, within } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import type { Order } from "@fluxfold/stencils";
import { constant, type Expr, rewrite, substitute, withArgs } from "@fluxfold/symbolic";
import { Axis } from "./axis.js";
import { checkChart, findInvariance } from "./check-chart.js";
import { type Communicator, SINGLE_PROCESS } from "./communicator.js";
import type { Domain, Extent, Panel } from "./domain.js";
import { addressOf, centreOf } from "./domain.js";
import { type CellTest, type Mask, readMask } from "./mask.js";
import { Motion } from "./motion.js";
import { probePoints, scattered } from "./probes.js";
import { type AxesOptions, readAxes } from "./read-axes.js";
import { symmetricMeasure } from "./symmetry.js";

export interface DomainOptions extends AxesOptions {
  /** Named numbers that the formulas in the options may use. */
  readonly constants?: ReadonlyMap<string, Expr>;
  readonly communicator?: Communicator;
  /**
   * @internal Asks for the grid whose shape files have: all cells, in one process, without the user's sides and joins. The joins
   * still tell which axes are not periodic. The chart is not checked, since it may be singular where cells are left out.
   */
  readonly isBare?: boolean;
  /** Parts of the grid whose cells are left out. The faces that each bares are a side of its name. */
  readonly without?: Readonly<Record<string, CellTest>>;
}

/** The blocks of a mesh have cells of one size in their coordinates, so a shorter axis is the start of the longest. */
function panelsOf(chart: Chart, longest: readonly Axis[], order: Order): Panel[] {
  const { panelCells } = chart.parts;
  let cells = 0;
  return Array.from({ length: chart.panels }, (_, panel) => {
    const axes = longest.map((axis, a) => {
      const length = panelCells?.[panel][a] ?? axis.range[1];
      if (length === axis.range[1]) return axis;
      const count = (axis.cells * length) / axis.range[1];
      if (!Number.isInteger(count))
        throw new FluxfoldError(
          `the ${length} cells of block ${panel} along ${axis.name} cannot be refined to ${short(count)}`,
        );
      return new Axis({ name: axis.name, range: [0, length], cells: count, periodic: axis.periodic, order });
    });
    const shape = axes.filter(({ symmetric }) => !symmetric).map((axis) => axis.cells);
    const firstCell = cells;
    cells += shape.reduce((product, count) => product * count);
    return { axes, shape, firstCell };
  });
}

function extentOf(chart: Chart, options: DomainOptions): Extent {
  const { order = 2, constants = new Map(), isBare } = options;
  const communicator = isBare ? SINGLE_PROCESS : (options.communicator ?? SINGLE_PROCESS);
  const axes = readAxes(chart, options, constants, communicator.size);
  const panels = panelsOf(chart, axes, order);
  const last = panels[panels.length - 1];
  const ranges = axes.map(({ range }) => range);
  return {
    chart,
    axes,
    panels,
    order,
    cells: last.firstCell + last.shape.reduce((product, count) => product * count),
    resolved: axes.flatMap((axis, a) => (axis.symmetric ? [] : [a])),
    probes: probePoints(chart, ranges),
    communicator,
    motion: chart.moves ? new Motion(chart, ranges) : undefined,
  };
}

function reducer(chart: Chart, invariant: readonly boolean[], reference: readonly number[]): Domain["reduced"] {
  const atReference = substitute((leaf) => {
    const a = chart.parts.variables.indexOf(leaf);
    return invariant[a] ? constant(reference[a] ?? 0) : undefined;
  });
  const metric = new Set([...chart.forms.metric.flat(), chart.forms.volumeElement]);
  return rewrite<Expr>((expr, args) => (metric.has(expr) ? atReference(expr) : withArgs(expr, args)));
}

/** As many probes as before, in cells that remain. A formula may have no value in the others. */
function probesWithin(domain: Domain, mask: Mask): number[][] {
  const { chart, axes, probes } = domain;
  const ranges = axes.map(({ range }) => range);
  const found = probePoints(chart, ranges, 20 * probes.length).filter((point) => mask.keepsPoint(point));
  const centreAt = (k: number): number[] =>
    centreOf(domain, addressOf(domain, mask.wholeNumbers[Math.floor(scattered(k, 0) * mask.cells)]));
  return probes.map((_, k) => found[k] ?? [...centreAt(k), chart.time]);
}

/** Reads the axes, checks the chart on them, and finds its symmetries. */
export function createDomain(chart: Chart, options: DomainOptions): Domain & { readonly mask?: Mask } {
  const extent = extentOf(chart, options);
  const invariant = findInvariance(extent);
  const reference = extent.axes.map(({ range: [lower, upper], symmetric, centres }, a) => {
    if (invariant[a] && lower <= 0 && upper >= 0) return 0;
    return symmetric ? (lower + upper) / 2 : centres[0];
  });
  const whole = { ...extent, invariant, reference, reduced: reducer(chart, invariant, reference), measure: 1 };
  const mask = options.isBare ? undefined : readMask(whole, options.without ?? {}, options.constants ?? new Map());
  const slice = { ...whole, mask, probes: mask ? probesWithin(whole, mask) : whole.probes };
  if (!options.isBare) within(["grid", "chart"], () => checkChart(slice));
  return { ...slice, measure: symmetricMeasure(slice) };
}
