// A stage on a chart that moves, against the same chart held still.
import { figure, table } from "./figures.js";
import { type Measurement, measure } from "./measure.js";

const UNIT = { range: [0, 1] };

const wobbling = (time: string): object => ({
  chart: {
    coordinates: ["a", "b"],
    let: { shift: `0.05*sin(2*pi*a)*sin(2*pi*b)*sin(2*pi*${time})` },
    embedding: ["a + shift", "b + shift/2"],
  },
  cells: 192,
  axes: { a: UNIT, b: UNIT },
});

const growing = (time: string): object => ({ chart: "cubed-sphere", parameters: { radius: `1 + ${time}` }, cells: 64 });

const FACES = ["1 a b", "-a 1 b", "-1 -a b", "a -1 b", "-b a 1", "b a -1"].map((face) => face.split(" "));

const quivering = (time: string): object => ({
  chart: {
    coordinates: ["xi", "eta"],
    ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
    let: { a: "tan(xi)", b: "tan(eta)", n: "sqrt(1 + a^2 + b^2)", H: `1 + 0.3*sin(3*${time})` },
    panels: FACES.map(([x, y, z]) => [`${x}/n`, `${y}/n`, `H*(${z})/n`]),
  },
  cells: 32,
});

const scalar = (rate: string, given?: object): object => ({
  given,
  fields: { c: { initial: "x", rate } },
  boundary: "no-flux",
});

const CASES: readonly [name: string, grid: (time: string) => object, rest: object, dt: number][] = [
  [
    "reaction and diffusion on a growing sphere",
    growing,
    scalar("0.01*laplace(c) - transport(c, motion) + c - c^3"),
    1e-3,
  ],
  [
    "a gas on a wobbling grid",
    wobbling,
    {
      model: { name: "euler" },
      fields: { density: { initial: 1 }, velocity: { initial: [0, 0] }, pressure: { initial: "1 + x" } },
      boundary: "wall",
    },
    3e-4,
  ],
  [
    "a tensor carried on it",
    wobbling,
    {
      given: { u: { cartesian: [1, 0.5] } },
      fields: {
        T: { initial: "outer(grad(x*y), grad(x))", rate: "-transport(T, u)", boundary: "exact", exact: "0*metric" },
      },
    },
    3e-4,
  ],
  ["diffusion alone on it", wobbling, scalar("0.001*laplace(c)"), 3e-4],
  [
    "a scalar in a flow of sines on it",
    wobbling,
    scalar("0.001*laplace(c) - transport(c, u)", { u: "curl(sin(pi*x)*sin(pi*y))/9" }),
    3e-4,
  ],
  [
    "a tensor diffusing on a quivering ellipsoid",
    quivering,
    { fields: { Q: { initial: "outer(grad(x), grad(y))", rate: "0.1*laplace(Q) - advect(Q, motion)" } } },
    3e-4,
  ],
];

/** The time of a stage, still and moving, and the peak memory after some steps and after four times as many. */
export function moving(): string {
  const rows = CASES.map(([name, grid, rest, dt]) => {
    const runOf = (time: string, steps: number): Measurement =>
      measure({
        text: JSON.stringify({ grid: grid(time), ...rest, time: { dt, steps } }),
        backend: "wasm",
        threads: 1,
      });
    const [still, short, long] = [runOf("0.3", 600), runOf("t", 150), runOf("t", 600)];
    return [name, figure(still.rate / long.rate), [short, long].map(({ megabytes }) => figure(megabytes)).join(" / ")];
  });
  return table(["case", "a stage, against one at rest", "peak memory (MB) after 150 / 600 steps"], rows);
}
