// The standard stiff problems.

/** A case of ordinary differential equations, given as `name: [initial, rate]`. */
export const kineticsCase = (equations, time) => ({
  grid: { chart: "cartesian", axes: { x: { range: [0, 1], cells: 2 } } },
  fields: Object.fromEntries(Object.entries(equations).map(([name, [initial, rate]]) => [name, { initial, rate }])),
  time,
});

/** The largest relative error of a report's fields. */
export const errorAtEnd = (fields, last) =>
  Math.max(...Object.entries(last).map(([name, value]) => Math.abs(fields[name].max / value - 1)));

export const ROBERTSON = { a: [1, "1e4*b*c - 0.04*a"], b: [0, "0.04*a - 1e4*b*c - 3e7*b^2"], c: [0, "3e7*b^2"] };

/** The values at the end are those of the Test Set for IVP Solvers (Mazzia and Magherini, Bari), and of Hairer and Wanner. */
export const STANDARD = {
  Robertson: { equations: ROBERTSON, end: 1e11, last: { a: 2.083340149701255e-8, b: 8.333360770334713e-14 } },
  "van der Pol": {
    equations: { u: [2, "v"], v: [0, "((1 - u^2)*v - u)/1e-6"] },
    end: 2,
    last: { u: 1.706167732170483, v: -0.8928097010247975 },
  },
  HIRES: {
    equations: {
      y1: [1, "-1.71*y1 + 0.43*y2 + 8.32*y3 + 0.0007"],
      y2: [0, "1.71*y1 - 8.75*y2"],
      y3: [0, "-10.03*y3 + 0.43*y4 + 0.035*y5"],
      y4: [0, "8.32*y2 + 1.71*y3 - 1.12*y4"],
      y5: [0, "-1.745*y5 + 0.43*y6 + 0.43*y7"],
      y6: [0, "-280*y6*y8 + 0.69*y4 + 1.71*y5 - 0.43*y6 + 0.69*y7"],
      y7: [0, "280*y6*y8 - 1.81*y7"],
      y8: [0.0057, "-280*y6*y8 + 1.81*y7"],
    },
    end: 321.8122,
    last: { y1: 0.7371312573325668e-3, y6: 0.6238968252742796e-2, y8: 0.2850001604814231e-2 },
  },
  Brusselator: {
    equations: { u: [1.5, "1 + u^2*v - 4*u"], v: [3, "3*u - u^2*v"] },
    end: 20,
    last: { u: 0.4986370712683478, v: 4.596780349452011 },
  },
};
