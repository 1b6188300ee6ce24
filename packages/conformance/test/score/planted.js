// Operators with a bug of a kind that people make. Each comes with the claim that its author would test.
import {
  advect,
  div,
  dot,
  grad,
  laplace,
  max,
  metric,
  min,
  outer,
  scalar,
  trace,
  transport,
  transpose,
  vector,
} from "fluxfold";
import {
  afterwards,
  central,
  covariantGradient,
  diffusive,
  finiteVolumes,
  onSides,
  secondDifference,
  upwind,
} from "./by-hand.js";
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
const carried = (f, { flow }) => transport(f, flow).negated();
const identity = () => [1, 0, 0, 1];
const inverse = ([a, b, c, d]) => [a, c, b, d];
const onSeam =
  (change) =>
  (matrix, f, { faces }) =>
    faces.side[f] ? change(matrix) : matrix;
const onOneSeam =
  (change) =>
  (matrix, f, { faces, grid }) =>
    faces.side[f] === "eta+" && faces.left[f] < grid.cells / 6 ? change(matrix) : matrix;
const widthOf = ({ grid, faces, f }, axis) => {
  const cell = faces.left[f];
  return grid.axes[axis].widths[axis === 0 ? Math.floor(cell / grid.shape[1]) : cell % grid.shape[1]];
};
const leaving = (c, { faces, f }) => Math.max(faces.flows[f], 0) * c;

const JACOBIANS = {
  "a face's area lacks its radius": converges(
    "polar",
    finiteVolumes(
      (a, b, face) => (widthOf(face, 1 - face.faces.axis[face.f]) * (a - b)) / face.faces.distances[face.f],
    ),
    laplace,
  ),
  "a flux is divided by the radius": converges("polar", (c, { grid }) => div(grad(c).over(scalar(grid, "r"))), laplace),
  "a distance is taken in the angle": converges(
    "sphere",
    finiteVolumes((a, b, face) => (face.faces.areas[face.f] * (a - b)) / widthOf(face, face.faces.axis[face.f])),
    laplace,
  ),
  "a volume lacks its radius": conserves(
    "polar",
    finiteVolumes(diffusive, { volume: (grid, cell) => grid.volumes[cell] / grid.centre(cell)[0] }),
  ),
  "a volume lacks its sine": conserves(
    "spherical",
    finiteVolumes(upwind, { volume: (grid, cell) => grid.volumes[cell] / Math.sin(grid.centre(cell)[1]) }),
  ),
  "all cells have the first one's volume": conserves(
    "cubed-sphere",
    finiteVolumes(upwind, { volume: (grid) => grid.volumes[0] }),
  ),
  "the Laplacian lacks its first derivative": converges(
    "polar",
    (c, { grid }) => laplace(c).minus(dot(grad(c), vector(grid, ["1/r", 0]))),
    laplace,
  ),
  "a flux of two points on a skewed grid": converges(SKEWED, diffusion, laplace),
  "a coefficient is wrong by a hundredth": converges(
    "torus",
    afterwards(diffusion, (rate) => 1.01 * rate),
    laplace,
  ),
};

const CONNECTIONS = {
  "the Christoffel symbols have the wrong sign": converges(
    "polar",
    covariantGradient({ symbol: (gamma, a, b, c) => -gamma[a][b][c] }),
    grad,
    VECTOR,
  ),
  "one Christoffel symbol has the wrong sign": converges(
    "sphere",
    covariantGradient({ symbol: (gamma, a, b, c) => (a === 0 ? -1 : 1) * gamma[a][b][c] }),
    grad,
    VECTOR,
  ),
  "a Christoffel symbol lacks its twin": converges(
    "sphere",
    covariantGradient({ symbol: (gamma, a, b, c) => (b > c ? 0 : gamma[a][b][c]) }),
    grad,
    VECTOR,
  ),
  "components diffuse as scalars on a ring": conserves(
    "polar",
    finiteVolumes(diffusive, { toLeft: identity, toRight: identity }),
    VECTOR,
  ),
  "components are carried as scalars on a sphere": conserves(
    "sphere",
    finiteVolumes(upwind, { toLeft: identity, toRight: identity }),
    VECTOR,
  ),
  "vectors are turned the wrong way on a torus": conserves(
    "torus",
    finiteVolumes(upwind, { toLeft: inverse, toRight: inverse }),
    VECTOR,
  ),
  "a tensor is not turned on a wedge": conserves(
    "polar",
    finiteVolumes(diffusive, { toLeft: identity, toRight: identity }),
    { ...TENSOR, ...WEDGE },
  ),
  "the vector Laplacian has its curvature term twice": conserves("sphere", (v) => laplace(v).plus(v), VECTOR),
};

const INDICES = {
  "a gradient is transposed": converges("polar", covariantGradient({ isSwapped: true }), grad, VECTOR),
  "the upper index of a Christoffel symbol is swapped": converges(
    "polar",
    covariantGradient({ symbol: (gamma, a, b, c) => gamma[b][a][c] }),
    grad,
    VECTOR,
  ),
  "a divergence takes the first index": converges("torus", (T) => div(transpose(T)), div, TENSOR),
  "the factors of a flux are swapped": converges(
    "polar",
    (v, { flow }) => div(outer(flow, v)),
    (v, { flow }) => transport(v, flow),
    VECTOR,
  ),
  "the widths of two axes are swapped": converges(
    "cartesian",
    finiteVolumes((a, b, face) => (face.faces.areas[face.f] * (a - b)) / widthOf(face, 1 - face.faces.axis[face.f])),
    laplace,
    { axes: { x: {}, y: {} }, uniform: true },
  ),
  "a stress is not symmetric": conserves("sphere", (v) => div(grad(v).minus(transpose(grad(v)))), {
    ...VECTOR,
    symmetric: true,
    only: "Killing",
  }),
};

const SEAMS = {
  "a seam does not turn vectors": conserves(
    "cubed-sphere",
    finiteVolumes(upwind, { toRight: onSeam(identity) }),
    VECTOR,
  ),
  "a seam turns vectors the wrong way": conserves(
    "cubed-sphere",
    finiteVolumes(diffusive, { toRight: onSeam(inverse) }),
    VECTOR,
  ),
  "one seam turns a tensor by a quarter too much": conserves(
    "cubed-sphere",
    finiteVolumes(diffusive, { toRight: onOneSeam(([a, b, c, d]) => [-c, -d, a, b]) }),
    TENSOR,
  ),
  "a seam's flux has the wrong sign": conserves(
    "cubed-sphere",
    finiteVolumes(upwind, { gain: (amount, { faces, f }) => (faces.side[f] ? -amount : amount) }),
  ),
  "seams are walls": converges(
    "cubed-sphere",
    finiteVolumes((a, b, face) => (face.faces.side[face.f] ? 0 : central(a, b, face))),
    carried,
  ),
  "a period is a wall": converges(
    "polar",
    finiteVolumes((a, b, face) => (face.faces.right[face.f] < face.faces.left[face.f] ? 0 : diffusive(a, b, face))),
    laplace,
  ),
};

const CLIPPING = {
  "negative values are filled in": conserves("polar", (c) => laplace(c).plus(max(c.negated(), 0))),
  "values above one are cut off": conserves("polar", (c) => laplace(c).minus(max(c.minus(1), 0))),
  "values above a million are cut off": conserves(
    "sphere",
    afterwards(diffusion, (rate, c) => (c > 1e6 ? Math.min(rate, 0) : rate)),
  ),
  "faint values are flushed to zero": conserves(
    "polar",
    afterwards(diffusion, (rate, c) => (Math.abs(c) < 1e-8 ? rate - c : rate)),
    { range: [1e-10, 1e-3] },
  ),
  "a rate is capped": conserves("polar", (c) => min(laplace(c), 1e4)),
  "a vector's components are clipped on a sphere": conserves(
    "sphere",
    afterwards(finiteVolumes(upwind), (rate, v) => (v < -5 ? Math.max(rate, 0) : rate)),
    VECTOR,
  ),
  "a limiter divides zero by zero": conserves(
    "polar",
    finiteVolumes((a, b, face) => (upwind(a, b, face) * (a - b)) / (a - b)),
  ),
};

const BOUNDARIES = {
  "a closed side has a ghost cell of zero": conserves(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, 0, face) }),
  ),
  "a side's value is taken a whole cell away": converges(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, face.exact[0][face.f], face) / 2 }),
    laplace,
    { boundary: "exact" },
  ),
  "a side's value of zero is taken a whole cell away": converges(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, 0, face) / 2 }),
    laplace,
    { boundary: { value: 0 } },
  ),
  "a wall that should be closed holds zero": converges(
    "polar",
    finiteVolumes(diffusive, { outflow: (c, face) => diffusive(c, 0, face) }),
    laplace,
    { boundary: "no-flux" },
  ),
  "a side's flux is left out": converges("polar", diffusion, laplace, { boundary: "exact" }),
  "the outflow has the wrong sign": conserves(
    "polar",
    finiteVolumes(upwind, { outflow: (c, face) => -leaving(c, face) }),
    { outflow: onSides(leaving) },
  ),
  "one open side is closed": conserves(
    SKEWED,
    finiteVolumes(upwind, { outflow: (c, face) => (face.faces.side[face.f] === "b-" ? 0 : leaving(c, face)) }),
    { outflow: onSides(leaving) },
  ),
  "a given value leaks": conserves("polar", laplace, { boundary: { value: 0 } }),
};

const SOURCES = {
  "one cell between open sides is a sink": conserves(
    "cartesian",
    afterwards(diffusion, (rate, c, _, cell) => (cell === 12 ? rate - 50 * c : rate)),
    { axes: { x: { range: [0, 1] } }, open: true },
  ),
  "a source lies off the middle, between open sides": conserves(
    "cartesian",
    afterwards(diffusion, (rate, _c, _context, cell) => (cell === 5 ? rate + 1000 : rate)),
    { axes: { x: { range: [0, 1] } }, open: true },
  ),
  "a factor stands outside the divergence": conserves("bipolar", (c) => laplace(c).times(c)),
  "advection in a flow that converges": conserves("polar", (c, { grid }) =>
    advect(c, vector(grid, ["sin(pi*(r - 0.5))", 0])),
  ),
  "the pointwise form": conserves("spherical", laplace, { scheme: { form: "pointwise" } }),
  "a source starts from zero": conserves("polar", (c, { grid }) => laplace(c).plus(scalar(grid, "sin(t)"))),
  "a leak opens late": conserves(
    "polar",
    afterwards(diffusion, (rate, c, { time }) => (time > 100 ? rate - c : rate)),
  ),
  "a vector grows on a sphere": conserves("sphere", (v) => v.times(7), VECTOR),
  "a faint drag on a torus": conserves("torus", (v, context) => carried(v, context).minus(v.times(1e-2)), VECTOR),
  "a force on a sphere": conserves("sphere", (v, { grid }) => laplace(v).plus(vector(grid, ["sin(theta)", 0])), VECTOR),
  "a vector grows on a wedge": conserves("polar", (v) => laplace(v).plus(v.times(1e-6)), { ...VECTOR, ...WEDGE }),
  "a tensor relaxes, and keeps its trace": conserves(
    HYPERBOLIC,
    (T, { grid }) =>
      laplace(T)
        .minus(T)
        .plus(metric(grid).times(trace(T)).over(2)),
    TENSOR,
  ),
  "a decay between open sides": conserves("polar", (c, context) => carried(c, context).minus(c.times(1e-6)), {
    open: true,
  }),
  "a leak in single precision": conserves(
    "polar",
    finiteVolumes(diffusive, { round: Math.fround, gain: (amount) => 0.999 * amount }),
    { tolerance: 1e-5 },
  ),
};

const ORDERS = {
  "a coefficient is a thousandth too large": converges(
    "polar",
    afterwards(diffusion, (rate) => 1.001 * rate),
    laplace,
  ),
  "a thin atmosphere diffuses backwards along the ground": converges(
    "polar",
    finiteVolumes((a, b, face) => (face.faces.axis[face.f] ? -1 : 1) * diffusive(a, b, face)),
    laplace,
    ATMOSPHERE,
  ),
  "upwind is said to be of second order": converges("polar", finiteVolumes(upwind), carried),
  "a weight of a stencil of order 4 is mistyped": converges(
    "cartesian",
    secondDifference([-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12].with(0, -0.0833).with(4, -0.0833)),
    laplace,
    { ...RING, order: 4 },
  ),
  "a coefficient is taken at time zero": converges("polar", diffusion, (c, { grid }) =>
    laplace(c).times(scalar(grid, "1 + t")),
  ),
};

const ENERGIES = {
  "a conductivity is taken from one side": dissipates(
    "polar",
    afterwards(diffusion, (rate, _, { grid }, cell) => rate * grid.centre(cell)[0]),
  ),
  "one axis diffuses backwards": dissipates(
    "polar",
    finiteVolumes((a, b, face) => (face.faces.axis[face.f] ? -0.01 : 1) * diffusive(a, b, face)),
  ),
  "a wave's pair has the wrong sign": areAdjoint(
    "sphere",
    { apply: (p) => grad(p).negated() },
    { rank: 1, apply: div },
  ),
};

export const PLANTED = {
  ...JACOBIANS,
  ...CONNECTIONS,
  ...INDICES,
  ...SEAMS,
  ...CLIPPING,
  ...BOUNDARIES,
  ...SOURCES,
  ...ORDERS,
  ...ENERGIES,
};
