// What the cell centres do not show of a formula: its structure within a cell.
import { gaussRule, type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { abs, enclosure, hasFeatures, type Interval, isStep, sorted } from "@fluxfold/symbolic";
import { CellData } from "./cell-data.js";
import type { Grid } from "./grid.js";
import { forEachCell } from "./sites.js";
import { rangeOverCells, sumOverCells } from "./sums.js";

type Box = readonly Interval[];

const middleOf = (box: Box): number[] => box.map(([least, most]) => (least + most) / 2);
const halvesOf = (box: Box, axis: number): Box[] => {
  const middle = (box[axis][0] + box[axis][1]) / 2;
  return [box.with(axis, [box[axis][0], middle]), box.with(axis, [middle, box[axis][1]])];
};

const PEAK_SEARCH = 600;
/** The operations that may be spent on the bounds of one formula, apart from one bound for each cell. */
const BUDGET = 1e7;
/** How often a box is halved to find a feature, and then to integrate it. */
const DEEPEST_SEARCH = 20;
const DEEPEST_REFINEMENT = [0, 12, 5, 3];

/** A formula at one time, as the cells of a grid see it. */
export class Source {
  private readonly centres: CellData;
  private readonly magnitude: (box: Box) => number;
  private readonly hasSteps: boolean;
  private peak: number;
  /** The bounds of a long, smooth formula are too wide to show that anything hides in a box. */
  private mayHide = false;
  /** How many more boxes may be bounded. */
  private boxesLeft: number;

  constructor(
    private readonly grid: Grid,
    private readonly tensor: Tensor,
    private readonly time = 0,
  ) {
    this.centres = CellData.sample(grid, tensor, time);
    const nodes = sorted(tensor.components);
    this.hasSteps = nodes.some(isStep);
    this.boxesLeft = BUDGET / nodes.length;
    this.peak = this.centres.largest();
    const bounds = enclosure(tensor.components.map(abs), [...grid.chart.parts.variables, TIME]);
    this.magnitude = (box) => Math.max(...bounds(box).map(([, most]) => most));
  }

  private boxOf(panel: number, range: (axis: number) => Interval): Box {
    const { axes, reference } = this.grid;
    const spans = axes.map(({ symmetric }, a): Interval => (symmetric ? [reference[a], reference[a]] : range(a)));
    return [...spans, [panel, panel], [this.time, this.time]];
  }

  /** Whether it rises far above its values at the centres. The box with the highest bound is always halved next. */
  private hasHiddenPeak(): boolean {
    const { grid } = this;
    const value = grid.chart.compile([tensors.norm(this.tensor)]);
    const seen = this.peak;
    const entry = (box: Box, depth: number): { box: Box; depth: number; bound: number } => {
      const [here] = value(middleOf(box));
      if (Number.isFinite(here)) this.peak = Math.max(this.peak, here);
      return { box, depth, bound: this.magnitude(box) };
    };
    const queue = Array.from({ length: grid.chart.panels }, (_, panel) =>
      entry(
        this.boxOf(panel, (a) => grid.axes[a].range),
        0,
      ),
    );
    for (let n = 0; n < Math.min(PEAK_SEARCH, this.boxesLeft / 50) && queue.length > 0; n++) {
      queue.sort((a, b) => a.bound - b.bound || a.depth - b.depth);
      const { box, depth, bound } = queue.pop() as (typeof queue)[number];
      if (!(bound > 1.5 * this.peak)) break;
      if (depth < DEEPEST_SEARCH * grid.resolved.length)
        queue.push(...halvesOf(box, grid.resolved[depth % grid.resolved.length]).map((half) => entry(half, depth + 1)));
    }
    return this.peak > 1.5 * seen;
  }

  /** Whether cells that stand well above their neighbours, or the steps between them, hold a real share of it. */
  private isRough(): boolean {
    const { grid, hasSteps } = this;
    const { volumes } = grid;
    const strides = [grid.extent(1) * grid.extent(2), grid.extent(2), 1].filter((_, slot) => grid.extent(slot) > 2);
    const amounts = new Float64Array(volumes.length);
    for (const values of this.centres.components) {
      for (const step of strides) {
        for (let i = step; i < values.length - step; i++) {
          const beside = values[i - step] + values[i + step];
          const isSpike = Math.abs(values[i]) > 0.8 * (Math.abs(values[i - step]) + Math.abs(values[i + step]));
          if (isSpike || hasSteps) amounts[i] += Math.abs(beside - 2 * values[i]) * volumes[i];
        }
      }
    }
    return sumOverCells(grid, amounts) > 0.02 * this.centres.norms().l1;
  }

  /** The integrals over a box of the volume element, and of it times each component; and last, the largest value met. */
  private rule(): (box: Box) => number[] {
    const { chart, resolved } = this.grid;
    const values = chart.compile([chart.forms.volumeElement, ...this.tensor.components]);
    const { nodes } = gaussRule(2);
    return (box) => {
      const totals = Array<number>(this.tensor.components.length + 2).fill(0);
      const weight = resolved.reduce((product, a) => (product * (box[a][1] - box[a][0])) / 2, 1);
      const point = middleOf(box);
      for (let corner = 0; corner < 2 ** resolved.length; corner++) {
        for (const [k, a] of resolved.entries())
          point[a] = box[a][0] + (0.5 + nodes[(corner >> k) & 1]) * (box[a][1] - box[a][0]);
        const here = values(point);
        totals[0] += weight * here[0];
        for (let c = 1; c < here.length; c++) {
          totals[c] += weight * here[0] * here[c];
          totals[here.length] = Math.max(totals[here.length], Math.abs(here[c]));
        }
      }
      return totals;
    };
  }

  private integrate(
    rule: (box: Box) => number[],
    box: Box,
    coarse: number[],
    depth: number,
    refinements: number,
  ): number[] {
    const { resolved } = this.grid;
    if (this.boxesLeft < 0) return coarse;
    const bound = this.magnitude(box);
    if (!(bound > 1e-7 * this.peak)) return coarse;
    this.boxesLeft -= Number(depth > 0);
    const parts = resolved.reduce((boxes, a) => boxes.flatMap((part) => halvesOf(part, a)), [box]);
    const estimates = parts.map(rule);
    const total = (all: number[][]): number[] =>
      coarse.map((_, c) =>
        all.reduce((sum, one) => (c === coarse.length - 1 ? Math.max(sum, one[c]) : sum + one[c]), 0),
      );
    const fine = total(estimates);
    const hides = this.mayHide && bound > 4 * fine[fine.length - 1] + 0.1 * this.peak && depth < DEEPEST_SEARCH;
    const differs = fine.slice(1, -1).some((value, c) => Math.abs(value - coarse[c + 1]) > 1e-4 * this.peak * fine[0]);
    if (!hides && !(differs && refinements < DEEPEST_REFINEMENT[resolved.length])) return fine;
    return total(
      parts.map((part, n) => this.integrate(rule, part, estimates[n], depth + 1, hides ? 0 : refinements + 1)),
    );
  }

  /** Whether the centres miss more than a twentieth of it. */
  isMisjudged(): boolean {
    const means = this.means();
    if (typeof means !== "object") return means === "unknown";
    const { l1 } = means.norms();
    return Math.abs(l1 - this.centres.norms().l1) > 0.05 * l1;
  }

  /** Its means over the cells, if the centres misjudge it; "unknown" if it hides a peak that could not be integrated. */
  means(): CellData | "unknown" | undefined {
    const { grid, tensor, centres } = this;
    if (!Number.isFinite(this.peak)) return undefined;
    const isHidden = this.hasHiddenPeak();
    if (!isHidden && !this.isRough()) return undefined;
    this.mayHide = isHidden || hasFeatures(tensor.components);
    const rule = this.rule();
    const [means, rough] = [0, 1].map(() => new CellData(grid, tensor.rank));
    forEachCell(grid, ({ index, point }, cell) => {
      const box = this.boxOf(point[grid.axes.length], (a) => [
        grid.axes[a].faces[index[a]],
        grid.axes[a].faces[index[a] + 1],
      ]);
      const coarse = rule(box);
      const fine = this.integrate(rule, box, coarse, 0, 0);
      for (let c = 0; c < tensor.components.length; c++) {
        means.components[c][cell] = fine[c + 1] / fine[0];
        rough.components[c][cell] = coarse[c + 1] / coarse[0];
      }
    });
    const size = means.norms().l1;
    if (rangeOverCells(grid, [this.boxesLeft])[0] < 0 || !Number.isFinite(size))
      return isHidden ? "unknown" : undefined;
    const missed = means.minus(centres).components.map((values) =>
      sumOverCells(
        grid,
        values.map((value, i) => value * grid.volumes[i]),
      ),
    );
    const hasStructure = means.minus(rough).norms().l1 > 0.01 * size;
    return hasStructure || (this.hasSteps && Math.hypot(...missed) > 0.01 * size) ? means : undefined;
  }
}
