// What the cell centres do not show of a formula: its structure within a cell.

import { gaussRule, type Tensor, TIME } from "@fluxfold/geometry";
import { enclosure, hasFeatures, type Interval, isStep, sorted } from "@fluxfold/symbolic";
import { scattered } from "../domain/probes.js";
import type { Grid } from "../grid.js";
import { forEachCell } from "../storage/sites.js";
import { rangeOverCells, sumOverCells } from "../storage/sums.js";
import { CellData } from "./cell-data.js";
import { type Box, halvesOf, middleOf, searchPeak, wholeBoxes } from "./peaks.js";

/** The operations that may be spent on the boxes within cells. */
const BUDGET = 1e7;
/** How often a box is halved to find a feature, and then to integrate it. */
const DEEPEST_SEARCH = 20;
const DEEPEST_REFINEMENT = [0, 12, 5, 3];
const DEEPEST_AT_STEP = [0, 14, 4, 2];
/** A first estimate of the means takes about this many points in all, but at least one in each cell. */
const SCATTERED_POINTS = 30_000;
/** Cells are bounded in blocks of this many to an axis before they are one by one. */
const BLOCK = 8;

/** The integrals over a box of the volume element, and of it times each component; and last, the largest value met. */
type Rule = (box: Box) => number[];

/** A formula at one time, as the cells of a grid see it. */
export class Source {
  readonly centres: CellData;
  /** Bounds on the components, and then on the steps in them. */
  private readonly bounds: (box: Box) => Interval[];
  private readonly hasSteps: boolean;
  private readonly size: number;
  private peak = 0;
  /** The bounds of a long, smooth formula are too wide to show that anything hides in a box. */
  private mayHide = false;
  /** How many more boxes may be bounded. */
  private boxesLeft: number;

  constructor(
    private readonly grid: Grid,
    private readonly tensor: Tensor,
    private readonly time = grid.chart.time,
  ) {
    const nodes = sorted(tensor.components);
    this.centres = CellData.sample(grid, tensor, time);
    this.size = this.centres.size();
    this.hasSteps = nodes.some(isStep);
    this.boxesLeft = BUDGET / nodes.length / 2 ** grid.resolved.length;
    this.bounds = enclosure([...tensor.components, ...nodes.filter(isStep)], [...grid.chart.parts.variables, TIME]);
  }

  /** The box of `count` cells to an axis that holds a cell. */
  private boxOf(index: ArrayLike<number>, panel: number, count = 1): Box {
    const { axes, reference } = this.grid;
    const spans = axes.map(({ symmetric, faces, cells }, a): Interval => {
      const first = index[a] - (index[a] % count);
      return symmetric ? [reference[a], reference[a]] : [faces[first], faces[Math.min(first + count, cells)]];
    });
    return [...spans, [panel, panel], [this.time, this.time]];
  }

  /** Whether cells that stand well above their neighbours, or the steps between them, hold a fraction of it. */
  private isRough(fraction: number): boolean {
    const { grid, hasSteps } = this;
    const { volumes } = grid;
    const amounts = new Float64Array(volumes.length);
    for (const values of this.centres.components) {
      const alongRun = (cells: Int32Array): void => {
        for (let n = 1; n < cells.length - 1; n++) {
          const i = cells[n];
          const below = values[cells[n - 1]];
          const above = values[cells[n + 1]];
          const isSpike = Math.abs(values[i]) > 0.8 * (Math.abs(below) + Math.abs(above));
          if (isSpike || hasSteps) amounts[i] += Math.abs(below + above - 2 * values[i]) * volumes[i];
        }
      };
      for (const slot of [0, 1, 2]) grid.storage.forEachRun(slot, alongRun);
    }
    return sumOverCells(grid, amounts) > 2 * fraction * this.size;
  }

  /** Its means over points scattered through each cell. They are cheap, and good where many cells fraction the error. */
  private scatteredMeans(): CellData {
    const { grid, tensor, time } = this;
    const values = grid.chart.compile(tensor.components);
    const count = Math.min(Math.ceil(SCATTERED_POINTS / grid.cells), 256);
    const means = new CellData(grid, tensor.rank);
    const { firstCell, components } = means;
    forEachCell(grid, ({ index, point: centre }, cell) => {
      const point = centre.with(-1, time);
      for (let k = 0; k < count; k++) {
        for (const a of grid.resolved) {
          const { faces, widths } = grid.axes[a];
          point[a] = faces[index[a]] + widths[index[a]] * scattered((firstCell + cell) * count + k, a);
        }
        const here = values(point);
        for (let c = 0; c < here.length; c++) components[c][cell] += here[c] / count;
      }
    });
    return means;
  }

  private rule(): Rule {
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

  private survey(box: Box): { isLevel: boolean; bound: number; holdsStep: boolean } {
    const bounds = this.bounds(box);
    const steps = bounds.splice(this.tensor.components.length);
    return {
      isLevel: bounds.every(([least, most]) => most - least <= 1e-7 * this.peak),
      bound: bounds.reduce((largest, [least, most]) => Math.max(largest, -least, most), 0),
      holdsStep: steps.some(([least, most]) => least < most),
    };
  }

  private integrate(rule: Rule, box: Box, coarse: number[], depth: number, refinements: number): number[] {
    const { resolved } = this.grid;
    if (this.boxesLeft < 0) return coarse;
    const { isLevel, bound, holdsStep } = this.survey(box);
    if (isLevel) return coarse;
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
    // Across a step, two rules often agree by chance.
    const deepest = (holdsStep ? DEEPEST_AT_STEP : DEEPEST_REFINEMENT)[resolved.length];
    if (!hides && !((holdsStep || differs) && refinements < deepest)) return fine;
    return total(
      parts.map((part, n) => this.integrate(rule, part, estimates[n], depth + 1, hides ? 0 : refinements + 1)),
    );
  }

  /** Its means over the cells by adaptive quadrature, and those by the plain rule. */
  private integrated(): [means: CellData, plain: CellData] {
    const { grid, tensor, centres } = this;
    const rule = this.rule();
    const [means, plain] = [0, 1].map(() => new CellData(grid, tensor.rank));
    const levelBlocks = new Map<string, boolean>();
    forEachCell(grid, ({ index, point }, cell) => {
      const panel = point[grid.axes.length];
      const key = `${panel} ${index.map((i) => Math.floor(i / BLOCK))}`;
      if (!levelBlocks.has(key)) levelBlocks.set(key, this.survey(this.boxOf(index, panel, BLOCK)).isLevel);
      const box = levelBlocks.get(key) ? undefined : this.boxOf(index, panel);
      const coarse = box ? rule(box) : [1, ...centres.at(cell)];
      const fine = box ? this.integrate(rule, box, coarse, 0, 0) : coarse;
      for (let c = 0; c < tensor.components.length; c++) {
        means.components[c][cell] = fine[c + 1] / fine[0];
        plain.components[c][cell] = coarse[c + 1] / coarse[0];
      }
    });
    return [means, plain];
  }

  /** What the centres miss of the totals of some means, and of the total of their magnitude. */
  missedOf(means: CellData): number {
    const { grid } = this;
    const totals = means.minus(this.centres).components.map((values) =>
      sumOverCells(
        grid,
        values.map((value, i) => value * grid.volumes[i]),
      ),
    );
    return Math.max(Math.hypot(...totals), Math.abs(means.size() - this.size));
  }

  /**
   * Its means over the cells, if the centres miss more than a `fraction` of it; "unknown" if it hides a peak that could not be
   * integrated. A formula with a pole has no means: it is meant to be taken at the centres, as 1/r^2 is beside an axis.
   */
  means(fraction: number): CellData | "unknown" | undefined {
    const { grid, tensor, time } = this;
    const seen = this.centres.largest();
    if (!Number.isFinite(seen)) return undefined;
    this.peak = searchPeak(grid, tensor, wholeBoxes(grid, [time, time]), seen).value;
    if (!Number.isFinite(this.peak)) return undefined;
    const isHidden = this.peak > 1.5 * seen;
    if (!isHidden && !(this.isRough(fraction) && this.missedOf(this.scatteredMeans()) > 0.6 * fraction * this.size))
      return undefined;
    // Beside a step, half of all boxes have a bound far above their values, and nothing hides there.
    this.mayHide = isHidden || (!this.hasSteps && hasFeatures(tensor.components));
    const [means, plain] = this.integrated();
    const size = means.size();
    if (rangeOverCells(grid, [this.boxesLeft])[0] < 0 || !Number.isFinite(size))
      return isHidden ? "unknown" : undefined;
    const hasStructure = !this.hasSteps && means.minus(plain).size() > 0.01 * size;
    return hasStructure || ((this.hasSteps || isHidden) && this.missedOf(means) > fraction * size) ? means : undefined;
  }
}
