// Multigrid on the kernels, for fields that diffuse. Each Cartesian component is taken as a scalar of its own.

import type { Term } from "@fluxfold/forms";
import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { type Neighbour, neighbourLinks } from "@fluxfold/mesh";
import { type Conductances, conductancesOf, type Lowering, type Plan } from "@fluxfold/operators";
import { abs, add, div, dot, type Expr, mul, ONE, select, ZERO } from "@fluxfold/symbolic";
import type { Jacobian } from "../jacobian.js";
import type { Preconditioner } from "../preconditioner.js";
import type { Vector } from "../vectors.js";
import { Hierarchy } from "./hierarchy.js";

/** The tensors along which a field is taken apart. Cartesian ones need no turning at seams and axes. */
function directionsOf({ sampler, grid }: Lowering, rank: number): Tensor[] {
  const { chart } = grid;
  const rows = chart.embedding
    ? transpose(chart.toFrame("cartesian"))
    : chart.coordinates.map((_, a) => tensors.part(tensors.identity(chart.dimension), a).components);
  const units = rank === 0 ? [] : rows.map((row) => sampler.sample(tensors.vector(row), {}, "a direction"));
  let directions = [tensors.of(ONE)];
  for (let index = 0; index < rank; index++)
    directions = directions.flatMap((before) => units.map((unit) => tensors.outer(before, unit)));
  return directions;
}

const contract = (a: Tensor, b: Tensor): Expr => dot(a.components, b.components);

/** For a symmetric or traceless field, the tensor of that kind which has the same part along a direction as the direction itself. */
function storable(lowering: Lowering, field: Term, direction: Tensor): Tensor {
  const projected = lowering.packingOf(field)?.project(direction);
  if (!projected) return direction;
  const overlap = contract(direction, projected);
  return tensors.scale(projected, select(overlap, div(contract(direction, direction), overlap), 0));
}

/** The cycles for one field. */
class FieldCycles {
  private readonly hierarchies: Hierarchy[];
  private readonly input: Store;
  private readonly output: Store;
  private readonly sign = new Store();
  private readonly plans: { conduct: Plan; seed: Plan[]; rowSums: Plan[]; load: Plan; store: Plan };

  constructor(
    private readonly jacobian: Jacobian,
    private readonly f: number,
    { faces, factor }: Conductances,
    links: readonly Neighbour[],
  ) {
    const { lowering, runner, grid } = jacobian.discretisation;
    const { geometry } = lowering;
    const { field, weight = ONE, schurDiagonal = ZERO } = jacobian.unknowns[f];
    const directions = directionsOf(lowering, field.rank);
    this.hierarchies = directions.map(() => new Hierarchy(runner, links));
    this.input = lowering.storeLike(field);
    this.output = lowering.storeLike(field);
    const [input, output] = [this.input, this.output].map((store) => geometry.read(store, field.rank));
    const levels = this.hierarchies.map(({ finest }) => finest);
    // The levels have all cells. Those that are left out have no equation, and nothing conducts through an inner face.
    const scalar = (store: Store, value: Expr, axis?: number): readonly [Tensor, Tensor] => [
      tensors.of(store.at()),
      tensors.of(select(geometry.openness(axis), value, 0)),
    ];
    const inCells = (assignments: readonly (readonly [Tensor, Tensor])[]): Plan =>
      lowering.plan([geometry.kernel({}, assignments)]);
    const rowScale = div(geometry.volume, factor);
    const conduct = [...faces].map(([axis, conductance]) => {
      const slot = grid.storage.slots.indexOf(axis);
      return geometry.kernel(
        { axis },
        levels.map((level) => scalar(level.conductances.get(slot) as Store, mul(weight, conductance), axis)),
      );
    });
    const solution = tensors.sum(directions.map((direction, c) => tensors.scale(direction, levels[c].x.at())));
    this.plans = {
      conduct: lowering.plan(conduct),
      seed: directions.map((direction) => inCells([[output, storable(lowering, field, direction)]])),
      rowSums: directions.map((direction, c) =>
        inCells([scalar(levels[c].diagonal, mul(rowScale, add(abs(contract(direction, input)), schurDiagonal)))]),
      ),
      load: inCells(
        directions.map((direction, c) =>
          scalar(levels[c].right, mul(mul(this.sign.at(), rowScale), contract(direction, input))),
        ),
      ),
      store: inCells([[output, solution]]),
    };
    const { seed, rowSums, load, store } = this.plans;
    runner.machine.prepare([this.plans.conduct, ...seed, ...rowSums, load, store].flatMap(({ kernels }) => kernels));
  }

  update(time: number): void {
    const { jacobian, plans, f } = this;
    const { space, discretisation } = jacobian;
    const { runner } = discretisation;
    const [uniform, sums] = [0, 1].map((n) => space.spare(n));
    discretisation.run(plans.conduct, time);
    runner.machine.view(this.sign)[0] = jacobian.signs[f];
    for (const [c, hierarchy] of this.hierarchies.entries()) {
      space.clear(uniform);
      runner.machine.bind(this.output, uniform[f]);
      runner.run(plans.seed[c], time);
      jacobian.product(uniform, sums);
      runner.machine.bind(this.input, sums[f]);
      // The smoother has taken the diagonal over, also where the kernels spare a gap.
      runner.machine.view(hierarchy.finest.diagonal).fill(0);
      runner.run(plans.rowSums[c], time);
      hierarchy.update(
        jacobian.nullSpace.length > 0 &&
          !jacobian.unknowns[f].schurDiagonal &&
          jacobian.nullSpace.some((mode) => space.largest(mode)[f] > 0),
      );
    }
  }

  apply(residual: Store, out: Store, time: number): void {
    const { runner } = this.jacobian.discretisation;
    runner.machine.bind(this.input, residual);
    runner.run(this.plans.load, time);
    for (const hierarchy of this.hierarchies) hierarchy.cycle();
    runner.machine.bind(this.output, out);
    runner.run(this.plans.store, time);
  }
}

export class GridPreconditioner implements Preconditioner {
  private readonly fields?: FieldCycles[];
  private readonly work: Vector;
  private key?: number;

  constructor(private readonly jacobian: Jacobian) {
    const { lowering, grid } = jacobian.discretisation;
    const conductances = jacobian.unknowns.map(({ field, form }) => conductancesOf(lowering, field, form));
    this.work = jacobian.space.create();
    // Its levels know neither faces that move past each other, nor what crosses a wall.
    if (conductances.includes(undefined) || grid.topology.moves || lowering.conditions.readsAcross) return;
    const links = neighbourLinks(grid);
    this.fields = conductances.map((own, f) => new FieldCycles(jacobian, f, own as Conductances, links));
  }

  update(key?: number): boolean {
    // Its last level ties down one cell, which fixes the level of only one pool.
    if (this.jacobian.nullSpace.length > 0 && this.jacobian.discretisation.grid.topology.pools) return false;
    if (key === undefined || key !== this.key) for (const field of this.fields ?? []) field.update(this.jacobian.time);
    this.key = key;
    return this.fields !== undefined;
  }

  /** The multipliers come first, and the other fields get what those leave of the residual. */
  apply(residual: Vector, out: Vector): void {
    const { jacobian, fields = [] } = this;
    const { space, unknowns, time } = jacobian;
    const isMultiplier = (f: number): boolean => unknowns[f].schurDiagonal !== undefined;
    let rest = residual;
    if (fields.some((_, f) => isMultiplier(f))) {
      rest = this.work;
      space.clear(out);
      for (const [f, field] of fields.entries()) if (isMultiplier(f)) field.apply(residual[f], out[f], time);
      jacobian.product(out, rest);
      space.combine(rest, 1, residual, -1, rest);
    }
    for (const [f, field] of fields.entries()) if (!isMultiplier(f)) field.apply(rest[f], out[f], time);
  }
}
