// Other programs on the same problems, on one thread. A rate is in million cell-stages a second.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execute } from "./measure.js";

export interface Peers {
  readonly pyPde?: string;
  readonly python: string;
  readonly athena?: string;
  readonly baseline?: string;
  /** The folder of another build of Fluxfold. */
  readonly other?: string;
}

/** Gigabytes a second that a copy of one array of a million doubles moves, read and written together. */
export function memoryCopy(): number {
  const [from, to] = [0, 1].map((value) => new Float64Array(2 ** 20).fill(value));
  const start = performance.now();
  for (let pass = 0; pass < 500; pass++) to.set(from);
  return (500 * 2 * from.byteLength) / (performance.now() - start) / 1e6;
}

/** Without the allocator's settings py-pde spends its time on page faults, which would flatter us. */
function pyPde({ pyPde: folder = "", python }: Peers, lines: string[]): number {
  const env = {
    PYTHONPATH: folder,
    NUMBA_NUM_THREADS: "1",
    MALLOC_MMAP_MAX_: "0",
    MALLOC_TRIM_THRESHOLD_: "8000000000",
  };
  return Number(execute(python, ["-c", ["import time, pde", ...lines].join("\n")], env));
}

export function pyPdeDiffusion(peers: Peers): number {
  return pyPde(peers, [
    "grid = pde.CylindricalSymGrid(1, (0, 1), (1024, 1024))",
    "c = pde.ScalarField.from_expression(grid, 'exp(-10*(r**2 + (z - 0.5)**2))')",
    "dt = 0.1/1024**2",
    "solver = pde.solvers.SolverBase.from_name('euler', pde.DiffusionPDE(1, bc={'derivative': 0}), backend='numba')",
    "step = solver.make_stepper(c, dt)",
    "step(c, 0, 10*dt)",
    "start = time.perf_counter(); step(c, 0, 500*dt)",
    "print(500*1024**2/(time.perf_counter() - start)/1e6)",
  ]);
}

/** Seconds for Poisson's equation on 512 x 512 cells of a cylinder. */
export function pyPdePoisson(peers: Peers): number {
  return pyPde(peers, [
    "source = pde.ScalarField(pde.CylindricalSymGrid(1, (0, 1), (512, 512)), 1.0)",
    "start = time.perf_counter(); pde.solve_poisson_equation(source, {'r': {'derivative': 0}, 'z': {'value': 0}})",
    "print(time.perf_counter() - start)",
  ]);
}

const ATHENA_BLAST = {
  job: { problem_id: "blast" },
  time: { cfl_number: 0.3, xorder: 2 },
  mesh: Object.fromEntries(
    [
      [1, 3],
      [-Math.PI / 6, Math.PI / 6],
      [-1, 1],
    ].flatMap(([low, high], a) =>
      Object.entries({ "nx#": 64, "x#min": low, "x#max": high, "ix#_bc": "outflow", "ox#_bc": "outflow" }).map(
        ([key, value]) => [key.replace("#", String(a + 1)), value],
      ),
    ),
  ),
  hydro: { gamma: 5 / 3 },
  problem: { pamb: 0.1, prat: 100, radius: 0.25, x1_0: 2, x2_0: 0, x3_0: 0 },
};

function runAthena({ athena = "" }: Peers, time: object): string {
  const folder = mkdtempSync(join(tmpdir(), "fluxfold-bench-"));
  try {
    const blocks = Object.entries({ ...ATHENA_BLAST, time: { ...ATHENA_BLAST.time, ...time } }).flatMap(
      ([name, entries]) => [`<${name}>`, ...Object.entries(entries).map(([key, value]) => `${key} = ${value}`)],
    );
    writeFileSync(join(folder, "input"), `${blocks.join("\n")}\n`);
    return execute(athena, ["-i", join(folder, "input"), "-d", folder]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function athenaBlast(peers: Peers): number {
  const printed = runAthena(peers, { nlim: 30, tlim: 1, integrator: "rk2" });
  return (2 * Number(/zone-cycles\/cpu_second = (\S+)/.exec(printed)?.[1])) / 1e6;
}

/** The blast to its end, with Athena++'s own default integrator and no output. */
export function athenaWholeBlast(peers: Peers): void {
  runAthena(peers, { nlim: -1, tlim: 0.3, integrator: "vl2" });
}
