// Motions that an equation for a vector does not feel, such as the rotations of a free elastic body. The discrete operator
// feels them at truncation order, so they are found from the formulas.

import { type Atom, exactly, randomNumbers, readsField, type Term, withoutAtoms } from "@fluxfold/forms";
import { covariantGradient, type Tensor, TIME, tensors, transpose } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import {
  cellAcross,
  cellsOfPatches,
  faceOf,
  facesOf,
  joinedPoints,
  numberOf,
  type Pool,
  probesOn,
  type Side,
} from "@fluxfold/mesh";
import { add, compile, constant, type Expr, mul, ONE, sub, substitute, variable, ZERO } from "@fluxfold/symbolic";
import { unitNormal } from "../discrete/normal.js";
import type { Lowering } from "../lowering/lowering.js";

/** The conditions on the faces between two pools are added up into so many, which is well above the number of their motions. */
const SUMS = 61;
/** Boundary data are tried at these times, since a spring may be slack at the start. */
const TIMES = [0, 1];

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

/** Ones, for an atom that has no formula. */
function standIn(atom: Atom): Tensor | undefined {
  const isOpaque = atom.kind === "held" ? !atom.definition : ["measure", "supplied", "across"].includes(atom.kind);
  return isOpaque ? tensors.map(atom.symbols, () => ONE) : undefined;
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
      return standIn(atom);
    };
    const gradient = (tensor: Tensor): Tensor =>
      tensors.map(covariantGradient(this.grid.chart.forms, tensor), (entry, c) => add(entry, mul(this.strain, 1 + c)));
    return exactly(this.grid, { given, gradient })(value);
  }

  /** Demands that the motion adds nothing to a formula at some points; or, given `others`, the same as to `otherFormula` there. */
  demand(
    formula: Tensor,
    points: readonly number[][],
    leastScale = 0,
    others?: readonly number[][],
    otherFormula = formula,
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
    const atOther = otherFormula === formula ? at : evaluator(otherFormula);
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
function motionsIn(lowering: Lowering, field: Term, pool: Pool, constraints: readonly Tensor[]): Tensor[] {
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

/** A motion of one pool, while the others rest. */
interface PoolMotion {
  readonly pool: Pool;
  readonly motion: Tensor;
}

/** Boundary data at a point and a time, given the components of a field on that face and on the other face of a wall. */
type SideData = (point: readonly number[], own: readonly number[], across: readonly number[]) => number[];

/** Those data of a field's condition on a side that read the field, as a spring does. */
function springsOn({ grid, conditions, forms }: Lowering, field: Term, side: Side): SideData[] {
  const condition = conditions.check(field).on(side);
  if (!condition) return [];
  const [own, across] = ["own", "across"].map((name) => grid.axes.map(() => variable(name)));
  const given = (atom: Atom): Tensor | undefined => {
    const isField = (atom.kind === "held" || atom.kind === "across") && atom.holder === field;
    return isField ? tensors.vector(atom.kind === "held" ? own : across) : standIn(atom);
  };
  const formulaOf = exactly(grid, { given, gradient: (tensor) => covariantGradient(grid.chart.forms, tensor) });
  const sampled = new Set<Expr>(condition.samples.flatMap(({ variables }) => variables));
  const withoutSamples = substitute((leaf) => (sampled.has(leaf) ? ONE : undefined));
  return Object.values(condition.data)
    .map((term) => forms.reader.data(conditions.present(term)))
    .filter((data) => readsField(data, field))
    .map((data): SideData => {
      const components = formulaOf(data).components.map((component) => withoutSamples(component));
      const values = compile(components, [...grid.chart.parts.variables, TIME, ...own, ...across]);
      return (point, here, there) => [...values([...point, ...here, ...there])];
    });
}

/** A cell by its number in the whole grid, and the middle of one of its faces. */
interface FacePoint {
  readonly cell: number;
  readonly point: readonly number[];
}

/** The faces of a side, each with the other face if it is a wall, and else with itself. */
function facePairs({ domain }: Grid, { axis, end, patches }: Side): [FacePoint, FacePoint][] {
  return patches.flatMap((patch) =>
    facesOf({ axis, end, patches: [patch] }).map((face): [FacePoint, FacePoint] => {
      const { facing } = patch;
      const here = { cell: numberOf(domain, face), point: faceOf(domain, face, axis, end) };
      if (!facing) return [here, here];
      const other = cellAcross(facing, face.index, axis, end);
      // Another panel has another frame, but the motions are then fields in space, with the same formula in this one.
      const point = other.panel === face.panel ? faceOf(domain, other, facing.axis, facing.end) : here.point;
      return [here, { cell: numberOf(domain, other), point }];
    }),
  );
}

/** For each of some motions, by its number, what it contributes to some conditions. */
type Demands = Map<number, number[]>;

/** The demands that the motions leave the boundary data as they are: one set for each pool, and each pair that a wall parts. */
function demandsOfSides(lowering: Lowering, field: Term, motions: readonly PoolMotion[]): Demands[] {
  const { grid, geometry } = lowering;
  const springs = geometry.sides
    .filter(({ kind }) => kind === "boundary")
    .flatMap((side) => springsOn(lowering, field, side).map((data) => ({ side, data })));
  if (springs.length === 0) return [];
  const evaluators = motions.map(({ motion }) => grid.chart.compile(motion.components));
  const rest = grid.axes.map(() => 0);
  // A motion has unit size over all the probes.
  const units = rest.map((_, c) => rest.with(c, 1 / Math.sqrt(grid.probes.length)));
  const opposite = (vector: readonly number[]): number[] => vector.map((entry) => -entry);
  const movesAt = (k: number, { cell, point }: FacePoint): number[] =>
    motions[k].pool.has(cell) ? [...evaluators[k]([...point, 0])] : rest;
  const draw = randomNumbers({ seed: 1, range: [0.5, 1.5] });
  const sets = new Map<string, Demands>();
  let row = 0;

  const demand = (data: SideData, here: FacePoint, there: FacePoint, time: number): void => {
    const point = [...here.point, time];
    // A central difference feels a spring without a slope at rest, and is opposite for the two faces of a nonlinear one.
    const change = (own: readonly number[], across: readonly number[]): number[] => {
      const back = data(point, opposite(own), opposite(across));
      return data(point, own, across).map((value, c) => value - back[c]);
    };
    const load = data(point, rest, rest);
    const stiffness = length(units.flatMap((unit) => [...change(unit, rest), ...change(rest, unit)]));
    // The rounding of a large load must not pass for a change.
    const scale = stiffness + 1e-5 * length(load);
    if (!(stiffness > 0 && Number.isFinite(scale))) return;
    const moving = [...motions.keys()].filter((k) => [here, there].some(({ cell }) => motions[k].pool.has(cell)));
    const key = moving.join();
    const set = sets.get(key) ?? new Map(moving.map((k) => [k, Array<number>(SUMS).fill(0)]));
    sets.set(key, set);
    for (const [k, sums] of set)
      for (const [c, value] of change(movesAt(k, here), movesAt(k, there)).entries())
        sums[(row + c) % SUMS] += (draw(row + c) * value) / scale;
    row += load.length;
  };
  for (const { side, data } of springs)
    for (const [here, there] of facePairs(grid, side)) for (const time of TIMES) demand(data, here, there, time);
  return [...sets.values()];
}

/** The numbers of some motions, in groups that no demand ties together. */
function tiedGroups(count: number, demands: readonly Demands[]): number[][] {
  const groupOf = Array.from({ length: count }, (_, k) => [k]);
  for (const set of demands) {
    const group = [...new Set([...set.keys()].flatMap((k) => groupOf[k]))].sort((a, b) => a - b);
    for (const k of group) groupOf[k] = group;
  }
  return [...new Set(groupOf)];
}

/**
 * The motions of a vector field that neither its equation, nor its boundary data, nor any `constraints` feel. Each is a sum of
 * motions of single pools, since pools that are glued at a wall can move only together.
 */
export function rigidModes(
  lowering: Lowering,
  field: Term,
  pools: readonly Pool[],
  constraints: readonly Tensor[] = [],
): PoolMotion[][] {
  const motions = pools.flatMap((pool) =>
    motionsIn(lowering, field, pool, constraints).map((motion) => ({ pool, motion })),
  );
  if (motions.length === 0) return [];
  const demands = demandsOfSides(lowering, field, motions);
  const none = Array<number>(SUMS).fill(0);
  return tiedGroups(motions.length, demands).flatMap((group) => {
    const own = demands.filter((set) => group.some((k) => set.has(k)));
    const columns = group.map((k) => own.flatMap((set) => set.get(k) ?? none));
    return nullCombinations(columns, 1e-9).combinations.map((weights) =>
      group.flatMap((k, n) => {
        const { pool, motion } = motions[k];
        return Math.abs(weights[n]) > 1e-12 ? [{ pool, motion: tensors.scale(motion, weights[n]) }] : [];
      }),
    );
  });
}
