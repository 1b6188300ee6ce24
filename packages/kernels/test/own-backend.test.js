import { createRuntime, defineBackend, definePlugin } from "fluxfold";
import { expect, test } from "vitest";
import { ring } from "../../../tests/support/helpers.js";

const fields = { c: { initial: "x", rate: "laplace(c) - transport(c, [0, r])", boundary: "no-flux" } };
const source = JSON.stringify({ grid: ring(8, 16), fields, time: { steps: 5 } });

async function runWith(backend, name) {
  const runtime = createRuntime([definePlugin({ name: "mine", provides: [backend] })]);
  return (await runtime.loadCase(source)).createSimulation({ backend: name }).run();
}

test("a plugin's back end runs the kernels", async () => {
  let calls = 0;
  const counting = defineBackend({
    name: "counting",
    compile(program) {
      const { bytes, imports } = program.wasm();
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports);
      return Object.values(exports).map((kernel) => (...box) => {
        calls++;
        kernel(...box);
      });
    },
  });
  const own = await runWith(counting, "counting");
  expect(own.report().backend).toBe("counting");
  expect(calls).toBeGreaterThanOrEqual(15);
  expect(own.get("c").components).toEqual((await runWith(counting, "wasm")).get("c").components);
});

test("one that cannot run, or leaves kernels out, is refused by name", async () => {
  const absent = defineBackend({ name: "gpu", obstacle: () => "there is no device", compile: () => [] });
  await expect(runWith(absent, "gpu")).rejects.toThrow("gpu cannot run: there is no device");
  await expect(runWith(defineBackend({ name: "lazy", compile: () => [] }), "lazy")).rejects.toThrow("lazy must return");
});
