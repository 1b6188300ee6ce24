import {
  call,
  defineBoundaryKind,
  defineOperator,
  definePlugin,
  defineStepper,
  dot,
  grad,
  laplace,
  outer,
  where,
} from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, ring } from "../../../tests/support/helpers.js";
import { report, run } from "../../../tests/support/runs.js";

const biharmonic = defineOperator({ name: "biharmonic", apply: (f) => laplace(laplace(f)) });
const donorCell = defineOperator({
  name: "donor_cell",
  flux: (f, v) => outer(f, v),
  scheme(face, f, v) {
    const [left, right] = face.cells(f);
    const speed = dot(face.value(v), face.normal);
    return where(call(">", speed, 0), left, right).times(speed);
  },
});

/** Scharfetter and Gummel's flux is exact for a steady drift and diffusion. */
const driftDiffusion = defineOperator({
  name: "drift_diffusion",
  flux: (f, v) => grad(f).minus(outer(f, v)),
  scheme(face, f, v) {
    const [left, right] = face.cells(f);
    const peclet = dot(face.value(v), face.normal).times(face.distance);
    const bernoulli = (z) => z.over(call("expm1", z));
    return right
      .times(bernoulli(peclet))
      .minus(left.times(bernoulli(peclet.negated())))
      .over(face.distance);
  },
});
const pluginOf = (...provides) => ({ plugins: [definePlugin({ name: "own", provides })] });
const own = pluginOf(biharmonic, donorCell, driftDiffusion);

async function valuesOf(source, options) {
  return (await run(source, options)).get("c").components.flatMap((values) => [...values]);
}

describe("an operator from a plugin", () => {
  test("that is written with others equals them", async () => {
    const source = (rate) => ({
      grid: line(12),
      fields: { c: { initial: "cos(pi*x)", rate } },
      boundary: "no-flux",
      time: { steps: 3 },
    });
    expectClose(await valuesOf(source("-biharmonic(c)"), own), await valuesOf(source("-laplace(laplace(c))")));
  });

  test.each(["x", "x*grad(y)"])(
    "with a scheme of its own carries %s as the built-in upwind scheme does",
    async (initial) => {
      const source = (rate) => ({
        grid: ring(6, 12),
        given: { v: { phi: 1 } },
        fields: { c: { initial, rate } },
        boundary: { value: 0 },
        scheme: { reconstruction: "upwind" },
        time: { steps: 3, dt: 0.01 },
      });
      const [plugin, builtIn] = [
        await valuesOf(source("-donor_cell(c, v)"), own),
        await valuesOf(source("-transport(c, v)")),
      ];
      // The built-in one integrates the velocity over each face, and the plugin takes it at the middle.
      for (const [cell, value] of plugin.entries()) expect(value).toBeCloseTo(builtIn[cell], 3);
    },
  );

  test("keeps Boltzmann's equilibrium at a cell Peclet number of 5, and conserves", async () => {
    const fields = { c: { exact: "exp(40*(x - 1))", rate: "drift_diffusion(c, [40])", boundary: "no-flux" } };
    const result = await report({ grid: line(8), fields, time: { end: 0.1 } }, own);
    expect(result.fields.c.error.linf).toBeLessThan(1e-12);
    expect(result.ledger.c.residual).toBeLessThan(1e-14);
  });

  test("wins over a built-in one of its name", async () => {
    const options = pluginOf(defineOperator({ name: "mean", apply: (a, b) => a.plus(b).over(2) }));
    const { fields } = await report({ grid: line(4), derived: { m: { value: "mean(1, 3)" } } }, options);
    expect(fields.m.max).toBe(2);
  });

  test("is refused with the wrong number of arguments, or without a meaning", async () => {
    await expect(run({ grid: line(4), derived: { d: { value: "biharmonic(x, x)" } } }, own)).rejects.toThrow(
      "biharmonic takes 1 argument, not 2",
    );
    expect(() => defineOperator({ name: "empty" })).toThrow('needs either "apply", or a "flux"');
  });
});

test("a plugin's Euler stepper serves lax-wendroff as the built-in one does", async () => {
  const stepper = defineStepper({
    name: "forward",
    order: 1,
    stableRadius: 2,
    step: (system, from, time, dt) => system.advance(system.spare(0), from, time, dt),
  });
  const source = (name) => ({
    grid: line(16, { periodic: true }),
    fields: { c: { initial: "sin(2*pi*x)", rate: "-transport(c, [1])" } },
    scheme: { reconstruction: "lax-wendroff" },
    time: { steps: 4, dt: 0.02, stepper: name },
  });
  expectClose(await valuesOf(source("forward"), pluginOf(stepper)), await valuesOf(source("euler")));
});

test("a plugin's boundary kind can be the wall of an incompressible flow", async () => {
  const sticky = defineBoundaryKind({ name: "sticky", givesFlow: true, faceValue: ({ level }) => level.times(0) });
  const axes = { x: { range: [0, 1], cells: 6 }, y: { range: [0, 1], cells: 6 } };
  const source = (boundary) => ({
    grid: { chart: "cartesian", axes },
    fields: {
      c: { initial: "curl(sin(pi*x)^2*sin(pi*y)^2)", rate: "laplace(c) - grad(p)", boundary },
      p: { solve: "div(c) = 0" },
    },
    time: { steps: 2, dt: 1e-3 },
  });
  expectClose(await valuesOf(source("sticky"), pluginOf(sticky)), await valuesOf(source({ value: 0 })));
});
