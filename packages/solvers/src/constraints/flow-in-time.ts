// For a rate du/dt = F + G(p), the multiplier is found at each stage from
//
//     div(F + G(p)) + C(u)/tau = 0,
//
// where tau is the step, and G(p) holds the forces that are balanced on the faces. The first term has the compact Laplacian
// of p, which sees a chequerboard. The second lets what is
// left of the constraint decay within a step. Its data are taken at t + tau, which accounts for their own change.

import { short } from "@fluxfold/errors";
import { Field, splitBy } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { CellData, Pool, rangeOverCells, sumOverCells } from "@fluxfold/mesh";
import {
  boundariesOf,
  circulationOf,
  type Lowering,
  type Plan,
  rateOfComponents,
  type Sweep,
} from "@fluxfold/operators";
import { mul, ONE } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { atBothEnds, fieldsOnFaces } from "../face-vectors.js";
import type { Feed, RunEquation } from "../read-equation.js";
import { imbalanceError, inflowTruncationOf, sizeOf } from "../steady/solvability.js";
import { balancedForce } from "./balanced-force.js";
import type { Carrier } from "./carrier.js";
import { type Constraint, dataField, impliedBy, isWall } from "./constraint.js";
import { warnOfGrading } from "./grading.js";
import { warnOfLayers } from "./layers.js";
import { MovingWalls } from "./moving-walls.js";
import type { Rewritten } from "./rewritten.js";
import { acuteCorners, wallForce } from "./wall-force.js";

/** The pools that have no opening, and a velocity of zero. */
interface Closed {
  readonly pools: readonly Pool[];
  readonly rest: Store;
}

/** Refuses closed pools whose inflows do not add up. With the velocity at zero, C holds just those and its sources. */
function checkInflows(
  discretisation: Discretisation,
  constraint: Constraint,
  plan: Plan,
  defect: Store,
  { rest, pools }: Closed,
  time: number,
): void {
  const { lowering, runner, grid } = discretisation;
  const { store } = lowering.holder(constraint.momentum.field);
  runner.machine.standIn(store, rest, () => discretisation.run(plan, time));
  const [values] = runner.read(defect, 0).components;
  const defects = grid.motion ? values.map((amount, cell) => amount / grid.volumes[cell]) : values;
  const { name } = constraint.momentum.field;
  // A wall that slides along a curve lets a little through each face.
  const cellSize = rangeOverCells(grid, grid.volumes)[1] ** (1 / grid.chart.dimension);
  const sliding = 1e-9 * runner.inspect(store, 1).largest() * grid.cells * cellSize ** (grid.chart.dimension - 1);
  for (const pool of pools) {
    const data = pool.restrict(defects);
    const imbalance = Math.abs(
      sumOverCells(
        grid,
        data.map((value, cell) => value * grid.volumes[cell]),
      ),
    );
    if (imbalance > sliding && imbalance > sliding + inflowTruncationOf(discretisation, [data]))
      throw imbalanceError(
        `at t = ${short(time)} the inflows, outflows and sources of ${name}${pool.place} must add up to zero`,
        imbalance,
        sizeOf(grid, [data]),
      );
  }
}

/** The fields that hold the data of the multiplier's equation. */
interface FeedData {
  /** F, at the cells. */
  readonly force: Field;
  readonly defect: Field;
  /** The lower and upper circulations of a vector that is taken off grad p, and that vector; or none. */
  readonly circulations: readonly Field[];
  readonly potential?: Tensor;
}

class PressureFeed implements Feed {
  readonly plans: readonly Plan[];
  private readonly force: Plan;
  private readonly defect: Plan;
  private readonly perVolume?: Plan;
  private readonly kick: Plan;

  private readonly rate = new Store();
  private readonly stores: { readonly forces: readonly Store[]; readonly defect: Store };
  private readonly closed?: Closed;
  private readonly hasOpening: boolean;
  private checked?: { readonly time: number; readonly revision: number };

  constructor(
    private readonly discretisation: Discretisation,
    private readonly constraint: Constraint,
    { force, defect, circulations, potential }: FeedData,
    private readonly walls: MovingWalls,
  ) {
    const { lowering, moving } = discretisation;
    const { geometry, forms, conditions } = lowering;
    const { equation, momentum, gradient } = constraint;
    const u = momentum.field;
    const kernelOf = (field: Field, value: Tensor): Sweep => geometry.kernel({}, [[lowering.atCells(field), value]]);
    const assign = (field: Field, value: Tensor): Plan => lowering.plan([kernelOf(field, value)]);
    const [, rest] = splitBy(forms.equation(u), (atom) => atom.fields.has(equation.field));
    const halves = potential ? circulationOf(lowering, forms.force(potential)) : [];
    this.force = lowering.plan([
      kernelOf(force, rateOfComponents(geometry, lowering.atCells(u), lowering.atCells(rest))),
      ...halves.map((half, end) => kernelOf(circulations[end], half)),
    ]);
    // Where the cells change, it is the defect of a whole cell that is taken a step ahead.
    const volume = geometry.moving ? geometry.volume : ONE;
    const violation = lowering.atCells(forms.value(equation.value, "equation"));
    this.defect = assign(defect, tensors.scale(violation, mul(this.rate.at(), volume)));
    this.perVolume = geometry.moving && assign(defect, tensors.scale(lowering.atCells(defect), geometry.inverseVolume));
    const push = tensors.scale(lowering.atCells(forms.value(gradient, "equation")), this.rate.at());
    this.kick = assign(u, tensors.add(lowering.atCells(u), push));
    this.stores = {
      forces: [force, ...circulations].map((field) => lowering.holder(field).store),
      defect: lowering.holder(defect).store,
    };
    for (const store of [...this.stores.forces, this.stores.defect]) moving.add(store);
    const openings = boundariesOf(geometry).filter((side) => !isWall(constraint, conditions, side));
    const pools = Pool.allOf(lowering.grid).filter((pool) => !openings.some((side) => pool.touches(side)));
    this.hasOpening = openings.length > 0;
    if (pools.length > 0) this.closed = { pools, rest: lowering.storeLike(u) };
    this.plans = [this.force, this.defect];
    discretisation.warnings.add(...acuteCorners(constraint, lowering));
  }

  /** The defect with the data of a later time, for the cells as they are `now`. */
  private fillDefect(time: number, rate: number, now = time): void {
    const { discretisation, checked, closed, defect } = this;
    const { revision, runner } = discretisation;
    if (closed && (checked?.revision !== revision || (defect.usesTime && checked.time !== time))) {
      runner.machine.view(this.rate)[0] = 1;
      checkInflows(discretisation, this.constraint, defect, this.stores.defect, closed, time);
      this.checked = { time, revision };
    }
    runner.machine.view(this.rate)[0] = rate;
    discretisation.run(defect, time);
    if (this.perVolume) discretisation.run(this.perVolume, now);
  }

  fill(time: number): void {
    const tau = this.discretisation.relaxation;
    this.fillDefect(time + tau, tau > 0 ? 1 / tau : 0, time);
    this.walls.fill(this.discretisation, time, tau);
    this.discretisation.run(this.force, time);
  }

  /** u += G(p), with div(G(p)) + C(u) = 0, where p is an impulse. Any given pressure at an opening plays no part in that. */
  project(time: number, solve: () => void): void {
    const { discretisation, walls } = this;
    const { machine } = discretisation.runner;
    const kick = (sign: number): void => {
      solve();
      machine.view(this.rate)[0] = sign;
      discretisation.run(this.kick, time);
    };
    warnOfLayers(discretisation, this.constraint, time);
    warnOfGrading(discretisation, this.constraint, time);
    for (const store of this.stores.forces) machine.view(store).fill(0);
    this.fillDefect(time, 1);
    walls.fillImpulse(discretisation, time);
    kick(1);
    walls.clear(discretisation);
    if (!this.hasOpening) return;
    this.fillDefect(time, 0);
    kick(-1);
  }
}

export function flowInTime(written: Constraint, carrier: Carrier | undefined, loweringOf: () => Lowering): Rewritten {
  const { reader, equation, momentum, of } = written;
  const { grid } = reader;
  const p = equation.field;
  const u = momentum.field;
  const balanced = balancedForce(written, () => false);
  const hasForce = balanced !== undefined && !tensors.isZero(balanced.force);
  const data: FeedData = {
    force: new Field(new CellData(grid, 1), `the force on ${u.name}`, { path: [], names: new Map() }),
    defect: dataField(grid, 0, `the defect of ${p.name}'s constraint`),
    circulations: hasForce ? fieldsOnFaces(grid, `the force on ${u.name}`) : [],
    potential: hasForce
      ? reader.atoms.substituting(u, carrier?.rebuilt ?? reader.read(u))(balanced.potential)
      : undefined,
  };
  const less = hasForce ? atBothEnds((end) => reader.read(data.circulations[end])) : undefined;
  const constraint = { ...written, gradient: balanced?.gradient(reader.read(p)) ?? written.gradient };
  const walls = new MovingWalls(u, loweringOf);
  const feed: RunEquation["feed"] = {
    values: [momentum.value, equation.value, ...(data.potential ? [data.potential] : [])],
    create: (discretisation) => new PressureFeed(discretisation, constraint, data, walls),
  };
  const change = tensors.add(reader.read(data.force.plus(walls.force)), balanced?.flux(less) ?? written.gradient);
  const rate = balanced && {
    value: tensors.add(balanced.atCells, balanced.gradient(reader.read(p), less)),
    faceForce: hasForce ? balanced.force : undefined,
  };
  return {
    equations: [
      { ...momentum, ...rate },
      { ...equation, value: tensors.add(of(change), reader.read(data.defect)), feed },
    ],
    implied: new Map([
      [p, impliedBy(constraint, "no-flux")],
      [walls.force, walls.condition],
      [data.force, wallForce(constraint, data.force, loweringOf)],
    ]),
  };
}
