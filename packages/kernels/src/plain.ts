import { compile, leavesOf } from "@fluxfold/symbolic";
import { BACKENDS, type Host } from "./backend.js";
import { flatten } from "./optimise.js";
import { type Access, accessOf, type Kernel, type Store, targetOf } from "./program.js";
import type { EntryPoint } from "./region.js";

function evaluator({ outputs }: Kernel, host: Host): EntryPoint {
  const values = outputs.map((output) => output.value).map(flatten());
  const loads = leavesOf(values);
  const evaluate = compile(values, loads);
  const reads = loads.map((load) => accessOf(load) as Access);
  const inputs = new Float64Array(loads.length);
  return (i0, i1, j0, j1, k0, k1) => {
    const heap = new Float64Array(host.memory.buffer);
    const table = new Int32Array(host.memory.buffer);
    const locate = ({ source, component, offset }: Access): ((i: number, j: number, k: number) => number) => {
      const store = source as Store;
      const start = table[host.slotOf(store)];
      return (i, j, k) => start + store.placeOf(component, [i + offset[0], j + offset[1], k + offset[2]]);
    };
    const sources = reads.map(locate);
    const targets = outputs.map(targetOf).map(locate);
    for (let i = i0; i < i1; i++) {
      for (let j = j0; j < j1; j++) {
        for (let k = k0; k < k1; k++) {
          for (let n = 0; n < sources.length; n++) inputs[n] = heap[sources[n](i, j, k)];
          for (const [n, value] of evaluate(inputs).entries()) {
            const at = targets[n](i, j, k);
            const { reduce } = outputs[n];
            heap[at] = reduce === "sum" ? heap[at] + value : reduce === "max" && !(value > heap[at]) ? heap[at] : value;
          }
        }
      }
    }
  };
}

/** Evaluates each point by itself, with no vectors, rings or regrouping: the slow twin that checks the others. */
export const plainBackend = BACKENDS.define({
  name: "plain",
  compile: (kernels, host) => ({ entries: kernels.map((kernel) => evaluator(kernel, host)), scratch: 0 }),
});
