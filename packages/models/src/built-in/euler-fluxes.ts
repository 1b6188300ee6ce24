// The Riemann solvers of an ideal gas.

import { call, dot, max, min, type Term, where } from "@fluxfold/forms";
import type { FaceState, RiemannSolver } from "../model.js";
import { eachField } from "../riemann.js";
import { lowMachStress } from "./fluid-fluxes.js";

type OuterWave = Record<"wave" | "speed" | "swept", Term>;

/** For each side: the fastest `wave` into it, its gas's normal `speed`, and the mass that the wave sweeps over in unit time. */
function outerWaves(left: FaceState, right: FaceState, normal: Term<1>): OuterWave[] {
  const waves = [min(left.slowest, right.slowest), max(left.fastest, right.fastest)];
  return [left, right].map(({ values }, side) => {
    const speed = dot(values.velocity, normal);
    return { wave: waves[side], speed, swept: values.density.times(waves[side].minus(speed)) };
  });
}

/** The speed of the contact wave, at which both sides have one pressure. `rise` is the right pressure less the left. */
function contactSpeed(a: OuterWave, b: OuterWave, rise: Term): Term {
  return rise.plus(a.swept.times(a.speed)).minus(b.swept.times(b.speed)).over(a.swept.minus(b.swept));
}

/** HLL with the contact wave restored (Toro, Spruce and Speares 1994), as the upwind flux plus the jump across one wave. */
export const hllc: RiemannSolver = (left, right, normal) => {
  const [a, b] = outerWaves(left, right, normal);
  const contact = contactSpeed(a, b, right.values.pressure.minus(left.values.pressure));
  const isLeft = call(">=", contact, 0);
  const upwind = (ofLeft: Term, ofRight: Term): Term => where(isLeft, ofLeft, ofRight);
  const state = (name: string): Term => upwind(left.values[name], right.values[name]);
  const wave = upwind(a.wave, b.wave);
  const swept = upwind(a.swept, b.swept);
  // The outer wave, if it runs away from the face, times (contact - speed)/(wave - contact).
  const weight = upwind(min(a.wave, 0), max(b.wave, 0))
    .times(contact.minus(upwind(a.speed, b.speed)))
    .over(wave.minus(contact));
  const jumps: Record<string, Term> = {
    mass: state("mass"),
    momentum: state("momentum").plus(normal.times(swept)),
    energy: state("energy").plus(state("pressure")).plus(swept.times(contact)),
  };
  return eachField(left.flux, (name) => upwind(left.flux[name], right.flux[name]).plus(jumps[name].times(weight)));
};

/** The same flux, as that of the state between the upwind wave and the contact, with the stress for any Mach number. */
export const lowMach: RiemannSolver = (left, right, normal, contrast) => {
  const [a, b] = outerWaves(left, right, normal);
  const rise = right.values.pressure.minus(left.values.pressure);
  const contact = contactSpeed(a, b, rise);
  const isLeft = call(">=", contact, 0);
  const upwind = (name: string): Term => where(isLeft, left.values[name], right.values[name]);
  const [density, velocity, pressure] = ["density", "velocity", "pressure"].map(upwind);
  const wave = where(isLeft, a.wave, b.wave);
  const speed = dot(velocity, normal);
  const lag = wave.minus(speed);
  const swept = density.times(lag);
  const energy = pressure.over(left.values.gamma.minus(1)).plus(density.times(dot(velocity, velocity)).times(0.5));

  // Where all waves run one way, the state on the face is the upwind one.
  const faceSpeed = where(call("<", a.wave.times(b.wave), 0), contact, speed);
  const gain = faceSpeed.minus(speed);
  const facePressure = pressure.plus(swept.times(gain));
  const perWidth = faceSpeed.over(wave.minus(faceSpeed));
  const mass = swept.times(perWidth);
  const faceVelocity = velocity.plus(normal.times(gain));
  const heated = energy.times(lag).plus(facePressure.times(faceSpeed)).minus(pressure.times(speed));
  const stress = normal.times(facePressure).plus(lowMachStress(left, right, normal, rise, contrast?.("pressure")));
  return {
    mass,
    momentum: faceVelocity.times(mass).plus(stress),
    energy: heated.times(perWidth).plus(dot(stress, faceVelocity)),
  };
};
