import type { Jacobian } from "../jacobian.js";
import type { LinearSolver, SparseSolver } from "../method.js";
import type { Preconditioner } from "../preconditioner.js";
import type { Vector } from "../vectors.js";
import { APART, type Gathering, OnFirst } from "./gathering.js";
import { addScaled, rescaled, rowSizes } from "./sparse.js";

/** A step, its halves, and one that is cut short to meet an output time take turns, so so many matrices are kept. */
const KEPT = 4;
/** One process has room for the matrix of so many unknowns. */
const MOST_GATHERED = 2 ** 21;

/** For each of some modes, an entry that can be held at zero in its place. */
function pinsOf(modes: readonly Float64Array[], volumes: Float64Array): number[] {
  const found: { pin: number; reduced: Float64Array }[] = [];
  for (const reduced of modes) {
    for (const earlier of found)
      addScaled(reduced, -reduced[earlier.pin] / earlier.reduced[earlier.pin], earlier.reduced);
    const weight = (i: number): number => Math.abs(reduced[i]) * volumes[i % volumes.length];
    found.push({ reduced, pin: reduced.reduce((best, _, i) => (weight(i) > weight(best) * (1 + 1e-9) ? i : best), 0) });
  }
  return found.map(({ pin }) => pin);
}

/** A linear solver that works on the assembled matrix. */
export class AssembledPreconditioner implements Preconditioner {
  private readonly kept = new Map<number | undefined, SparseSolver | undefined>();
  private readonly gathering: Gathering;
  private solve?: SparseSolver;
  private indices?: readonly Int32Array[];

  constructor(
    private readonly jacobian: Jacobian,
    private readonly method: LinearSolver,
  ) {
    const { grid } = jacobian.discretisation;
    this.gathering = grid.communicator.size > 1 && jacobian.size <= MOST_GATHERED ? new OnFirst(grid) : APART;
  }

  private indicesOf(cells: number): readonly Int32Array[] {
    if (this.indices) return this.indices;
    const { grid } = this.jacobian.discretisation;
    const first = this.gathering.isWhole ? 0 : grid.storage.firstCell;
    const places = Array.from({ length: cells }, (_, cell) => grid.addressOf(first + cell));
    const alongAxes = grid.resolved.map((axis) => Int32Array.from(places, ({ index }) => index[axis]));
    this.indices = [...alongAxes, Int32Array.from(places, ({ panel }) => panel)];
    return this.indices;
  }

  /** Rows are multiplied by the volume, which makes a divergence symmetric, and by a sign that makes them positive. */
  private prepare(): SparseSolver | undefined {
    const { jacobian, gathering } = this;
    const { space, unknowns, signs, values } = jacobian;
    const plain = gathering.gatherRows(jacobian.matrix(gathering.isWhole));
    const shifts = gathering.gather(jacobian.dampingOfRows());
    const volumes = gathering.gather(jacobian.discretisation.volumesAt(jacobian.time));
    const modes = jacobian.nullSpace.map((mode) => gathering.gather(space.read(mode)));
    const cells = volumes.length;
    if (cells === 0) return () => {};
    const signOfRun = values.flatMap(({ components }, f) => Array<number>(components).fill(signs[f]));
    const scales = shifts.map((_, row) => signOfRun[Math.floor(row / cells)] * volumes[row % cells]);
    const sizes = rowSizes(plain).map((size, row) => size + Math.abs(shifts[row]));
    const pins = new Set(pinsOf(modes, volumes));
    // A pool of one cell may have an empty row. Its level is then free, and is tied as firmly as the largest row of its component.
    for (const pin of pins) {
      const first = pin - (pin % cells);
      sizes[pin] ||= sizes.subarray(first, first + cells).reduce((most, size) => Math.max(most, size)) || 1;
    }
    if (sizes.includes(0)) return undefined;
    const tie = (row: number): number => (pins.has(row) ? (Math.abs(scales[row]) * sizes[row]) / 2 : 0);
    const multipliers = cells * unknowns.filter(({ schurDiagonal }) => schurDiagonal).length;
    const solve = this.method.prepare(
      rescaled(
        plain,
        (row) => scales[row],
        (row) => scales[row] * shifts[row] + tie(row),
      ),
      { cells, multipliers, indices: () => this.indicesOf(cells) },
    );
    if (!solve) return undefined;
    return (right, out) => {
      for (let i = 0; i < right.length; i++) right[i] *= scales[i];
      solve(right, out);
    };
  }

  update(key?: number): boolean {
    const { kept } = this;
    if (key === undefined) kept.clear();
    this.solve = kept.has(key) ? kept.get(key) : this.prepare();
    kept.delete(key);
    for (const old of [...kept.keys()].slice(0, 1 - KEPT)) kept.delete(old);
    if (key !== undefined) kept.set(key, this.solve);
    const hasFailed = Float64Array.of(Number(!this.solve));
    this.jacobian.discretisation.grid.communicator.reduce("max", hasFailed);
    return hasFailed[0] === 0;
  }

  apply(residual: Vector, out: Vector): void {
    const { space } = this.jacobian;
    const right = this.gathering.gather(space.read(residual));
    const solution = new Float64Array(right.length);
    this.solve?.(right, solution);
    space.write(out, this.gathering.scatter(solution));
  }
}
