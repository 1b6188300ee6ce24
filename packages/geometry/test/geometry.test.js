import { createChart, createGrid, describeChart } from "fluxfold";
import { describe, expect, test } from "vitest";
import { ball, expectClose, ring } from "../../../tests/support/helpers.js";

const { cos, sin, PI } = Math;

describe("cylindrical closed forms, as in Moore's notes", () => {
  const charts = {
    embedding: createChart("cylindrical"),
    metric: createChart({ coordinates: ["r", "phi", "z"], metric: [1, "r^2", 1] }),
  };

  test.each(Object.entries(charts))("from the %s", (_, chart) => {
    const [p, q] = [
      [1.2, 0.3, 0],
      [2, 1.1, 0.5],
    ];
    const zero = [0, 0, 0];
    expectClose(chart.christoffel(p), [
      [zero, [0, -1.2, 0], zero],
      [[0, 1 / 1.2, 0], [1 / 1.2, 0, 0], zero],
      [zero, zero, zero],
    ]);
    expectClose(chart.inverseMetric(p), [
      [1, 0, 0],
      [0, 1 / 1.44, 0],
      [0, 0, 1],
    ]);
    expectClose(chart.volume(p, q), ((4 - 1.44) / 2) * 0.8 * 0.5);
    expectClose(chart.faceArea(0, [2, 0.3, 0], q), 2 * 0.8 * 0.5);
    expectClose(chart.propagator(p, q), [
      [cos(0.8), sin(0.8), 0],
      [-sin(0.8), cos(0.8), 0],
      [0, 0, 1],
    ]);
    expectClose(chart.curvature(p).riemann, Array(81).fill(0));
    // In coordinate components the same propagator has the ratio of the radii in it.
    const carried = chart.propagator(p, q).map((row) => row[1] * 1.2);
    expectClose(chart.convert(carried, { rank: 1, from: "frame", to: "contravariant", at: q }), [
      1.2 * sin(0.8),
      (1.2 / 2) * cos(0.8),
      0,
    ]);
  });
});

test("round a circle of latitude a vector turns by 2 pi cos(theta)", () => {
  const angle = 2 * PI * cos(0.7);
  expectClose(createChart("sphere", { radius: 3 }).propagator([0.7, 0], [0.7, 2 * PI]), [
    [cos(angle), sin(angle)],
    [-sin(angle), cos(angle)],
  ]);
});

test("transport in three dimensions, where rotations do not commute, equals the embedding's", () => {
  const path = [
    [1, 0.5, 0],
    [2, 2.4, 3],
    [1.5, 1, -1],
  ];
  const fromMetric = createChart({ coordinates: ["r", "theta", "phi"], metric: [1, "r^2", "(r*sin(theta))^2"] });
  expectClose(fromMetric.propagator(...path), createChart("spherical").propagator(...path));
});

test.each([
  ["sphere", { radius: 2 }, [1, 2], 0.5],
  ["hyperbolic", {}, [0.7, 1], -2],
  ["schwarzschild", {}, [3, 1, 1], 0],
  ["torus", { major: 2, minor: 0.5 }, [0, 1], 1.6],
])("the scalar curvature of %s", (name, parameters, point, curvature) =>
  expectClose(createChart(name, parameters).curvature(point).scalar, curvature),
);

test("components convert at any rank on a skewed, left-handed chart", () => {
  const chart = createChart({ coordinates: ["a", "b"], embedding: ["b + a^2", "a + b/3"] });
  const at = [0.7, 0.2];
  expectClose(chart.jacobian(at), [
    [1.4, 1],
    [1, 1 / 3],
  ]);
  expectClose(chart.convert([1, 0], { rank: 1, from: "contravariant", to: "cartesian", at }), [1.4, 1]);
  expectClose(chart.convert([1, 0, 0, 1], { rank: 2, from: "cartesian", to: "covariant", at }), chart.metric(at));
  const tensor = [1, 2, 3, 4, 5, 6, 7, 8];
  const bases = ["cartesian", "covariant", "frame", "contravariant", "cartesian"];
  expectClose(
    bases.slice(1).reduce((now, to, i) => chart.convert(now, { rank: 3, from: bases[i], to, at }), tensor),
    tensor,
    1e-12,
  );
  expect(() => createChart("hyperbolic").position([1, 1])).toThrow("only a metric");
});

test("a chart is described in readable formulas", () => {
  const text = describeChart(createChart("torus"));
  for (const formula of [
    "g[phi, phi] = (2 + cos(theta))^2",
    "Gamma^phi[theta, phi] = -sin(theta)/(2 + cos(theta))",
    "scalar = 2*cos(theta)/(2 + cos(theta))",
  ])
    expect(text).toContain(formula);
});

describe("grids", () => {
  const volume = (options) => createGrid(options).volumes.reduce((a, b) => a + b);
  const kinds = (options) =>
    createGrid(options)
      .sides.map((side) => side.kind)
      .join(" ");

  test("volumes cover symmetric axes, panels and stretched cells", () => {
    expectClose(volume(ball(5)), (4 * PI) / 3);
    expectClose(volume({ chart: "cubed-sphere", cells: 5, parameters: { radius: 2 } }), 16 * PI, 1e-12);
    expectClose(
      volume({
        chart: "cylindrical",
        axes: {
          r: { range: [0, 2], cells: 7, stretch: "s^2" },
          phi: "symmetric",
          z: { range: [0, 3], symmetric: true },
        },
      }),
      12 * PI,
      1e-12,
    );
    expectClose(
      volume({
        chart: { coordinates: ["r", "theta", "phi"], metric: [1, "r^2", "(r*sin(theta))^2"] },
        axes: ball(3).axes,
      }),
      (4 * PI) / 3,
    );
  });

  test("axes, poles and full turns are found, also when pi is rounded", () => {
    expect(kinds(ring(3, 4, 0))).toBe("axis boundary periodic periodic");
    expect(
      kinds({
        chart: "sphere",
        axes: { theta: { range: [0, "3.14159265359"], cells: 3 }, phi: { range: [0, "6.28318530718"], cells: 3 } },
      }),
    ).toBe("axis axis periodic periodic");
    expect(
      kinds({
        chart: { coordinates: ["p", "s"], embedding: ["p*cos(2*pi*s)", "p*sin(2*pi*s)"] },
        axes: { p: { range: [1, 2], cells: 3 }, s: { range: [0, 1], cells: 3 } },
      }),
    ).toBe("boundary boundary periodic periodic");
  });

  test.each([
    [{ chart: "polar", axes: { r: { range: [-1, 1], cells: 4 }, phi: { cells: 4 } } }, "Jacobian"],
    [
      { chart: "polar", axes: { r: { range: [1, 2], cells: 4, periodic: true }, phi: { cells: 4 } } },
      "r cannot be periodic",
    ],
    [
      { chart: "polar", axes: { r: { range: [1, 2], cells: 4 }, phi: { range: [0, 6.28], cells: 4 } } },
      "just under a full turn",
    ],
    [
      { chart: "polar", axes: { r: { range: [1, 2], cells: 4 }, phi: { range: [0, 360], cells: 4 } } },
      "more than a full turn",
    ],
    [{ chart: "torus", axes: { theta: "symmetric", phi: { cells: 4 } } }, "theta cannot be symmetric"],
    [{ chart: "polar", axes: { r: { range: [1, 2], cells: 4 } } }, "phi is missing"],
    [{ chart: "cartesian", axes: { x: { range: [0, 1], cells: 8, stretch: "s + sin(2*pi*s)" } } }, "keep rising"],
    [{ chart: "cartesian", axes: { x: { range: [0, 1], cells: 2.5 } } }, "whole number"],
    [
      { chart: "schwarzschild", axes: { r: { range: [1, 3], cells: 4 }, theta: "symmetric", phi: "symmetric" } },
      /positive definite|not finite/,
    ],
    [
      {
        chart: {
          coordinates: ["a", "b"],
          metric: [
            [2, 1],
            [0, 2],
          ],
        },
        axes: { a: { range: [0, 1] }, b: { range: [0, 1] } },
        cells: 2,
      },
      "not symmetric",
    ],
    [{ chart: "sphere", parameters: { raduis: 2 }, cells: 4 }, 'did you mean "radius"'],
  ])("%j is refused", (options, words) => expect(() => createGrid(options)).toThrow(words));
});
