import { dot, type Term } from "@fluxfold/forms";
import { defineModel, type Variables } from "../model.js";
import { succeeding } from "../riemann.js";
import { barotropicHllc, barotropicLowMach, galileanFluid } from "./fluid-fluxes.js";
import { momentumFlux } from "./gas.js";

const pressureOf = (state: Variables): Term => state.density.times(state["sound-speed"].power(2));

/** A gas with the pressure c^2 density. */
export const isothermal = defineModel({
  name: "isothermal",
  parameters: {
    "sound-speed": { default: 1, above: 0 },
    viscosity: { default: 0, atLeast: 0 },
    gravity: { rank: 1, default: 0 },
  },
  conserved: { mass: 0, momentum: 1 },
  primitives: {
    ranks: { density: 0, velocity: 1 },
    toConserved: ({ density, velocity }) => ({ mass: density, momentum: velocity.times(density) }),
    fromConserved: ({ mass, momentum }) => ({ density: mass, velocity: momentum.times(mass.power(-1)) }),
  },
  flux: (state) => ({ mass: state.momentum, momentum: momentumFlux(state, pressureOf(state)) }),
  speed(state, normal) {
    const flow = dot(state.velocity, normal);
    return [flow.minus(state["sound-speed"]), flow.plus(state["sound-speed"])];
  },
  atmosphere: { parameter: "gravity", pressure: pressureOf, layered: ["density"] },
  riemann: {
    "low-mach": succeeding(barotropicHllc, barotropicLowMach("density", pressureOf)),
    hllc: barotropicHllc,
  },
  positive: ["density"],
  carrier: "mass",
  momentum: "momentum",
  galilean: galileanFluid,
});
