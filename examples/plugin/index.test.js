import { test } from "node:test";
import { createRuntime, laplace } from "fluxfold";
import { assertConforms, checkChart, checkConservation } from "fluxfold/conformance";
import plugin from "./index.js";

const runtime = createRuntime([plugin]);

test("the chart obeys the laws of geometry and of the operators", () => {
  assertConforms(checkChart("parabolic", { runtime }));
});

test("nonlinear diffusion keeps the mass", () => {
  assertConforms(checkConservation({ chart: "parabolic", runtime, rate: (c) => laplace(c.power(3)) }));
});
