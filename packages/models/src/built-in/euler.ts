import { call, dot, grad, max, min, sqrt, type Term, where } from "@fluxfold/forms";
import { defineModel, type RiemannSolver, type Variables } from "../model.js";
import { eachField } from "../riemann.js";
import { momentumFlux, viscousStress } from "./gas.js";

/** HLL with the contact wave restored (Toro, Spruce and Speares 1994), as the upwind flux plus the jump across one wave. */
const hllc: RiemannSolver = (left, right, normal) => {
  const waves = [min(left.slowest, right.slowest), max(left.fastest, right.fastest)];
  const [a, b] = [left, right].map(({ values }, side) => {
    const speed = dot(values.velocity, normal);
    return { speed, lag: waves[side].minus(speed), swept: values.density.times(waves[side].minus(speed)) };
  });
  const contact = right.values.pressure
    .minus(left.values.pressure)
    .plus(a.swept.times(a.speed))
    .minus(b.swept.times(b.speed))
    .over(a.swept.minus(b.swept));
  const isLeft = call(">=", contact, 0);
  const upwind = (ofLeft: Term, ofRight: Term): Term => where(isLeft, ofLeft, ofRight);
  const state = (name: string): Term => upwind(left.values[name], right.values[name]);
  const wave = upwind(waves[0], waves[1]);
  const swept = upwind(a.swept, b.swept);
  // The outer wave, if it runs away from the face, times (contact - speed)/(wave - contact).
  const weight = upwind(min(waves[0], 0), max(waves[1], 0))
    .times(contact.minus(upwind(a.speed, b.speed)))
    .over(wave.minus(contact));
  const jumps: Record<string, Term> = {
    mass: state("mass"),
    momentum: state("momentum").plus(normal.times(swept)),
    energy: state("energy").plus(state("pressure")).plus(swept.times(contact)),
  };
  return eachField(left.flux, (name) => upwind(left.flux[name], right.flux[name]).plus(jumps[name].times(weight)));
};

const kineticEnergy = (momentum: Term, velocity: Term): Term => dot(momentum, velocity).times(0.5);

/** (E + p) v - v . tau - k grad(p/density). */
function energyFlux(state: Variables): Term {
  const { density, velocity, pressure, energy, viscosity, conductivity } = state;
  let flux = velocity.times(energy.plus(pressure));
  if (!viscosity.isZero) flux = flux.minus(dot(velocity, viscousStress(state)));
  if (!conductivity.isZero) flux = flux.minus(grad(pressure.over(density)).times(conductivity));
  return flux;
}

/** An ideal gas. `gravity` is the acceleration, as a vector. */
export const euler = defineModel({
  name: "euler",
  parameters: {
    gamma: { default: 1.4, constant: true, above: 1 },
    gravity: { rank: 1, default: 0 },
    viscosity: { default: 0, atLeast: 0 },
    conductivity: { default: 0, atLeast: 0 },
  },
  conserved: { mass: 0, momentum: 1, energy: 0 },
  primitives: {
    ranks: { density: 0, velocity: 1, pressure: 0 },
    toConserved({ density, velocity, pressure, gamma }) {
      const momentum = velocity.times(density);
      return { mass: density, momentum, energy: pressure.over(gamma.minus(1)).plus(kineticEnergy(momentum, velocity)) };
    },
    fromConserved({ mass, momentum, energy, gamma }) {
      const velocity = momentum.times(mass.power(-1));
      return {
        density: mass,
        velocity,
        pressure: energy.minus(kineticEnergy(momentum, velocity)).times(gamma.minus(1)),
      };
    },
  },
  flux: (state) => ({ mass: state.momentum, momentum: momentumFlux(state, state.pressure), energy: energyFlux(state) }),
  speed({ density, velocity, pressure, gamma }, normal) {
    const flow = dot(velocity, normal);
    const sound = sqrt(gamma.times(pressure).over(density));
    return [flow.minus(sound), flow.plus(sound)];
  },
  atmosphere: {
    parameter: "gravity",
    pressure: ({ pressure }) => pressure,
    layered: ["density", "pressure"],
    energy: "energy",
  },
  entropy: {
    of: ({ density, pressure, gamma }) => pressure.over(density.power(gamma)),
    variables: ({ density, gamma }, entropy) => ({ pressure: entropy.times(density.power(gamma)) }),
  },
  riemann: { hllc },
  positive: ["density", "pressure"],
  carrier: "mass",
  momentum: "momentum",
});
