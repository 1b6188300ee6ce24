// The CFL condition of upwinded terms, as a rate in each cell.

import { type Atom, holderOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, apply, type Expr, max, mul, sub, sum, ZERO } from "@fluxfold/symbolic";
import { centreTerms } from "../discrete/fluxes.js";
import { boundariesOf } from "../discrete/stored.js";
import { upwind } from "../reconstruction/schemes.js";
import type { Context } from "./context.js";
import { dissipationSpeed } from "./dissipation.js";
import { type Carried, carriedArray, type Upwinded, upwinded } from "./upwinding.js";

/** Swirl along a symmetric axis turns a tensor on the spot. Steps this many times below the stable one follow it closely. */
const TURNING_RESOLUTION = 8;

/**
 * The CFL number of corrected steps, summed over the axes. The classical Runge-Kutta method is stable up to 1.39 where the
 * limiter leaves upwinding of first order, but from about 1.1 on its stages roughen a front, and the limiter then smears it.
 */
const CORRECTED_CFL = 1;
/** That method's stable radius, by which a rate becomes a step. */
const CORRECTED_RADIUS = 2.4;

type Speeds = (axis: number) => Pick<Upwinded, "slowest" | "fastest">;

/**
 * A rate k such that Euler steps up to 2/k keep a limited scalar within its bounds: each cell is then a mean of its
 * neighbours. A sloping cell can lose twice its part through a face, and three times next to a given value.
 * Steps whose fluxes are corrected need only be stable.
 */
function rateOf(context: Context, carried: Tensor, speedsAcross: Speeds, velocities: readonly Tensor[]): Expr {
  const { geometry, grid } = context;
  const { reach, stepsInTime } = context.scheme.reconstruction;
  const speeds = grid.resolved.map((axis) => {
    const { slowest, fastest } = speedsAcross(axis);
    const weight = context.scheme.merging?.thicknessRatio(axis) ?? 1;
    return {
      out: mul(sub(geometry.shift(fastest, axis, 1), slowest), weight),
      in: mul(sub(fastest, geometry.shift(slowest, axis, 1)), weight),
    };
  });
  const through = max(sum(speeds.map((speed) => speed.out)), sum(speeds.map((speed) => speed.in)));
  const stored = carriedArray(context, carried);
  const given = boundariesOf(geometry).filter((side) =>
    ["value", "face"].includes(stored.closure(side)?.outside ?? ""),
  );
  const besideGiven = given.map((side) => geometry.indicator(side, "cells")).reduce(max, ZERO);
  const bounding = reach === 0 || stepsInTime ? 2 : add(4, mul(2, besideGiven));
  const factor = context.scheme.isCorrected ? CORRECTED_RADIUS / CORRECTED_CFL : bounding;

  const anyVector = tensors.vector(grid.axes.map(() => apply("frozen", 1)));
  const turnings = velocities.map((velocity) =>
    tensors.norm(
      centreTerms(
        geometry,
        Math.min(carried.rank, 1),
        () => tensors.outer(anyVector, context.atCells(velocity)),
        false,
      ),
    ),
  );
  return mul(add(mul(factor, through), mul(TURNING_RESOLUTION * carried.rank, sum(turnings))), geometry.inverseVolume);
}

/** That rate for a term that is upwinded by itself, and the value whose waves it carries. */
export function carriedRate(context: Context, atom: Carried): { carried: Tensor; rate: () => Expr } {
  const carried = atom.upwinding.by === "waves" ? atom.upwinding.field : atom.parts[0].operand;
  const velocities = atom.parts.map(({ velocity }) => velocity);
  return { carried, rate: () => rateOf(context, carried, upwinded(context, atom, { scheme: upwind }), velocities) };
}

/** The same for one field of a system. */
export function systemRate(context: Context, atom: Atom<"dissipation">): Expr {
  const { field, system } = atom;
  const speeds: Speeds = (axis) => ({ slowest: ZERO, fastest: dissipationSpeed(context, atom, axis) });
  const own = system.find((member) => holderOf(member.field) === holderOf(field));
  return rateOf(context, field, speeds, own?.motions.map(({ velocity }) => velocity) ?? []);
}
