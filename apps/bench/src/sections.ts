import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { compilerObstacle, nativeBackend } from "@fluxfold/kernels/node";
import { figure, inTurns, median, medianRatio, table } from "./figures.js";
import { execute, type Measurement, measure } from "./measure.js";
import { athenaBlast, memoryCopy, type Peers, pyPdeDiffusion, pyPdePoisson } from "./peers.js";

/** The speed cases, with the overrides that give each ten times the cells. */
const CASES = {
  diffusion: { r: 3240, z: 3240 },
  "vector-transport": { r: 3240, phi: 3240 },
  blast: { r: 138, phi: 138, z: 138 },
};

const textOf = (name: string): string => readFileSync(`test-fixtures/cases/speed/${name}.yaml`, "utf8");
const backends = (): string[] => (nativeBackend.obstacle?.() ? ["wasm"] : ["wasm", "native"]);
const threadCounts = (): number[] => [1, 2, 4, 8, 16, 32].filter((count) => count <= availableParallelism());

export function kernels(rounds: number, peers: Peers): string {
  const rows = Object.keys(CASES).flatMap((name) => {
    const others = Object.entries({
      "py-pde": name === "diffusion" && peers.pyPde && ((): number => pyPdeDiffusion(peers)),
      "Athena++": name === "blast" && peers.athena && ((): number => athenaBlast(peers)),
      "hand-written C":
        name !== "blast" && peers.baseline && ((): number => JSON.parse(execute(peers.baseline as string, []))[name]),
    }).flatMap(([label, run]) => (run ? [{ label, run }] : []));
    const jobs = threadCounts().flatMap((threads) =>
      backends().map((backend) => ({ text: textOf(name), backend, threads })),
    );
    const rates = inTurns(rounds, [
      ...others.map(({ run }) => run),
      ...jobs.map((job) => (): number => measure(job).rate),
    ]);
    const own = rates.slice(others.length);
    const comparison = (j: number): string =>
      jobs[j].threads > 1
        ? `${figure(medianRatio(own[j], own[j % backends().length]))} x one thread`
        : others.map(({ label }, o) => `${figure(medianRatio(own[j], rates[o]))} x ${label}`).join(", ");
    return [
      ...others.map(({ label }, o) => [name, label, 1, median(rates[o]), ""]),
      ...jobs.map(({ backend, threads }, j) => [name, backend, threads, median(own[j]), comparison(j)]),
    ];
  });
  return `${table(["case", "code", "threads", "million cell-stages/s", "ratio"], rows)}\n\nA memory copy moves ${figure(memoryCopy())} GB/s.`;
}

export function sizes(): string {
  const rows = Object.entries(CASES).flatMap(([name, cells]) => {
    const larger = [
      ...Object.entries(cells).map(([axis, count]) => `grid.axes.${axis}.cells=${count}`),
      ...(name === "diffusion" ? ["time.dt=0.1/3240^2", "time.steps=100"] : ["time.steps=6"]),
    ];
    return backends().flatMap((backend) =>
      threadCounts().map((threads) => {
        const [usual, large] = [[], larger].map((set) => measure({ text: textOf(name), set, backend, threads }));
        const pair = (pick: (result: Measurement) => number): string =>
          [usual, large].map(pick).map(figure).join(" / ");
        return [
          name,
          backend,
          threads,
          pair(({ rate }) => rate),
          pair(({ seconds }) => seconds.setup),
          pair(({ megabytes }) => megabytes),
        ];
      }),
    );
  });
  return table(
    ["case", "code", "threads", "million cell-stages/s, usual / tenfold", "set-up (s)", "peak memory (MB)"],
    rows,
  );
}

export function ranks(rounds: number): string {
  if (compilerObstacle("mpicc")) return "MPI is not installed.";
  const rows = backends().map((backend) => {
    const [one, two] = inTurns(
      rounds,
      [undefined, 2].map(
        (count) => (): Measurement => measure({ text: textOf("blast"), backend, threads: 1, ranks: count }),
      ),
    );
    const traffic = (key: "calls" | "bytes" | "seconds"): number =>
      median(two.map((result) => result.traffic?.[key] ?? 0));
    const [alone, shared] = [one, two].map((results) => results.map(({ rate }) => rate));
    return [
      backend,
      median(shared),
      medianRatio(shared, alone),
      traffic("calls"),
      traffic("bytes") / 1000,
      1000 * traffic("seconds"),
    ];
  });
  return table(
    [
      "blast on two ranks",
      "million cell-stages/s",
      "x one rank",
      "MPI calls a stage",
      "kB sent a stage",
      "ms in MPI a stage",
    ],
    rows,
  );
}

const solving = (grid: object, U: string, more: object = {}): string =>
  JSON.stringify({
    grid,
    given: { U, f: "laplace(U)" },
    fields: { u: { solve: "laplace(u) = f", exact: "U" } },
    boundary: "exact",
    ...more,
  });

export function poisson(rounds: number, peers: Peers): string {
  const unit = { range: [0, 1], cells: 128 };
  const problems = [
    [
      "cylinder",
      solving({ chart: "cylindrical", axes: { r: unit, phi: "symmetric", z: unit } }, "exp(-r^2)*sin(3*z)"),
      8,
    ],
    ["disc", solving({ chart: "polar", axes: { r: unit, phi: { cells: 128 } } }, "sin(x + 1)*cos(y)"), 8],
    ["cubed sphere", solving({ chart: "cubed-sphere", cells: 128 }, "x*z", { given: { U: "x*z", f: "-6*U" } }), 4],
  ] as const;
  const rows = problems.flatMap(([name, text, most]) =>
    [1, 2, 4, 8]
      .filter((refine) => refine <= most)
      .map((refine) => {
        const { solves, seconds, megabytes, fields } = measure({ text, refine, threads: 1 });
        return [name, 128 * refine, solves?.iterations ?? 0, seconds.setup, megabytes, fields.u.error?.l2 ?? 0];
      }),
  );
  const [own, peer] = peers.pyPde
    ? inTurns(rounds, [
        () => measure({ text: problems[0][1], refine: 4, threads: 1 }).seconds.setup,
        () => pyPdePoisson(peers),
      ])
    : [];
  const note = peer
    ? `\n\nOn the 512 x 512 cylinder py-pde takes ${figure(median(peer))} s, ${figure(medianRatio(peer, own))} times our ${figure(median(own))} s.`
    : "";
  return (
    table(["grid", "cells a side", "iterations", "set-up and solve (s)", "peak memory (MB)", "l2 error"], rows) + note
  );
}

export function orders(): string {
  const grid = { chart: "polar", axes: { r: { range: [0.5, 1.5], cells: 16 }, phi: { cells: 64 } } };
  const fields = { c: { rate: "laplace(c)", exact: "1 + exp(-2*t)*cos(x)*cos(y)" } };
  const rows = [1, 2, 4, 8].map((refine) => {
    const results = [2, 4, 6].map((order) => {
      const text = JSON.stringify({ grid, fields, boundary: "exact", scheme: { order }, time: { end: 0.01 } });
      return refine * order > 32 ? undefined : measure({ text, refine, backend: "wasm", threads: 1 });
    });
    return [
      `${16 * refine} x ${64 * refine}`,
      ...results.map((result) =>
        result
          ? `${result.fields.c.error?.l2.toExponential(1)} in ${(result.seconds.setup + result.seconds.stepping).toFixed(2)} s`
          : "",
      ),
    ];
  });
  return table(["cells", "order 2", "order 4", "order 6"], rows);
}
