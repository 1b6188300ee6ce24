// The equations that the laws draw. In a formula here, a name with $ before it is a field. Its exact solution has the same
// name in capitals, and the source that makes it exact comes from the exact operators.
import { CHARTS } from "./charts.js";

const DIFFUSION = "0.05";

/**
 * What may stand in the rate of one field $f. Those that `diffuse` make it parabolic, and the others are added to those.
 * A `wave` is the same medium as a first-order system with a vector $g.
 */
export const OPERATORS = {
  laplace: { diffuses: true, rate: `${DIFFUSION}*laplace($f)`, wave: { flux: "$g", force: "-grad($f)" } },
  conductivity: {
    diffuses: true,
    rate: `div(${DIFFUSION}*k*grad($f))`,
    wave: { flux: "k*$g", force: "-grad($f) - k*$g" },
  },
  capacity: {
    diffuses: true,
    rate: `${DIFFUSION}*laplace($f)/k`,
    hasFactor: true,
    wave: { flux: "$g", force: "-grad($f)/k - dot(K, $g) + $f*v" },
  },
  "conductivity in time": { diffuses: true, rate: `div(${DIFFUSION}*(0.2 + 5*t*k)*grad($f))` },
  harmonic: { diffuses: true, rate: `${DIFFUSION}*div(harmonic(k)*grad($f))` },
  anisotropy: { diffuses: true, rate: `${DIFFUSION}*div(dot(grad($f), K))` },
  nonlinear: { diffuses: true, rate: `${DIFFUSION}*div((1 + norm($f)^2/4)*grad($f))` },
  kirchhoff: { diffuses: true, ranks: [0], rate: `${DIFFUSION}*laplace($f + $f^3/4)` },
  elasticity: {
    diffuses: true,
    ranks: [1],
    rate: `${DIFFUSION}*div(grad($f) + transpose(grad($f)) + k*div($f)*metric)/2`,
  },
  "grad div": { diffuses: true, ranks: [1], rate: `${DIFFUSION}*(laplace($f) + grad(div($f)))`, hasFactor: true },
  "function of a flux": { rate: `${DIFFUSION}*tanh(laplace($f))/4`, ranks: [0], hasFactor: true },
  transport: { upwinds: true, rate: "-transport($f, v)", flux: "-outer($f, v)" },
  advect: { upwinds: true, rate: "-advect($f, v)" },
  lie: { upwinds: true, rate: "-lie($f, v)" },
  lie_covariant: { upwinds: true, rate: "-lie_covariant($f, v)" },
  burgers: { upwinds: true, ranks: [0], rate: "-transport($f^2/4, v)", flux: "-$f^2/4*v" },
  centred: { rate: "-div(outer($f, v))", flux: "-outer($f, v)" },
  gradient: { rate: "-dot(grad($f), v)" },
  reaction: { rate: "-norm($f)^2*$f/4" },
  measures: { ranks: [0], rate: "mean($f^2)/4 - $f*mean($f + k)" },
  "reaction with a kink": { ranks: [0], rate: "-max($f - 0.3, 0)/(1 + $f^2)" },
};

export const DIFFUSIVE_FLUXES = {
  laplace: `${DIFFUSION}*grad($f)`,
  conductivity: `${DIFFUSION}*k*grad($f)`,
  "conductivity in time": `${DIFFUSION}*(0.2 + 5*t*k)*grad($f)`,
  harmonic: `${DIFFUSION}*harmonic(k)*grad($f)`,
  anisotropy: `${DIFFUSION}*dot(grad($f), K)`,
  nonlinear: `${DIFFUSION}*(1 + norm($f)^2/4)*grad($f)`,
  kirchhoff: `${DIFFUSION}*grad($f + $f^3/4)`,
  elasticity: `${DIFFUSION}*(grad($f) + transpose(grad($f)) + k*div($f)*metric)/2`,
};

const WITH_DATA = ["value", "exact"];
const EXPLICIT = ["ssp-rk3", "ssp-rk43", "rk4", "adaptive"];
const IMPLICIT = ["crank-nicolson", "imex", "tr-bdf2", "esdirk4"];

/**
 * Each kind of system lists the operators, conditions and steppers with which it is well posed, and gives its fields.
 * A field has a `rank`, and a `rate` or a term that is `zero`. With a `flux`, it can take an inflow.
 */
export const SYSTEMS = {
  parabolic: {
    takes: () => true,
    conditions: [...WITH_DATA, "derivative", "robin", "inflow", "no-flux", "wall", "free-slip"],
    steppers: [...EXPLICIT, ...IMPLICIT, "solve"],
    fields({ operator, rank }) {
      const { diffuses, rate, flux } = OPERATORS[operator];
      const diffusion = diffuses ? operator : "laplace";
      const fluxes = [DIFFUSIVE_FLUXES[diffusion], flux].filter(Boolean);
      const terms = diffuses ? [rate] : [OPERATORS.laplace.rate, rate];
      return { f: { rank, rate: [...terms, "-2*$f"].join(" + "), flux: fluxes.join(" + ") } };
    },
  },
  hyperbolic: {
    takes: (operator) => operator.upwinds,
    conditions: WITH_DATA,
    steppers: EXPLICIT,
    fields: ({ operator, rank }) => ({ f: { rank, rate: OPERATORS[operator].rate } }),
  },
  "second-order wave": {
    takes: (operator) => operator.diffuses && !/\^/.test(operator.rate),
    conditions: [...WITH_DATA, "wall"],
    steppers: ["ssp-rk3", "rk4", "adaptive", "leapfrog"],
    fields: ({ operator, rank }) => ({
      f: { rank, rate: "$g" },
      g: { rank, rate: `10*(${OPERATORS[operator].rate})`, isRateOf: "f" },
    }),
  },
  "first-order wave": {
    takes: (operator) => operator.wave,
    // A side that moves outwards sweeps up the field that it only extrapolates, and a chart that moves uses both exact values.
    // Each draws a warning.
    fits: ({ rank, chart, condition }) =>
      rank === 0 &&
      !(CHARTS[chart].hasMovingSides && condition === "value") &&
      !(CHARTS[chart].moves && condition === "exact"),
    conditions: [...WITH_DATA, "wall"],
    steppers: ["ssp-rk3", "rk4", "adaptive", "crank-nicolson"],
    fields({ operator, condition }) {
      const { flux, force } = OPERATORS[operator].wave;
      // A side takes one value: the scalar's at the lower ends, and the vector's at the upper ones.
      const freeAt = (end) => (side) => (condition === "value" && side.endsWith(end) ? "extrapolate" : undefined);
      return {
        f: { rank: 0, rate: `-div(${flux})`, boundary: freeAt("+") },
        g: { rank: 1, rate: force, boundary: freeAt("-") },
      };
    },
  },
  "carrying each other": {
    takes: (operator) => operator === OPERATORS.transport || operator === OPERATORS.advect,
    conditions: WITH_DATA,
    steppers: EXPLICIT,
    fields: ({ operator, rank }) => ({
      f: { rank, rate: `-${operator}($g, v) - ${operator}($f, v)/4` },
      g: { rank, rate: `-2*${operator}($f, v)` },
    }),
  },
  "incompressible flow": {
    takes: (operator) => [OPERATORS.transport, OPERATORS.advect, OPERATORS.centred].includes(operator),
    fits: ({ rank, chart, option }) => rank === 1 && chart !== "line" && option !== "pointwise",
    conditions: WITH_DATA,
    steppers: [...EXPLICIT, "imex", "solve"],
    fields: ({ operator }) => ({
      f: {
        rank: 1,
        rate: `4*${OPERATORS.laplace.rate} + ${OPERATORS[operator].rate.replace(", v)", ", $f/4)")} - 2*$f - grad($p)`,
      },
      // Its level is free, and its conditions follow from the velocity's.
      p: { rank: 0, zero: "div($f)", boundary: null, isMeasured: false },
    }),
  },
  "buoyant flow": {
    takes: (operator) => operator === OPERATORS.transport || operator === OPERATORS.advect,
    fits: ({ rank, chart, option }) => rank === 1 && chart !== "line" && option !== "pointwise",
    conditions: WITH_DATA,
    steppers: ["ssp-rk3", "rk4", "imex", "solve"],
    fields: ({ operator }) => ({
      f: { rank: 1, rate: `4*${OPERATORS.laplace.rate} - 2*$f + $c*v - grad($p)/k` },
      c: { rank: 0, rate: `4*${DIFFUSION}*laplace($c) - ${operator}($c, $f)/4 - 2*$c` },
      p: { rank: 0, zero: "div($f)", boundary: null, isMeasured: false },
    }),
  },
  "driven by a solve": {
    takes: (operator) => operator.upwinds,
    conditions: WITH_DATA,
    steppers: [...EXPLICIT, ...IMPLICIT],
    fields: ({ operator, rank }) => ({
      f: { rank, rate: `${OPERATORS.laplace.rate} + ${OPERATORS[operator].rate.replace(", v)", ", grad($p)/2)")}` },
      p: { rank: 0, zero: "laplace($p) - $p + norm($f)^2" },
    }),
  },
};

/** Whether a run only carries its field, so that it corrects the fluxes of each step. */
const isCorrected = ({ system, operator, stepper }) =>
  system === "hyperbolic" && operator !== "burgers" && stepper === "rk4";

/** What a case may add to its scheme, with the order that is then promised. */
export const OPTIONS = {
  none: {},
  "order 4": {
    scheme: { order: 4 },
    order: 4,
    // A flow in time between skewed walls draws a warning.
    fits: ({ system, chart, stepper }) => !system.endsWith("flow") || chart !== "skewed" || stepper === "solve",
  },
  // Central differences have no upwind side, so they cannot take a value where a flow leaves, unless it diffuses.
  pointwise: {
    scheme: { form: "pointwise" },
    fits({ system, chart }) {
      // A wave across the seams of a mesh draws a warning.
      if (system === "second-order wave") return chart !== "kinks";
      return (
        !["hyperbolic", "carrying each other", "first-order wave"].includes(system) || CHARTS[chart].sides.length === 0
      );
    },
  },
  merge: { scheme: { merge: true }, fits: ({ chart }) => chart === "axis" },
  keep: {
    keep: { range: [-50, 50] },
    fits: (draw) => draw.rank === 0 && (draw.stepper.startsWith("ssp") || isCorrected(draw)),
  },
  mc: { scheme: { reconstruction: "mc" } },
  weno5: { scheme: { reconstruction: "weno5" } },
  koren: { scheme: { reconstruction: "koren" } },
  centered: { scheme: { reconstruction: "centered" } },
  parameter: { parameters: "all" },
};
