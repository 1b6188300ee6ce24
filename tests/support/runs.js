import { createRuntime, loadCase } from "fluxfold";

/** Runs a case that is given as an object or as text. */
export async function run(source, { backend, threads, plugins, ...options } = {}) {
  const load = plugins ? createRuntime(plugins).loadCase : loadCase;
  const loaded = await load(typeof source === "string" ? source : JSON.stringify(source), options);
  return loaded.createSimulation({ backend, threads }).run();
}

export async function report(source, options) {
  const simulation = await run(source, options);
  const figures = simulation.report();
  simulation.dispose();
  return figures;
}
