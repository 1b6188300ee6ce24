import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, output, report, scratch, square } from "../support/helpers.js";
import { mpi } from "../support/mpi.js";

/** A range, a singular tensor and a traceless one, across seams. */
const sphere = (cells) => ({
  grid: { chart: "cubed-sphere", cells },
  given: { v: "curl(x + z)", n: "grad(z)" },
  fields: {
    c: { initial: "x > 0.5", rate: "-transport(c, v)", keep: { range: [0, 1] } },
    C: { initial: "(x + y > 0.9)*outer(n, n)", rate: "-lie(C, v)", keep: "positive" },
    Q: { initial: "outer(n, n) - dot(n, n)*metric/2", rate: "-c*Q", keep: ["symmetric", "traceless"] },
  },
  derived: { least: { value: "eigmin(C)" } },
  scheme: { reconstruction: "centered" },
  time: { steps: 4 },
});

function results(launch, folder, args) {
  const { fields, ledger, warnings } = JSON.parse(output(launch([...args, "--json", "--save", "out.csv"], folder)));
  expect(warnings).toEqual([]);
  expect(fields.c.min).toBeGreaterThanOrEqual(0);
  expect(fields.least.min).toBeGreaterThan(-1e-13);
  return { fields, ledger, table: readFileSync(join(folder, "out.csv"), "utf8") };
}

test("kept fields are the same bits on threads, under MPI and after a resume", () => {
  const folder = scratch({ "case.json": sphere(27) });
  const run = ["run", "case.json", "--backend", "wasm"];
  const alone = results(cli, folder, [...run, "--threads", "1"]);
  expect(results((args) => mpi(4, args, folder), folder, run)).toEqual(alone);
  output(cli([...run, "--threads", "3", "--set", "time.steps=2", "--checkpoint", "half.ckpt"], folder));
  expect(results(cli, folder, ["resume", "half.ckpt", "--set", "time.steps=4"])).toEqual(alone);
});

test("the native back end gives the values of WebAssembly", async () => {
  const source = { ...sphere(), grid: { chart: "sphere", cells: 6 } };
  const wasm = await report(source, { backend: "wasm" });
  const native = await report(source, { backend: "native" });
  for (const name of ["c", "C", "Q"]) expect(native.fields[name].max).toBeCloseTo(wasm.fields[name].max, 12);
});

test("a line element that a shear stretches stays positive, and converges at second order", async () => {
  const errorWith = async (steps) => {
    const { fields, warnings } = await report({
      grid: square(16, { periodic: true }),
      given: { element: ["2*pi*t*cos(2*pi*y)", 1] },
      fields: { C: { exact: "outer(element, element)", rate: "-lie(C, [sin(2*pi*y), 0])", keep: "positive" } },
      derived: { least: { value: "eigmin(C)" } },
      time: { end: 1, steps },
    });
    expect(warnings).toEqual([]);
    expect(fields.least.min).toBeGreaterThanOrEqual(0);
    return fields.C.error.l2;
  };
  expect(Math.log2((await errorWith(100)) / (await errorWith(200)))).toBeGreaterThan(1.8);
});
