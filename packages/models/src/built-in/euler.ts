import { dot, grad, sqrt, type Term } from "@fluxfold/forms";
import { defineModel, type Variables } from "../model.js";
import { succeeding } from "../riemann.js";
import { hllc, lowMach } from "./euler-fluxes.js";
import { galileanGas } from "./fluid-fluxes.js";
import { momentumFlux, viscousStress } from "./gas.js";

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
  riemann: {
    "low-mach": succeeding(hllc, lowMach),
    hllc,
  },
  positive: ["density", "pressure"],
  carrier: "mass",
  momentum: "momentum",
  galilean: galileanGas,
});
