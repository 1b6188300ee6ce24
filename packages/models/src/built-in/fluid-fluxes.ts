// What the fluids' Riemann solvers share.

import { abs, call, dot, max, min, type Term, where } from "@fluxfold/forms";
import type { FaceState, Model, RiemannSolver, Variables } from "../model.js";
import { hll } from "../riemann.js";

/** A shock counts as strong from a ratio of 2 across a cell on, and fully from 3: those are the contrasts 1/3 and 1/2. */
const strengthOf = (contrast: Term): Term => min(max(contrast.times(6).minus(2), 0), 1);

/**
 * The stress to add to the HLLC flux, given the `rise` in the pressure across the face and the `contrast` along it. Both its
 * parts are multiples of density (c - |u|)/2 times the jump in the velocity, and vanish where the flow is supersonic.
 *
 * - HLLC damps a jump in the normal velocity at the speed of sound, which wipes out slow eddies. That is taken back (Rieper
 *   2011), but for as much as goes with the rise in the pressure. So sound and shocks are damped as before, and so is a jump
 *   that is as large as the velocity itself, such as a zigzag in a fluid at rest.
 * - HLLC does not damp shear, so within a strong shock neighbouring rows of cells part: the carbuncle (Quirk 1994). There
 *   shear is damped as HLL does it (Shen, Yan and Yuan 2016).
 */
export function lowMachStress(left: FaceState, right: FaceState, normal: Term<1>, rise: Term, contrast?: Term): Term {
  const subsonic = min(min(left.fastest, right.fastest), max(left.slowest, right.slowest).negated());
  const impedance = max(min(left.values.mass, right.values.mass).times(subsonic).times(0.5), 0);
  const jump = right.values.velocity.minus(left.values.velocity);
  const across = dot(jump, normal);
  const isEddy = call("<", across.times(across), dot(left.values.velocity, right.values.velocity));
  const damping = where(isEddy, across.times(impedance), 0);
  const acoustic = abs(rise).times(0.5);
  const pressure = normal.times(damping.minus(min(max(damping, acoustic.negated()), acoustic)));
  if (!contrast) return pressure;
  return pressure.minus(jump.minus(normal.times(across)).times(impedance.times(strengthOf(contrast))));
}

/** HLL for the mass and the normal momentum. The tangential velocity goes with the mass, so a shear layer stays sharp. */
export const barotropicHllc: RiemannSolver = (left, right, normal) => {
  const { mass, momentum } = hll(left, right, normal);
  const upwind = where(call(">=", mass, 0), left.values.velocity, right.values.velocity);
  const carried = upwind.times(mass);
  return { mass, momentum: carried.plus(normal.times(dot(momentum.minus(carried), normal))) };
};

/** The same for any Mach or Froude number. The pressure is a function of the variable `density`. */
export function barotropicLowMach(density: string, pressureOf: (state: Variables) => Term): RiemannSolver {
  return (left, right, normal, contrast) => {
    const { mass, momentum } = barotropicHllc(left, right, normal);
    const rise = pressureOf(right.values).minus(pressureOf(left.values));
    return { mass, momentum: momentum.plus(lowMachStress(left, right, normal, rise, contrast?.(density))) };
  };
}

/** Mass and momentum, as they are when a velocity is added to the fluid's. */
export const galileanFluid: NonNullable<Model["galilean"]> = {
  velocity: "velocity",
  boost: ({ mass, momentum }, velocity) => ({ momentum: momentum.plus(velocity.times(mass)) }),
};

/** The same with the total energy, which gains w . m + mass w^2/2. */
export const galileanGas: NonNullable<Model["galilean"]> = {
  velocity: "velocity",
  boost: (conserved, velocity) => ({
    ...galileanFluid.boost(conserved, velocity),
    energy: conserved.energy.plus(dot(velocity, conserved.momentum.plus(velocity.times(conserved.mass.times(0.5))))),
  }),
};
