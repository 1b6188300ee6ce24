// Smooth tensors that are fields on a case's own grid, whatever its symmetries, periods, axes and joins.
import { type Tensor, tensors } from "@fluxfold/geometry";
import { fitsDomain, fitsGrid, type Grid, probePoints, probesOn, type Side } from "@fluxfold/mesh";
import { add, apply, differentiate, dot, type Expr, mul, neg, ONE, sub, sum, ZERO } from "@fluxfold/symbolic";
import { snapshotsOf } from "../moving-span.js";
import { angleAlong, fadingTo } from "../smooth.js";

const PROBES = 64;
/** A formula that changes by less than this share of its size is constant, but for round-off. */
const CONSTANT = 1e-9;

const product = (factors: readonly Expr[]): Expr => [...new Set(factors)].reduce(mul, ONE);

export class Shapes {
  private readonly points: number[][];
  /** Scalars that fit the grid, each from -1 to 1. */
  private readonly scalars: Expr[];
  private knownVectors?: Tensor[];

  constructor(
    private readonly grid: Grid,
    private readonly draw: () => number,
  ) {
    const { chart, axes } = grid;
    const ranges = axes.map(({ range }) => range);
    this.points = probePoints(chart, ranges, Math.max(PROBES, 4 * chart.panels));
    // Functions of position are smooth on axes and across seams. The coordinates serve where none of them changes.
    const position = chart.embedding ?? [];
    const ofPosition = this.fitting([
      ...position,
      dot(position.slice(0, 2), position.slice(0, 2)),
      dot(position, position),
    ]);
    const slopes = (axis: number): number =>
      this.largest(tensors.vector(ofPosition.map((own) => this.slope(own, axis))));
    const missed = this.hasOwnCoordinates ? grid.resolved.filter((axis) => !(slopes(axis) > CONSTANT)) : [];
    this.scalars = [...ofPosition, ...this.fitting(missed.flatMap((axis) => this.wavesAlong(axis)))];
  }

  get isEmpty(): boolean {
    return this.scalars.length === 0;
  }

  /** Whether a formula of the coordinates is smooth. On a mesh it has kinks, and panels have no coordinates in common. */
  private get hasOwnCoordinates(): boolean {
    return this.grid.chart.panels === 1 && !this.grid.chart.parts.cells;
  }

  /** On a chart that moves, a formula of position may fit only at the start. */
  private fits(tensor: Tensor): boolean {
    return snapshotsOf(this.grid).every((grid) => fitsGrid(grid, tensor));
  }

  private slope(formula: Expr, axis: number): Expr {
    const { range } = this.grid.axes[axis];
    return mul(range[1] - range[0], differentiate(formula, this.grid.chart.forms.coordinates[axis]));
  }

  private valuesOf(formula: Expr, points = this.points): number[] {
    const value = this.grid.chart.compile([formula]);
    return points.map((point) => value(point)[0]).filter(Number.isFinite);
  }

  private largest(tensor: Tensor, points?: number[][]): number {
    return tensor.components.length === 0 ? 0 : Math.max(0, ...this.valuesOf(tensors.norm(tensor), points));
  }

  /** Those of some scalars that fit the grid and are not constant, scaled to run from -1 to 1. */
  private fitting(candidates: readonly Expr[]): Expr[] {
    return [...new Set(candidates)].flatMap((formula) => {
      const values = this.valuesOf(formula);
      const [least, most] = [Math.min(...values), Math.max(...values)];
      if (!(most - least > CONSTANT * Math.max(-least, most))) return [];
      const scaled = mul(2 / (most - least), sub(formula, (least + most) / 2));
      // The offset gives a size to a formula that is zero on a join, against which its round-off there is judged.
      return this.fits(tensors.of(add(scaled, 2))) ? [scaled] : [];
    });
  }

  /** The factor that makes a function of one coordinate regular on the axes and poles at which that coordinate has no meaning. */
  private regularFor(axis: number): Expr {
    const { grid } = this;
    const tangent = tensors.vector(grid.chart.forms.tangents[axis]);
    const collapses = (side: Side): boolean =>
      side.kind === "axis" && this.largest(tangent, probesOn(grid.domain, side)) < 1e-6 * this.largest(tangent);
    return product(grid.sides.filter(collapses).map((side) => fadingTo(grid, side.axis, side.end, 6)));
  }

  /** The factor that fades a formula out at the joins, across which it might not go on, and at any axes too. */
  private fadedAt(kinds: readonly Side["kind"][]): Expr {
    const sides = this.grid.sides.filter(({ kind }) => kinds.includes(kind));
    return product(sides.map(({ axis, end }) => fadingTo(this.grid, axis, end, 6)));
  }

  /** The cosine of an axis that ends on a pole is even there, as a smooth scalar must be. */
  private wavesAlong(axis: number): Expr[] {
    const { grid } = this;
    const angle = angleAlong(grid, axis);
    const hasPole = grid.sides.some((side) => side.axis === axis && side.kind === "axis");
    const waves = grid.axes[axis].periodic ? (["sin", "cos"] as const) : [];
    const own =
      waves.length > 0 ? waves.map((name) => apply(name, mul(2, angle))) : [hasPole ? apply("cos", angle) : angle];
    return own.map((wave) => product([wave, this.regularFor(axis), this.fadedAt(["seam"])]));
  }

  /** Vectors of size 1 at most that fit the grid: Cartesian, radial and turning ones, and the frame's own where those are too few. */
  private get vectors(): Tensor[] {
    if (this.knownVectors) return this.knownVectors;
    const { chart } = this.grid;
    const position = chart.embedding ?? [];
    const [x, y] = position;
    const inPlane = (first: Expr, second: Expr): Expr[] => position.map((_, i) => [first, second][i] ?? ZERO);
    const cartesian = [
      ...position.map((_, i) => position.map((__, k) => (k === i ? ONE : ZERO))),
      ...(y ? [position, inPlane(x, y), inPlane(neg(y), x)] : []),
    ];
    const scaled = (vector: Tensor, least: number): Tensor[] => {
      const size = this.largest(vector);
      return size > least ? [tensors.scale(vector, 1 / size)] : [];
    };
    const inSpace = cartesian.map(tensors.vector).flatMap((whole) => {
      const own = tensors.transform(whole, chart.toFrame("cartesian"));
      return this.fits(own) ? scaled(own, CONSTANT * this.largest(whole)) : [];
    });
    const units = this.hasOwnCoordinates && inSpace.length < chart.dimension ? chart.coordinates : [];
    const ofFrame = units.map((_, a) =>
      tensors.scale(tensors.part(tensors.identity(chart.dimension), a), this.fadedAt(["axis", "seam"])),
    );
    this.knownVectors = [
      ...inSpace,
      ...ofFrame.flatMap((unit) => (fitsDomain(this.grid.domain, unit) ? scaled(unit, 0) : [])),
    ];
    return this.knownVectors;
  }

  /** A tensor of size 1 at most, which differs with each call. Its phase runs through about half a wave. */
  tensor(rank: number): Tensor {
    const { scalars, draw, grid } = this;
    if (rank === 0) {
      const phases = scalars.map((own) => mul((1 + draw()) / scalars.length, own));
      return tensors.of(apply("sin", add(sum(phases), 2 * Math.PI * draw())));
    }
    const parts = this.vectors.map((vector) => tensors.outer(this.tensor(rank - 1), vector));
    if (rank === 2) parts.push(tensors.outer(this.tensor(0), tensors.identity(grid.chart.dimension)));
    return tensors.scale(tensors.sum([tensors.zero(rank, grid.chart.dimension), ...parts]), 1 / (parts.length || 1));
  }

  /** A factor with a zero of some order on a side, if that side is the whole end of an axis of a smooth chart. */
  fadingTo(side: Side, order: number): Expr | undefined {
    const { grid } = this;
    const { axis, end } = side;
    const isWholeEnd = grid.sides.every((other) => other.axis !== axis || other.kind !== "seam");
    if (side.isInner || grid.chart.parts.cells || !isWholeEnd) return undefined;
    const factor = mul(fadingTo(grid, axis, end, order), this.regularFor(axis));
    return this.fits(tensors.of(factor)) ? factor : undefined;
  }
}
