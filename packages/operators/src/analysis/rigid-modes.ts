// Motions that an equation for a vector does not feel, such as the rotations of a free elastic body. The discrete operator
// feels them at truncation order, so they are found from the formulas.

import { type Atom, exactly, type Term, withoutAtoms } from "@fluxfold/forms";
import { covariantGradient, type Tensor, TIME, tensors, transpose } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { cellsOfPatches, joinedPoints, type Pool, probesOn, type Side } from "@fluxfold/mesh";
import { add, compile, constant, type Expr, mul, ONE, sub, variable, ZERO } from "@fluxfold/symbolic";
import { unitNormal } from "../discrete/geometry.js";
import type { Lowering } from "../lowering/lowering.js";

/** Translations, rotations and the dilation of the embedding, projected on the chart; and each coordinate's own motion. */
function candidates({ chart }: Grid): Tensor[] {
  const x = chart.embedding ?? [];
  const project = (vector: readonly Expr[]): Tensor =>
    tensors.transform(tensors.vector(vector), chart.toFrame("cartesian"));
  const rotations = x.flatMap((_, i) =>
    x.slice(0, i).map((_, j) => x.map((_, k) => (k === i ? x[j] : k === j ? sub(0, x[i]) : ZERO))),
  );
  const translations = x.length > 0 ? transpose(chart.toFrame("cartesian")).map(tensors.vector) : [];
  const own = chart.panels > 1 ? [] : chart.forms.tangents.map(tensors.vector);
  return [...translations, ...[...rotations, ...(x.length > 0 ? [x] : [])].map(project), ...own];
}

const length = (vector: readonly number[]): number => Math.sqrt(vector.reduce((sum, x) => sum + x * x, 0));

/** Combinations of some columns that come to nothing, by Gram and Schmidt. The others are returned as `independent`. */
export function nullCombinations(
  columns: readonly (readonly number[])[],
  tolerance: number,
): { combinations: number[][]; independent: number[] } {
  const basis: { column: number[]; weights: number[] }[] = [];
  const combinations: number[][] = [];
  const independent: number[] = [];
  for (const [k, given] of columns.entries()) {
    let column = [...given];
    let weights = columns.map((_, n) => Number(n === k));
    for (const earlier of [...basis, ...basis]) {
      const weight = column.reduce((sum, x, i) => sum + x * earlier.column[i], 0);
      column = column.map((x, i) => x - weight * earlier.column[i]);
      weights = weights.map((w, n) => w - weight * earlier.weights[n]);
    }
    const size = length(column);
    if (size <= tolerance) combinations.push(weights);
    else {
      basis.push({ column: column.map((x) => x / size), weights: weights.map((w) => w / size) });
      independent.push(k);
    }
  }
  return { combinations, independent };
}

/** A sum of motions with open coefficients, and the conditions on those coefficients. */
class Motion {
  readonly tensor: Tensor;
  /** For each coefficient, what it contributes to each condition. */
  readonly columns: number[][];
  private readonly coefficients: Expr[];
  /** Adds a strain to every gradient, which gives a condition on gradients its scale. */
  private readonly strain = variable("strain");

  constructor(
    private readonly grid: Grid,
    readonly parts: readonly Tensor[],
  ) {
    this.coefficients = parts.map(() => variable("coefficient"));
    this.tensor = tensors.sum(parts.map((part, k) => tensors.scale(part, this.coefficients[k])));
    this.columns = parts.map(() => []);
  }

  /** A value's formula where `field` is this motion, and any other field is 1. */
  formulaOf(value: Tensor, field: Term): Tensor {
    const given = (atom: Atom): Tensor | undefined => {
      if (atom.kind === "held" && atom.holder === field) return this.tensor;
      const isOpaque = atom.kind === "held" ? !atom.definition : atom.kind === "measure" || atom.kind === "supplied";
      return isOpaque ? tensors.map(atom.symbols, () => ONE) : undefined;
    };
    const gradient = (tensor: Tensor): Tensor =>
      tensors.map(covariantGradient(this.grid.chart.forms, tensor), (entry, c) => add(entry, mul(this.strain, 1 + c)));
    return exactly(this.grid, { given, gradient })(value);
  }

  /** Demands that the motion adds nothing to a formula at some points; or, given `others`, the same as to `beyond` there. */
  demand(
    formula: Tensor,
    points: readonly number[][],
    leastScale = 0,
    others?: readonly number[][],
    beyond = formula,
  ): void {
    const { chart, volumes } = this.grid;
    const evaluator = ({
      components,
    }: Tensor): ((point: readonly number[], index: number, strain?: number) => number[]) => {
      const values = compile(components, [...chart.parts.variables, TIME, this.strain, ...this.coefficients]);
      return (point, index, strain = 0) => [
        ...values([...point, strain, ...this.coefficients.map((_, k) => Number(k === index))]),
      ];
    };
    const at = evaluator(formula);
    const atOther = beyond === formula ? at : evaluator(beyond);
    const change = (index: number, strain = 0): number[] =>
      points.flatMap((point, p) => {
        const base = others ? atOther(others[p], index) : at(point, -1);
        return at(point, index, strain).map((value, c) => value - base[c]);
      });
    const changes = this.coefficients.map((_, k) => change(k));
    const extent = (volumes[0] * this.grid.cells) ** (1 / chart.dimension);
    const scale = Math.max(length(change(-1, 1 / extent)), ...changes.map(length), leastScale) || 1;
    for (const [k, column] of this.columns.entries()) column.push(...changes[k].map((value) => value / scale));
  }
}

/** Those of the candidates that differ, each of unit size. */
function distinctMotions(grid: Grid): Tensor[] {
  const sample = (tensor: Tensor): number[] => {
    const values = grid.chart.compile(tensor.components);
    return grid.probes.flatMap((point) => [...values(point)]);
  };
  const all = candidates(grid);
  const sizes = all.map((motion) => length(sample(motion)));
  // The dilation of a sphere, projected on it, is round-off beside the rotation before it.
  const units = all.flatMap((motion, k) =>
    sizes[k] > 1e-12 * (sizes[k - 1] ?? 0) ? [tensors.scale(motion, 1 / sizes[k])] : [],
  );
  return nullCombinations(units.map(sample), 1e-9).independent.map((k) => units[k]);
}

/** Whether some grid line of a pool goes through the two ends of a periodic axis. */
function closesIn(grid: Grid, side: Side, pool: Pool): boolean {
  const { inner } = grid.topology;
  if (!inner) return true;
  const goesOn = (cell: number): boolean =>
    pool.has(cell) && inner.keeps(cell) && inner.at(cell, side.axis, side.end) < 0;
  return [...cellsOfPatches(grid, side.patches).keys()].some(goesOn);
}

/** The motions of a vector field that leave its equation's fluxes, its other terms and any `constraints` as they are, in one pool. */
export function rigidModes(lowering: Lowering, field: Term, pool: Pool, constraints: readonly Tensor[] = []): Tensor[] {
  const { grid, conditions, forms } = lowering;
  const { axes, probes } = grid;
  const closing = forms.closing(field);
  if (field.rank !== 1 || !closing) return [];
  const slipping = conditions.slipSides(closing).filter((side) => pool.touches(side));
  const free = [...conditions.closedSides(field), ...slipping];
  if (lowering.geometry.sides.some((side) => side.kind === "boundary" && !free.includes(side) && pool.touches(side)))
    return [];

  const motion = new Motion(grid, distinctMotions(grid));
  const fluxes = closing.fluxes.filter(({ isCarried }) => !isCarried).map(({ flux }) => flux);
  const rest = withoutAtoms(forms.equation(field), ({ kind, rank }) => kind === "divergence" && rank === 1);
  for (const value of [...fluxes, rest, ...constraints]) motion.demand(motion.formulaOf(value, field), probes);
  for (const side of slipping)
    motion.demand(tensors.dot(motion.tensor, unitNormal(grid, side.axis)), probesOn(grid, side), 1);
  for (const [a, { symmetric }] of axes.entries())
    if (symmetric)
      motion.demand(
        motion.tensor,
        probes,
        1,
        probes.map((point) => point.with(a, grid.reference[a])),
      );
  for (const side of grid.sides.filter((own) => own.kind === "periodic" && own.end === 0 && closesIn(grid, own, pool)))
    motion.demand(motion.tensor, probesOn(grid, side), 1, probesOn(grid, { ...side, end: 1 }));
  for (const { here, there, rotation } of joinedPoints(grid).filter(({ cell }) => pool.has(cell))) {
    const matrix = lowering.geometry.matrixOf({ rank: 2, components: Array.from(rotation, constant) });
    motion.demand(motion.tensor, [here], 1, [there], tensors.transform(motion.tensor, matrix));
  }
  return nullCombinations(motion.columns, 1e-9).combinations.map((weights) =>
    tensors.sum(motion.parts.map((part, k) => tensors.scale(part, weights[k]))),
  );
}
