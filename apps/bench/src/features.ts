// Tensors, blocks and constraints, each at two sizes.
import { figure, table } from "./figures.js";
import { type Measurement, measure } from "./measure.js";

const wave = { initial: "curl(z + 0.3*x*z)", rate: "-transport(u, u) - grad(p)" };
const SPHERE_CASES = {
  "a rank-2 tensor": { T: { initial: "outer(curl(x*z), curl(y))", rate: "-transport(T, curl(z + x))" } },
  "the same, kept positive": {
    T: { initial: "outer(curl(x*z), curl(x*z))", rate: "-transport(T, curl(z + x))", keep: ["positive", "symmetric"] },
  },
  "incompressible flow": { u: wave, p: { solve: "div(u) = 0" } },
};

/** Three by three square blocks that together make a wavy square. */
function blocksOf(cells: number): object[] {
  return Array.from({ length: 9 }, (_, block) => {
    const shares = (along: (node: number) => number, first: number): number[] =>
      Array.from({ length: (cells + 1) ** 2 }, (_, node) => (first + along(node) / cells) / 3);
    const a = shares((node) => node % (cells + 1), block % 3);
    const b = shares((node) => Math.floor(node / (cells + 1)), Math.floor(block / 3));
    return { shape: [cells + 1, cells + 1], x: a.map((q, n) => q + 0.05 * Math.sin(6 * b[n])), y: b };
  });
}

/** Seconds and memory at one size, and at nine times the cells. */
export function features(): string {
  const onSphere = Object.entries(SPHERE_CASES).map(([name, fields]) => ({
    name,
    scale: 1,
    source: { grid: { chart: "cubed-sphere", cells: 48 }, fields },
  }));
  const carried = { c: { initial: "x*y", rate: "laplace(c)/1000 - transport(c, curl(x*y))", boundary: "no-flux" } };
  const onBlocks = {
    name: "nine blocks",
    source: { grid: { chart: { nodes: blocksOf(12) } }, fields: carried },
    scale: 3,
  };
  const rows = [...onSphere, onBlocks].map(({ name, source, scale }) => {
    const text = JSON.stringify({ ...source, scheme: { reconstruction: "mc" }, time: { steps: 10 } });
    const runs = [1, 3].map((refine) => measure({ text, refine: scale * refine, backend: "wasm", threads: 1 }));
    const pair = (pick: (run: Measurement) => number): string => runs.map(pick).map(figure).join(" / ");
    return [
      name,
      pair(({ cells }) => cells),
      pair(({ rate }) => rate),
      pair(({ seconds }) => seconds.setup),
      pair(({ megabytes }) => megabytes),
    ];
  });
  return table(["case", "cells", "million cell-stages/s", "set-up (s)", "peak memory (MB)"], rows);
}
