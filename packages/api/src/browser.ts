// The entry "fluxfold/browser": everything but files, threads and native code.
import type { Plugin } from "@fluxfold/plugin";
import { createRuntime as create, type Runtime } from "@fluxfold/runtime";

export * from "./common.js";

/** Fluxfold with further plugins, whose charts, models and schemes can then be used by name. */
export const createRuntime = (plugins: readonly Plugin[] = []): Runtime => create(plugins);

export const {
  createChart,
  createGrid,
  createModel,
  createSimulation,
  derive,
  evaluate,
  linearOperator,
  loadCase,
  simulate,
} = createRuntime();
