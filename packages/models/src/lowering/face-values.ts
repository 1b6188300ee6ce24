// The values of a law's variables on both sides of each face.

import { derivativesIn, isHeld, motionOf, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  boundariesOf,
  type Lowering,
  mirroredState,
  type Profile,
  type Reconstruction,
  reconstruct,
  type Stored,
} from "@fluxfold/operators";
import { abs, add, apply, div, type Expr, max, min, mul, select, sub, sum, ZERO } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Atmosphere } from "./atmosphere.js";
import type { Values } from "./states.js";
import { turningProfile } from "./turning.js";

/** For each axis, the values below and above its faces. */
export type FaceValues = ReadonlyMap<number, readonly Values[]>;

/** A layer of up to this many films is a shore. On a slope it may be deeper, up to a fraction of its level's step. */
const SHORE = 100;
const RESIDUE = 1e5;
const RESIDUE_OF_STEP = 0.02;
/** Where the depth falls to this fraction from cell to cell, the velocity takes no slope. */
const STEEP = 0.1;
const FALL = 0.25;

export class FaceReconstruction {
  private readonly profiles = new Map<Stored, Profile>();

  constructor(
    private readonly lowering: Lowering,
    private readonly equations: Equations,
    /** The arrays of all that is reconstructed. */
    private readonly arrays: ReadonlyMap<Term, Stored>,
    atmosphere?: Atmosphere,
  ) {
    const { grid } = lowering;
    // The profiles are of second order.
    if (lowering.geometry.order.values === "points") return;
    for (const term of atmosphere?.layered ?? []) {
      const stored = arrays.get(term) as Stored;
      this.profiles.set(stored, (atmosphere as Atmosphere).profile(stored.values));
    }
    const rotation = equations.killingAxis ?? atmosphere?.swirlAxis;
    const turning = grid.resolved.filter((axis) => axis === rotation || grid.tables.shellAxes.includes(axis));
    for (const stored of this.velocities()) this.profiles.set(stored, turningProfile(stored, turning));
  }

  hasProfile(term: Term, axis: number): boolean {
    return this.profiles.get(this.arrays.get(term) as Stored)?.has(axis) ?? false;
  }

  private velocities(): Stored[] {
    const { physics, primitives } = this.equations;
    const vectors = Object.values(primitives).filter(({ rank }) => rank === 1 && physics.model.momentum);
    return vectors.map((term) => this.arrays.get(term) as Stored);
  }

  /** A scalar in the cells within reach along an axis. */
  private round({ values }: Stored, axis: number, reach: number): Expr[] {
    const { geometry } = this.lowering;
    return Array.from({ length: 2 * reach + 1 }, (_, k) => geometry.shift(values.components[0], axis, k - reach));
  }

  /** With an entropy, no negative pressure shows that an unlimited slope has overshot. So a steep fall takes none. */
  private isTooSteep(axis: number, { bounded, reach }: Reconstruction): Expr {
    const { entropy, primitives } = this.equations;
    if (!entropy || bounded) return ZERO;
    const scalars = [...Object.values(primitives), entropy.value].filter(({ rank }) => rank === 0);
    const falls = (values: Expr[]): Expr => apply("less", values.reduce(min), mul(FALL, values.reduce(max)));
    return scalars.map((term) => falls(this.round(this.arrays.get(term) as Stored, axis, reach))).reduce(max);
  }

  /** Slopes at a shore would follow the dry bed, and what an ebb leaves behind would slide down it. And a thin cell that loses slow water would be left with all its momentum. */
  private isAtShore({ rank }: Stored, axis: number, reach: number): Expr {
    const { physics, primitives, film = 0 } = this.equations;
    const round = (stored: Stored): Expr[] => this.round(stored, axis, reach);
    const depths = round(this.arrays.get(primitives[physics.model.dry as string]) as Stored);
    const levels = [...this.arrays].filter(([term]) => !isHeld(term)).map(([, stored]) => round(stored));
    const step = levels.map((values) => sub(values.reduce(max), values.reduce(min))).reduce(max, ZERO);
    const shore = max(SHORE * film, min(RESIDUE * film, mul(RESIDUE_OF_STEP, step)));
    return apply("less", depths.reduce(min), rank === 0 ? shore : max(shore, mul(STEEP, depths.reduce(max))));
  }

  /** 1 on the faces of a side where the velocity is given and has no normal part but the side's own, if the side is not a reservoir. */
  private isMovingWall(side: Side, outside: Values): Expr {
    const { geometry } = this.lowering;
    const { primitives, rates, conserved, physics } = this.equations;
    const isGiven = (stored?: Stored): boolean => stored?.closure(side)?.outside === "value";
    const [velocity] = this.velocities();
    const scalars = Object.values(primitives).filter(({ rank }) => rank === 0);
    const momentum = conserved.find(({ name }) => name === physics.model.momentum);
    const isViscous = momentum && derivativesIn(rates.get(momentum) as Tensor) > 1;
    if (!isGiven(velocity) || (!isViscous && scalars.some((term) => isGiven(this.arrays.get(term))))) return ZERO;
    const given = outside.get([...this.arrays].find(([, stored]) => stored === velocity)?.[0] as Term) as Tensor;
    const inside = geometry.move(velocity.values, side.axis, -side.end);
    const ofWall = this.lowering.atFaces(motionOf(this.lowering.forms.reader.atoms, "velocity"), side.axis);
    const [across] = tensors.dot(tensors.sub(given, ofWall), geometry.normal(side.axis)).components;
    // The given value comes back from the ghost cell, with the rounding of the velocity inside.
    const isTangential = apply("atMost", abs(across), mul(1e-9, add(tensors.norm(given), tensors.norm(inside))));
    return select(geometry.indicator(side, "faces"), isTangential, 0);
  }

  /** The waves see a mirror at a moving wall, so no mass crosses. Viscosity makes the gas stick to it. */
  private withWalls(axis: number, sides: readonly Values[]): Values[] {
    const { geometry } = this.lowering;
    const result = [...sides];
    for (const side of boundariesOf(geometry, axis)) {
      const outside = result[side.end];
      const isWall = this.isMovingWall(side, outside);
      const image = (term: Term): Tensor =>
        mirroredState(this.arrays.get(term) as Stored, axis, sides[1 - side.end].get(term) as Tensor);
      result[side.end] = new Map(
        [...outside].map(([term, value]) => [term, tensors.select(isWall, image(term), value)]),
      );
    }
    return result;
  }

  /** Limiters treat each fraction differently, so their face values are scaled to add up to 1 where the cells' do. */
  private withFractions(axis: number, values: Values): Values {
    const { geometry } = this.lowering;
    const result = new Map(values);
    for (const set of this.equations.fractions) {
      const inCells = sum(set.map((term) => (this.arrays.get(term) as Stored).values.components[0]));
      const miss = [-1, 0].map((steps) => abs(sub(geometry.shift(inCells, axis, steps), 1))).reduce(max);
      const total = sum(set.map((term) => (result.get(term) as Tensor).components[0]));
      const factor = select(apply("less", miss, 1e-9), div(1, max(total, 0.1)), 1);
      for (const term of set) result.set(term, tensors.scale(result.get(term) as Tensor, factor));
    }
    return result;
  }

  values(special?: Reconstruction): FaceValues {
    const scheme = special ?? this.lowering.scheme.reconstruction;
    const terms = [...this.arrays.keys()];
    const isFlat = (stored: Stored, axis: number): Expr =>
      this.equations.film ? this.isAtShore(stored, axis, scheme.reach) : this.isTooSteep(axis, scheme);
    const states = reconstruct(this.lowering, [...this.arrays.values()], {
      scheme: special,
      profiles: this.profiles,
      isFlat,
    });
    const entries = [...states].map(([axis, pairs]) => {
      const sides = [0, 1].map((side) => new Map(terms.map((term, n) => [term, pairs[n][side]])));
      return [
        axis,
        this.withWalls(
          axis,
          sides.map((values) => this.withFractions(axis, values)),
        ),
      ] as const;
    });
    return new Map(entries);
  }
}
