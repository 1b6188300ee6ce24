import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { report } from "./runs.js";

export { report, run } from "./runs.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(root, "dist/cli.js");

/** A folder that goes away with the test, holding the given files. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "fluxfold-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
  return folder;
}

export function cli(args, cwd = root, env = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8", env: { ...process.env, ...env } });
}

/** The standard output of a command that must succeed. */
export function output({ status, stdout, stderr }) {
  expect(status, `${stderr}${stdout}`).toBe(0);
  return stdout;
}

/** The observed order of a field's error, from a case and its refinement. */
export async function orderOf(source, name, norm = "l2", refine = 1) {
  const [coarse, fine] = [await report(source, { refine }), await report(source, { refine: 2 * refine })];
  return Math.log2(coarse.fields[name].error[norm] / fine.fields[name].error[norm]);
}

export const worstResidual = ({ ledger }) => {
  expect(Object.keys(ledger)).not.toHaveLength(0);
  return Math.max(...Object.values(ledger).map((entry) => entry.residual));
};

export function expectClose(found, wanted, tolerance = 1e-13) {
  const [a, b] = [found, wanted].map((value) => (ArrayBuffer.isView(value) ? [...value] : [value].flat(5)));
  expect(a).toHaveLength(b.length);
  expect(a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0)).toBeLessThanOrEqual(tolerance);
}

export const line = (cells, more = {}) => ({ chart: "cartesian", axes: { x: { range: [0, 1], cells, ...more } } });
export const square = (cells, more = {}) => ({
  chart: "cartesian",
  axes: { x: { range: [0, 1], cells, ...more }, y: { range: [0, 1], cells, ...more } },
});
export const ring = (radial, angular, from = 0.5) => ({
  chart: "polar",
  axes: { r: { range: [from, 1.5], cells: radial }, phi: { cells: angular } },
});
export const ball = (cells) => ({
  chart: "spherical",
  axes: { r: { range: [0, 1], cells }, theta: "symmetric", phi: "symmetric" },
});

/** A skewed, curved chart of the unit square's size. */
export const warped = (cells, periodic = false) => ({
  chart: {
    coordinates: ["a", "b"],
    embedding: periodic
      ? ["a + 0.06*sin(2*pi*a)*sin(2*pi*b)", "b + 0.06*sin(2*pi*a)*sin(2*pi*b)"]
      : ["a + b/2 + 0.1*sin(2*b)", "b + 0.1*sin(2*a)"],
  },
  axes: { a: { range: [0, 1], cells, periodic }, b: { range: [0, 1], cells, periodic } },
});
