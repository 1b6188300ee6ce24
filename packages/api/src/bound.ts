import type { Runtime } from "@fluxfold/runtime";

const METHODS = [
  "createChart",
  "createGrid",
  "createModel",
  "createSimulation",
  "derive",
  "evaluate",
  "linearOperator",
  "loadCase",
  "simulate",
] as const;

/** A runtime's methods, as plain functions. */
export function functionsOf(runtime: Runtime): Pick<Runtime, (typeof METHODS)[number]> {
  return Object.fromEntries(METHODS.map((name) => [name, runtime[name].bind(runtime)])) as Pick<
    Runtime,
    (typeof METHODS)[number]
  >;
}
