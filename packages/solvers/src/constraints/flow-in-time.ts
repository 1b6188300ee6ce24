// For a rate du/dt = F + G(p), the multiplier is found at each stage from
//
//     div(F + G(p)) + C(u)/tau = 0,
//
// where tau is the step. The first term has the compact Laplacian of p, which sees a chequerboard. The second lets what is
// left of the constraint decay within a step. Its data are taken at t + tau, which accounts for their own change.

import { short } from "@fluxfold/errors";
import type { Field } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { rangeOverCells } from "@fluxfold/mesh";
import { type Lowering, linearPart, type Plan } from "@fluxfold/operators";
import { ONE } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Feed, RunEquation } from "../read-equation.js";
import { imbalanceError, inflowTruncationOf, sizeOf } from "../steady/solvability.js";
import { type Constraint, dataField, impliedBy, isWall } from "./constraint.js";
import { factorOfGradient, warnOfLayers } from "./layers.js";
import { MovingWalls } from "./moving-walls.js";
import type { Rewritten } from "./rewritten.js";

/** Refuses a closed flow whose inflows do not add up. With the velocity at zero, C holds just those and its sources. */
function checkInflows(
  discretisation: Discretisation,
  constraint: Constraint,
  plan: Plan,
  defect: Store,
  rest: Store,
  time: number,
): void {
  const { lowering, runner, grid } = discretisation;
  const { store } = lowering.holder(constraint.momentum.field);
  runner.machine.standIn(store, rest, () => discretisation.run(plan, time));
  const data = runner.read(defect, 0);
  const imbalance = Math.abs(data.totals([tensors.of(ONE)])[0]);
  const size = sizeOf(grid, data.components);
  const { name } = constraint.momentum.field;
  // A wall that slides along a curve lets a little through each face.
  const cellSize = rangeOverCells(grid, grid.volumes)[1] ** (1 / grid.chart.dimension);
  const sliding = 1e-9 * runner.inspect(store, 1).largest() * grid.cells * cellSize ** (grid.chart.dimension - 1);
  if (imbalance > sliding + inflowTruncationOf(grid, data.components))
    throw imbalanceError(
      `at t = ${short(time)} the inflows, outflows and sources of ${name} must add up to zero`,
      imbalance,
      size,
    );
}

class PressureFeed implements Feed {
  readonly plans: readonly Plan[];
  private readonly force: Plan;
  private readonly defect: Plan;
  private readonly kick: Plan;
  private readonly factor: Tensor;
  private readonly rate = new Store();
  private readonly stores: { readonly force: Store; readonly defect: Store };
  /** A velocity of zero, for a flow that has no opening. */
  private readonly rest?: Store;
  private checked?: { readonly time: number; readonly revision: number };

  constructor(
    private readonly discretisation: Discretisation,
    private readonly constraint: Constraint,
    force: Field,
    defect: Field,
    private readonly walls: MovingWalls,
  ) {
    const { lowering, moving } = discretisation;
    const { geometry, forms, conditions } = lowering;
    const { equation, momentum, gradient } = constraint;
    const u = momentum.field;
    const assign = (field: Field, value: Tensor): Plan =>
      lowering.plan([geometry.kernel({}, [[lowering.atCells(field), value]])]);
    const { rest } = linearPart(lowering, forms.equation(u), [equation.field]);
    this.force = assign(force, lowering.atCells(rest));
    this.defect = assign(
      defect,
      tensors.scale(lowering.atCells(forms.value(equation.value, "equation")), this.rate.at()),
    );
    const push = tensors.scale(lowering.atCells(forms.value(gradient, "equation")), this.rate.at());
    this.kick = assign(u, tensors.add(lowering.atCells(u), push));
    this.stores = { force: lowering.holder(force).store, defect: lowering.holder(defect).store };
    for (const store of Object.values(this.stores)) moving.add(store);
    const isClosed = geometry.sides.every((side) => side.kind !== "boundary" || isWall(constraint, conditions, side));
    if (isClosed) this.rest = lowering.storeLike(u);
    this.factor = factorOfGradient(constraint);
    this.plans = [this.force, this.defect];
  }

  private fillDefect(time: number, rate: number): void {
    const { discretisation, checked, rest, defect } = this;
    const { revision, runner } = discretisation;
    if (rest && (checked?.revision !== revision || (defect.usesTime && checked.time !== time))) {
      runner.machine.view(this.rate)[0] = 1;
      checkInflows(discretisation, this.constraint, defect, this.stores.defect, rest, time);
      this.checked = { time, revision };
    }
    runner.machine.view(this.rate)[0] = rate;
    discretisation.run(defect, time);
  }

  fill(time: number): void {
    const tau = this.discretisation.relaxation;
    this.fillDefect(time + tau, tau > 0 ? 1 / tau : 0);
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
    warnOfLayers(discretisation, this.constraint, this.factor, time);
    machine.view(this.stores.force).fill(0);
    this.fillDefect(time, 1);
    walls.fillImpulse(discretisation, time);
    kick(1);
    walls.clear(discretisation);
    if (this.rest) return;
    this.fillDefect(time, 0);
    kick(-1);
  }
}

export function flowInTime(constraint: Constraint, loweringOf: () => Lowering): Rewritten {
  const { reader, equation, momentum, gradient, of } = constraint;
  const p = equation.field;
  const force = dataField(p.grid, 1, `the force on ${momentum.field.name}`);
  const defect = dataField(p.grid, 0, `the defect of ${p.name}'s constraint`);
  const walls = new MovingWalls(momentum.field, loweringOf);
  const feed: RunEquation["feed"] = {
    values: [momentum.value, equation.value],
    create: (discretisation) => new PressureFeed(discretisation, constraint, force, defect, walls),
  };
  const value = tensors.add(of(tensors.add(reader.read(force.plus(walls.force)), gradient)), reader.read(defect));
  return {
    equations: [momentum, { ...equation, value, feed }],
    implied: new Map([
      [p, impliedBy(constraint, "no-flux")],
      [walls.force, walls.condition],
    ]),
  };
}
