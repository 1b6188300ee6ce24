import { createRuntime } from "fluxfold";
import { assertConforms, checkChart } from "fluxfold/conformance";
import { test } from "vitest";

const builtIn = createRuntime()
  .registry.provisions.filter(({ extension }) => extension.point === "chart")
  .map(({ extension }) => extension.name);

test.each(builtIn)("%s conforms", (name) => assertConforms(checkChart(name, { effort: 0.15 })));
