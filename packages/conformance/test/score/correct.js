// Correct operators, each with a claim that is true of it.
import {
  advect,
  call,
  curl,
  div,
  dot,
  grad,
  laplace,
  lie,
  metric,
  norm,
  outer,
  scalar,
  transport,
  transpose,
} from "fluxfold";
import { central, covariantGradient, diffusive, finiteVolumes, onSides, secondDifference, upwind } from "./by-hand.js";
import {
  ATMOSPHERE,
  areAdjoint,
  conserves,
  converges,
  dissipates,
  HYPERBOLIC,
  RING,
  SKEWED,
  TENSOR,
  VECTOR,
  WEDGE,
} from "./claims.js";

const diffusion = finiteVolumes(diffusive);
const single = finiteVolumes(diffusive, { round: Math.fround });
const carried = (f, { flow }) => transport(f, flow).negated();
const viscous = (v) => div(grad(v).plus(transpose(grad(v))));
const leaving = (c, { faces, f }) => Math.max(faces.flows[f], 0) * c;
const burgers = (a, b, { faces, f }) =>
  (faces.flows[f] * (a * a + b * b)) / 4 +
  (Math.abs(faces.flows[f]) * Math.max(Math.abs(a), Math.abs(b)) * (a - b)) / 2;
const GLOBE = { parameters: { radius: 6.371e6 } };

const CONSERVING_TERMS = {
  "diffusion in a ball": conserves("spherical", laplace),
  "nonlinear diffusion and transport": conserves("bipolar", (c, context) =>
    div(grad(c).times(c)).plus(carried(c, context)),
  ),
  "a diffusivity with a root": conserves("polar", (c) => div(grad(c).times(call("sqrt", c)))),
  "an exponential diffusivity": conserves("polar", (c) => laplace(call("exp", c))),
  "a flux that saturates": conserves("torus", (c, { flow }) => div(flow.times(call("tanh", c).plus(1)))),
  "a diffusivity that changes in time": conserves("polar", (c, { grid }) =>
    div(grad(c).times(scalar(grid, "2 + r*sin(t)"))),
  ),
  "the equation of Cahn and Hilliard": conserves("sphere", (c) => laplace(c.power(3).minus(c).minus(laplace(c)))),
  "advection in a solenoidal flow": conserves("torus", (c, { flow }) => advect(c, flow)),
  "temperatures in kelvin": conserves(SKEWED, (c, context) => laplace(c).plus(carried(c, context)), {
    range: [300, 300.01],
  }),
  "transport on the Earth": conserves("sphere", carried, { ...VECTOR, ...GLOBE }),
  "a vector diffuses on a sphere": conserves("sphere", laplace, VECTOR),
  "a vector diffuses on a cubed sphere": conserves("cubed-sphere", laplace, VECTOR),
  "a tensor is carried on a torus": conserves("torus", carried, TENSOR),
  "a tensor diffuses in the hyperbolic plane": conserves(HYPERBOLIC, laplace, TENSOR),
  "a vector is carried on a wedge": conserves("polar", carried, { ...VECTOR, ...WEDGE }),
  "a central flux on a sphere": conserves("sphere", (v, { flow }) => div(outer(v, flow)), VECTOR),
  "momentum and a pressure on a torus": conserves(
    "torus",
    (v, { grid }) => div(outer(v, v).plus(metric(grid).times(dot(v, v)))),
    { ...VECTOR, symmetric: true },
  ),
  "a viscous stress on a sphere": conserves("sphere", viscous, { ...VECTOR, symmetric: true }),
  "a viscous stress on a ring": conserves("polar", viscous, { ...VECTOR, symmetric: true }),
  "the gradient of a divergence on a torus": conserves("torus", (v) => grad(div(v)), VECTOR),
  "a power law on a sphere": conserves("sphere", (v) => div(grad(v).times(norm(grad(v)))), VECTOR),
  "transport through open sides": conserves("polar", (c, context) => laplace(c).plus(carried(c, context)), {
    open: true,
    boundary: { value: 1 },
  }),
};

const CONSERVING_ARRAYS = {
  "diffusion by hand": conserves("polar", diffusion),
  "upwind by hand on a cubed sphere": conserves("cubed-sphere", finiteVolumes(upwind)),
  "Rusanov's flux by hand": conserves("cylindrical", finiteVolumes(burgers)),
  "a vector by hand on a ring": conserves("polar", diffusion, VECTOR),
  "a vector by hand on a sphere": conserves("sphere", finiteVolumes(upwind), VECTOR),
  "a tensor by hand across seams": conserves("cubed-sphere", diffusion, { ...TENSOR, effort: 0.3 }),
  "single precision": conserves("polar", single, { tolerance: 1e-5 }),
  "a vector in single precision on a torus": conserves("torus", single, { ...VECTOR, tolerance: 1e-5 }),
  "a logarithm in its range": conserves(
    "polar",
    finiteVolumes((a, b, face) => diffusive(Math.log(a), Math.log(b), face)),
    { range: [1e-3, 1e3] },
  ),
  "an outflow by hand": conserves(SKEWED, finiteVolumes(upwind, { outflow: leaving }), { outflow: onSides(leaving) }),
};

const CONSISTENT = {
  "diffusion in a thin atmosphere": converges("polar", diffusion, laplace, ATMOSPHERE),
  "diffusion between closed walls": converges("polar", diffusion, laplace, { boundary: "no-flux" }),
  "diffusion between closed walls of a skewed chart": converges(SKEWED, laplace, laplace, { boundary: "no-flux" }),
  "diffusion between sides that hold zero": converges(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, 0, face) }),
    laplace,
    { boundary: { value: 0 } },
  ),
  "a vector's diffusion between sides that hold zero": converges(SKEWED, laplace, laplace, {
    rank: 1,
    boundary: { value: 0 },
  }),
  "the Laplacian written out": converges("polar", (c) => div(grad(c)), laplace),
  "the Laplacian on a skewed grid, up to its sides": converges(SKEWED, laplace, laplace, { boundary: "exact" }),
  "the Laplacian across seams": converges("cubed-sphere", laplace, laplace),
  "the Laplacian by hand on a sphere": converges("sphere", diffusion, laplace),
  "the vector Laplacian by hand": converges("torus", diffusion, laplace, { ...VECTOR, effort: 0.5 }),
  "a value on the sides by hand": converges(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, face.exact[0][face.f], face) }),
    laplace,
    { boundary: "exact" },
  ),
  "the Laplacian in single precision": converges("polar", single, laplace, { tolerance: 1e-6 }),
  "upwind at first order": converges("polar", finiteVolumes(upwind), carried, { order: 1 }),
  "central fluxes across seams": converges("cubed-sphere", finiteVolumes(central), carried),
  "a limited reconstruction": converges("sphere", carried, carried, { scheme: { reconstruction: "mc" } }),
  "a gradient by Christoffel symbols": converges("sphere", covariantGradient(), grad, VECTOR),
  "the divergence of a tensor": converges("torus", div, div, TENSOR),
  "a curl in three dimensions": converges("cylindrical", curl, curl, { ...VECTOR, effort: 0.5 }),
  "a Lie derivative": converges(
    "polar",
    (v, { flow }) => lie(v, flow),
    (v, { flow }) => lie(v, flow),
    VECTOR,
  ),
  "the pointwise form": converges("bipolar", laplace, laplace, { scheme: { form: "pointwise" } }),
  "a stencil of order 4": converges("cartesian", secondDifference([-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12]), laplace, {
    ...RING,
    order: 4,
  }),
  "a stencil of order 6, down to round-off": converges(
    "cartesian",
    secondDifference([1 / 90, -3 / 20, 3 / 2, -49 / 18, 3 / 2, -3 / 20, 1 / 90]),
    laplace,
    { ...RING, order: 6 },
  ),
};

const ENERGIES = {
  "diffusion by hand dissipates": dissipates("sphere", diffusion, VECTOR),
  "so it does in single precision": dissipates("polar", single, { tolerance: 1e-5 }),
  "sound between walls": areAdjoint(
    "polar",
    { boundary: "wall", apply: grad },
    { rank: 1, boundary: "wall", apply: div },
  ),
};

export const CORRECT = { ...CONSERVING_TERMS, ...CONSERVING_ARRAYS, ...CONSISTENT, ...ENERGIES };
