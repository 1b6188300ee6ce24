// Lists the faces of a grid, and computes their geometry from the chart.
import { analytic, type Term, tensorOf } from "@fluxfold/forms";
import {
  type Box,
  integrate,
  integrateTransported,
  multiplyMatrices,
  propagatorOf,
  type Samples,
  tensors,
} from "@fluxfold/geometry";
import { type Address, centreOf, crossingsOf, type End, faceOf, type Grid } from "@fluxfold/mesh";
import { div, type Expr, mul } from "@fluxfold/symbolic";

/** A face as one of its cells sees it. */
interface Half extends Address {
  readonly axis: number;
  readonly end: End;
}

interface Face {
  readonly left: Half;
  readonly right?: Half;
  readonly side: string;
  /** On a seam, turns the components in the right cell's panel into those in the left one's. */
  rotation?(): Float64Array;
}

/** The faces that choose a rule of quadrature, for each axis. */
const SAMPLED_FACES = 96;

/** The face at one end of a cell, unless the cell beyond lists it. */
function faceAt(grid: Grid, left: Half): Face | undefined {
  const { panel, index, axis, end } = left;
  const { cells } = grid.panels[panel].axes[axis];
  const next = (): Half => ({ panel, index: index.with(axis, (index[axis] + 1) % cells), axis, end: 0 });
  const outer = index[axis] === end * (cells - 1) ? grid.topology.at(panel, axis, end, index) : undefined;
  if (!outer || outer.side.kind === "periodic") return end === 1 ? { left, right: next(), side: "" } : undefined;
  const { side, patch } = outer;
  if (!patch.join) return side.kind === "axis" ? undefined : { left, side: side.label ?? side.name };
  const { there, rotation } = crossingsOf(grid.domain)(left, patch.join);
  const order = (half: Half): number => 6 * grid.cellAt(half) + 2 * half.axis + half.end;
  return order(left) < order(there) ? { left, right: there, side: side.name, rotation } : undefined;
}

export const transposed = (matrix: ArrayLike<number>, n: number): Float64Array =>
  Float64Array.from(matrix, (_, k) => matrix[(k % n) * n + Math.floor(k / n)]);

export const identityOf = (n: number): Float64Array => new Float64Array(n * n).map((_, k) => Number(k % (n + 1) === 0));

/** The geometry of the faces of a grid without a mask or a join. Each array is computed when it is first asked for. */
export class FaceGeometry {
  readonly count: number;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly axis: Int32Array;
  readonly side: readonly string[];
  private readonly list: Face[] = [];
  private readonly known = new Map<string, unknown>();

  constructor(readonly grid: Grid) {
    for (let cell = 0; cell < grid.cells; cell++) {
      const { panel, index } = grid.addressOf(cell);
      for (const axis of grid.resolved) {
        for (const end of [0, 1] as const) {
          const face = faceAt(grid, { panel, index, axis, end });
          if (face) this.list.push(face);
        }
      }
    }
    this.count = this.list.length;
    this.left = Int32Array.from(this.list, ({ left }) => grid.cellAt(left));
    this.right = Int32Array.from(this.list, ({ right }) => (right ? grid.cellAt(right) : -1));
    this.axis = Int32Array.from(this.list, ({ left }) => left.axis);
    this.side = this.list.map(({ side }) => side);
  }

  private once<T>(key: string, create: () => T): T {
    if (!this.known.has(key)) this.known.set(key, create());
    return this.known.get(key) as T;
  }

  private middleOf(half: Half): number[] {
    return faceOf(this.grid.domain, half, half.axis, half.end);
  }

  private boxOf(half: Half): Box {
    const { axes } = this.grid.panels[half.panel];
    const widths = axes.map((axis, a) => (a === half.axis ? 0 : axis.widths[half.index[a]]));
    return { point: [...this.middleOf(half), 0], widths };
  }

  /** Some numbers for each face, as one array for each number. */
  private columns(size: number, compute: (face: Face) => ArrayLike<number>): Float64Array[] {
    const columns = Array.from({ length: size }, () => new Float64Array(this.count));
    for (const [f, face] of this.list.entries()) {
      const values = compute(face);
      for (let c = 0; c < size; c++) columns[c][f] = values[c];
    }
    return columns;
  }

  /** Integrals over the faces, by a rule for each axis. Those that are `signed` count from left to right. */
  private integrals(
    size: number,
    isSigned: boolean,
    ruleAcross: (axis: number, samples: Samples) => (box: Box) => ArrayLike<number>,
  ): Float64Array[] {
    const rules = this.grid.axes.map((_, axis) => {
      const own = this.list.filter(({ left }) => left.axis === axis);
      const count = Math.min(own.length, SAMPLED_FACES);
      const chosen = Array.from({ length: count }, (__, k) => Math.round((k * (own.length - 1)) / (count - 1 || 1)));
      return ruleAcross(axis, { boxes: chosen.map((f) => this.boxOf(own[f].left)) });
    });
    return this.columns(size, ({ left }) => {
      const values = rules[left.axis](this.boxOf(left));
      return isSigned && left.end === 0 ? Array.from(values, (value) => -value) : values;
    });
  }

  /** The values of formulas at the middles. */
  valuesOf(formulas: readonly Expr[], time = 0): Float64Array[] {
    const values = this.grid.chart.compile(formulas);
    return this.columns(formulas.length, ({ left }) => values([...this.middleOf(left), time]));
  }

  get centres(): Float64Array[] {
    return this.once("centres", () => this.columns(this.grid.chart.dimension, ({ left }) => this.middleOf(left)));
  }

  get areas(): Float64Array {
    const { chart } = this.grid;
    const rule = (axis: number, samples: Samples) => integrate(chart, [chart.forms.areaElement(axis)], samples).over;
    return this.once("areas", () => this.integrals(1, false, rule)[0]);
  }

  get vectorAreas(): Float64Array[] {
    const { chart, tables } = this.grid;
    const rule = (axis: number, samples: Samples) => integrateTransported(chart, tables.areaDensity(axis), samples);
    return this.once("vector areas", () => this.integrals(chart.dimension, true, rule));
  }

  /** The flow through each face. A component that vanishes is judged against the flow's whole size. */
  flowsOf(flow: Term<1>): Float64Array {
    const { chart, tables, probes } = this.grid;
    const velocity = tensorOf(analytic(flow));
    const rule = (axis: number, samples: Samples): ((box: Box) => ArrayLike<number>) => {
      const density = tables.areaDensity(axis);
      const bound = chart.compile([mul(tensors.norm(velocity), tensors.norm(density))]);
      const size = Math.max(...probes.map((point) => bound(point)[0]));
      return integrate(chart, tensors.dot(velocity, density).components, { ...samples, size }).over;
    };
    return this.integrals(1, true, rule)[0];
  }

  get normals(): Float64Array[] {
    return this.once("normals", () => {
      const { chart } = this.grid;
      const duals = chart.forms.duals.map(tensors.vector);
      const units = duals.map((dual) => chart.compile(tensors.scale(dual, div(1, tensors.norm(dual))).components));
      return this.columns(chart.dimension, ({ left }) =>
        units[left.axis](this.middleOf(left)).map((part) => (2 * left.end - 1) * part),
      );
    });
  }

  /** The distances, and the left cell's weights. From a centre to its face it is the step of the coordinate q over |grad q|. */
  private get spacing(): Float64Array[] {
    return this.once("spacing", () => {
      const { chart, panels } = this.grid;
      const steepness = chart.compile(chart.forms.duals.map((dual) => tensors.norm(tensors.vector(dual))));
      const depthOf = (half: Half): number => {
        const middle = this.middleOf(half);
        const centre = panels[half.panel].axes[half.axis].centres[half.index[half.axis]];
        return Math.abs(middle[half.axis] - centre) / steepness(middle)[half.axis];
      };
      return this.columns(2, ({ left, right }) => {
        const beyond = right ? depthOf(right) : 0;
        const distance = depthOf(left) + beyond;
        return [distance, right ? beyond / distance : 1];
      });
    });
  }

  get distances(): Float64Array {
    return this.spacing[0];
  }

  get weights(): Float64Array {
    return this.spacing[1];
  }

  private toCentre(half: Half): Float64Array {
    return propagatorOf(this.grid.chart)(this.middleOf(half), centreOf(this.grid.domain, half)).slice();
  }

  get toLeft(): Float64Array[] {
    return this.once("to left", () => this.list.map(({ left }) => this.toCentre(left)));
  }

  get toRight(): Float64Array[] {
    const n = this.grid.chart.dimension;
    const toRight = ({ right, rotation }: Face): Float64Array => {
      if (!right) return identityOf(n);
      return rotation ? multiplyMatrices(this.toCentre(right), transposed(rotation(), n), n) : this.toCentre(right);
    };
    return this.once("to right", () => this.list.map(toRight));
  }
}

const geometries = new WeakMap<Grid, FaceGeometry>();

export function faceGeometryOf(grid: Grid): FaceGeometry {
  if (!geometries.has(grid)) geometries.set(grid, new FaceGeometry(grid));
  return geometries.get(grid) as FaceGeometry;
}
