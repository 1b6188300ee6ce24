import { dot, max, outer, perpendicular, sqrt, type Term } from "@fluxfold/forms";
import { defineModel } from "../model.js";
import { hll, succeeding } from "../riemann.js";
import { barotropicHllc, barotropicLowMach, galileanFluid } from "./fluid-fluxes.js";

const pressureOf = (depth: Term, gravity: Term): Term => gravity.times(depth.power(2)).times(0.5);

/** A thin layer of fluid. `coriolis` is the parameter f, and `bed` the height of the bottom. */
export const shallowWater = defineModel({
  name: "shallow-water",
  parameters: { gravity: { default: 9.81, constant: true, above: 0 }, coriolis: { default: 0 }, bed: { default: 0 } },
  conserved: { mass: 0, momentum: 1 },
  primitives: {
    ranks: { depth: 0, velocity: 1 },
    toConserved: ({ depth, velocity }) => ({ mass: depth, momentum: velocity.times(depth) }),
    fromConserved: ({ mass, momentum }) => ({ depth: mass, velocity: momentum.times(mass.power(-1)) }),
  },
  flux: ({ momentum, velocity, depth, gravity, metric }) => ({
    mass: momentum,
    momentum: outer(momentum, velocity).plus(metric.times(pressureOf(depth, gravity))),
  }),
  speed({ velocity, depth, gravity }, normal) {
    const flow = dot(velocity, normal);
    const wave = sqrt(gravity.times(max(depth, 0)));
    return [flow.minus(wave), flow.plus(wave)];
  },
  source: ({ momentum, coriolis }) => ({
    momentum: coriolis.isZero ? momentum.times(0) : perpendicular(momentum).times(coriolis).negated(),
  }),
  // The hydrostatic reconstruction of Audusse, Bouchut, Bristeau, Klein and Perthame (2004).
  equilibrium: {
    parameter: "bed",
    levels: ({ depth, bed }) => ({ surface: depth.plus(bed) }),
    slopes: ({ depth, gravity }, force) => ({ surface: force.over(gravity.times(max(depth, 1e-100))) }),
    adjust(own, other) {
      const [ownBed, otherBed] = [own, other].map(({ surface, depth }) => surface.minus(depth));
      return { depth: max(own.depth.minus(max(otherBed.minus(ownBed), 0)), 0) };
    },
    force({ depth, surface, gravity }, adjusted, centre, normal) {
      const slope = gravity.times(depth.plus(centre.depth)).times(surface.minus(centre.surface)).times(0.5);
      return {
        momentum: normal.times(
          pressureOf(adjusted.depth, gravity).minus(pressureOf(centre.depth, gravity)).minus(slope),
        ),
      };
    },
  },
  riemann: {
    "low-mach": succeeding(
      hll,
      barotropicLowMach("depth", ({ depth, gravity }) => pressureOf(depth, gravity)),
    ),
    hllc: barotropicHllc,
    hll,
  },
  positive: ["depth"],
  dry: "depth",
  carrier: "mass",
  momentum: "momentum",
  galilean: galileanFluid,
});
