// Gravity and centrifugal force on a gas. Each cell is reconstructed about its own isothermal profile
//
//     p = p_c exp(s w density/p),
//
// where w is the work from its centre, and the force comes from that profile's pressures on the faces. So an isothermal
// atmosphere stays still to round-off. The fraction s is the part of the acceleration that the pressure really holds up:
// in free fall, or in a cold disc, the rest acts as a plain source. The profile is of second order, so at order 4 all of
// the acceleration does.

import type { Field, Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { HALO } from "@fluxfold/mesh";
import { cellAt, faceAt, type Lowering, linkedCells, type Offsets, type Profile } from "@fluxfold/operators";
import { abs, add, apply, div, type Expr, max, min, mul, select, sub, sum, ZERO } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Model } from "../model.js";
import { findKillingAxis } from "./killing.js";
import { Swirl, type Work, workOf } from "./potential.js";

/** The profile never changes by more than e to this power within half a cell. */
const STEEPEST = 3;

interface Layering {
  readonly weight: Expr;
  /** The profile's relative change from the centre to the lower and the upper face. */
  readonly changes: readonly Expr[];
}

export class Atmosphere {
  /** The variables that follow the profile. */
  readonly layered: readonly Term[];
  /** The axis of the rotation whose centrifugal force is balanced too. */
  readonly swirlAxis?: number;
  private readonly gravity: Term;
  private readonly density: Expr;
  private readonly pressure: Expr;
  private readonly swirl?: Swirl;
  private readonly works = new Map<number, Work>();
  private readonly layers = new Map<number, Layering>();

  /** Nothing, where there is no force to balance. */
  static of(lowering: Lowering, equations: Equations, atCells: (term: Term) => Tensor): Atmosphere | undefined {
    const { atmosphere } = equations.physics.model;
    const hasForce =
      atmosphere && (!equations.state[atmosphere.parameter].isZero || equations.killingAxis !== undefined);
    return hasForce ? new Atmosphere(lowering, equations, atmosphere, atCells) : undefined;
  }

  private constructor(
    private readonly lowering: Lowering,
    private readonly equations: Equations,
    private readonly model: NonNullable<Model["atmosphere"]>,
    private readonly atCells: (term: Term) => Tensor,
  ) {
    const { grid } = lowering;
    const { state, physics, killingAxis } = equations;
    const { carrier = "", momentum = "" } = physics.model;
    this.layered = model.layered.map((name) => state[name]);
    this.gravity = state[model.parameter];
    [this.density] = atCells(state[carrier]).components;
    [this.pressure] = atCells(model.pressure(state)).components;
    if (lowering.geometry.order.values === "points") return;
    for (const axis of grid.resolved)
      this.works.set(axis, this.gravity.isZero ? [ZERO, ZERO] : workOf(lowering, this.gravity, axis));

    const rotation = killingAxis ?? findKillingAxis(grid);
    const swirl =
      rotation === undefined ? undefined : new Swirl(lowering, rotation, atCells(state[momentum].over(state[carrier])));
    const centrifugal = new Map(grid.resolved.map((axis) => [axis, swirl?.work(axis) ?? [ZERO, ZERO]]));
    const acts = (work?: Work): boolean => work?.some((part) => part !== ZERO) ?? false;
    // Across the line of gravity, exact momentum comes first, unless angular momentum has taken its place.
    const isAlongGravity = grid.resolved.some((axis) => acts(this.works.get(axis)) && acts(centrifugal.get(axis)));
    if (swirl && (isAlongGravity || killingAxis !== undefined)) {
      this.swirl = swirl;
      this.swirlAxis = rotation;
    }
    for (const [axis, work] of this.works) {
      const total = this.swirl ? work.map((part, end) => add(part, (centrifugal.get(axis) as Work)[end])) : work;
      if (acts(total)) this.layers.set(axis, this.layering(axis, total));
    }
  }

  /** s = 2 (dp/density . dw)/(dw . dw) over the inner faces, within [0, 1]. The 2 keeps it at 1 near a balance. */
  private layering(axis: number, total: Work): Layering {
    const { lowering } = this;
    const { geometry, grid } = lowering;
    const values = [...total, this.density, this.pressure].map(tensors.of);
    const [lower, upper, density, pressure] = linkedCells(lowering, values, axis, 1).map(
      ({ components }) => components[0],
    );
    const below = (value: Expr): Expr => geometry.shift(value, axis, -1);
    const ends = grid.sides.filter((side) => side.axis === axis && side.kind !== "periodic");
    const onEnd = ends.map((side) => geometry.indicator(side, "faces")).reduce(max, ZERO);
    const drop = sub(below(upper), lower);
    const support = div(mul(2, sub(pressure, below(pressure))), add(density, below(density)));
    const overFaces = (value: Expr): Expr =>
      sum([0, 1].map((end) => geometry.shift(select(onEnd, 0, value), axis, end)));
    const largest = max(abs(lower), abs(upper));
    const floor = add(mul(1e-12, mul(largest, largest)), 1e-300);
    const held = div(add(mul(2, overFaces(mul(support, drop))), floor), add(overFaces(mul(drop, drop)), floor));
    const coldness = div(density, pressure);
    const weight = min(max(held, 0), div(STEEPEST, max(mul(coldness, largest), STEEPEST)));
    const changes = [lower, upper].map((work) => apply("expm1", mul(mul(weight, coldness), work)));
    const kept = linkedCells(lowering, [weight, ...changes].map(tensors.of), axis, HALO).map(
      ({ components }) => components[0],
    );
    return { weight: kept[0], changes: kept.slice(1) };
  }

  /** The profile of a layered variable. */
  profile(values: Tensor): Profile {
    const offsets = ({ changes }: Layering): Offsets => [
      tensors.scale(values, changes[0]),
      tensors.scale(values, changes[1]),
    ];
    return new Map([...this.layers].map(([axis, layering]) => [axis, offsets(layering)]));
  }

  /** The sum over a cell's faces of (the profile's pressure - p_c) S. */
  get pressureForce(): Tensor {
    const { geometry } = this.lowering;
    const onFace = (axis: number, end: number, change: Expr): Tensor => {
      const area = geometry.fetch(geometry.vectorArea(axis).vector, axis, faceAt(end), cellAt(0));
      return tensors.scale(area, mul(2 * end - 1, mul(this.pressure, change)));
    };
    const parts = [...this.layers].flatMap(([axis, { changes }]) =>
      changes.map((change, end) => onFace(axis, end, change)),
    );
    return tensors.sum([tensors.zero(1, geometry.dimension), ...parts]);
  }

  /** The part of an acceleration along one coordinate: (a . dx/dq) grad q. */
  private along(acceleration: Tensor, axis: number): Tensor {
    const { geometry } = this.lowering;
    return tensors.outer(tensors.dot(acceleration, geometry.tangent(axis, {})), geometry.dual(axis, {}));
  }

  /** The force on a unit volume: that of the profile's pressures, and what they leave of the plain one. */
  get force(): Tensor {
    const { lowering, swirl } = this;
    const gravity = this.atCells(this.gravity);
    const whole = swirl ? tensors.add(gravity, swirl.acceleration) : gravity;
    const held = [...this.layers].map(([axis, { weight }]) => tensors.scale(this.along(whole, axis), weight));
    const plain = swirl ? tensors.sub(whole, swirl.byFluxes) : whole;
    const rest = tensors.scale(held.reduce(tensors.sub, plain), this.density);
    const force = tensors.add(tensors.scale(this.pressureForce, lowering.geometry.inverseVolume), rest);
    return swirl && this.gravity.isZero ? swirl.withoutTorque(force) : force;
  }

  /** Gravity's work on a unit volume, from the mass that crosses the faces. So energy and a steady potential add up exactly. */
  power(massFlux: ReadonlyMap<number, Tensor>, cellVelocity: Tensor): Tensor {
    const { geometry, grid } = this.lowering;
    const { state, physics } = this.equations;
    const momentum = this.atCells(state[physics.model.momentum as string]);
    if (geometry.order.values === "points") return tensors.dot(momentum, this.atCells(this.gravity));
    const throughFaces = [...this.works].flatMap(([axis, works]) =>
      works.map((work, end) =>
        tensors.scale(geometry.move(massFlux.get(axis) as Tensor, axis, end), mul(2 * end - 1, work)),
      ),
    );
    // The mass that moves with the cells crosses no face.
    const withCells = tensors.scale(cellVelocity, this.density);
    const elsewhere = grid.axes.map(({ symmetric }, axis) =>
      tensors.dot(symmetric ? momentum : withCells, this.along(this.atCells(this.gravity), axis)),
    );
    return tensors.sum([tensors.scale(tensors.sum(throughFaces), geometry.inverseVolume), ...elsewhere]);
  }

  /** Whether a conserved field takes gravity's work. */
  heats(field: Field): boolean {
    return field.name === this.model.energy;
  }
}
