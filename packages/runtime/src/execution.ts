import { FluxfoldError } from "@fluxfold/errors";
import { BACKENDS, type Backend, Machine, type TeamFactory, wasmBackend } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import type { Plugin } from "@fluxfold/plugin";
import type { Execution } from "@fluxfold/solvers";
import { injectable } from "inversify";
// biome-ignore lint/style/useImportType: the container reads the constructor's parameter types at run time
import { Registry } from "./registry.js";

/** What the host offers beyond a browser's means. */
export class Platform {
  constructor(
    readonly plugins: readonly Plugin[] = [],
    readonly threads?: { readonly cores: number; readonly createTeam: TeamFactory },
    /** What the limit on address space leaves for a run. */
    readonly room = () => ({ bytes: Number.POSITIVE_INFINITY, threads: Number.POSITIVE_INFINITY }),
    readonly useLargePages?: (buffer: ArrayBufferLike, bytes?: number) => void,
  ) {}
}

/** Where a run's kernels are executed. */
export interface ExecutionOptions {
  /** `wasm` or `native`. By default native code runs if there is a compiler and the run is long enough to gain. */
  readonly backend?: string | Backend;
  /** By default large grids use the machine's cores. */
  readonly threads?: number;
}

/** Arithmetic operations that take WebAssembly over a second, which is about what compiling C costs. */
const WORTH_COMPILING = 1.5e10;
const CELLS_TO_A_THREAD = 32_768;
const CELLS_FOR_LARGE_PAGES = 65_536;
/** An array of so many values spans at least one whole large page. */
const VALUES_FOR_LARGE_PAGES = 2 ** 19;
const MOST_THREADS = 256;
const AMPLE_ARRAYS = 512;
const AMPLE_BYTES = 2 ** 26;

/** Decides where kernels run. */
@injectable()
export class Executor {
  constructor(
    private readonly registry: Registry,
    private readonly platform: Platform,
  ) {}

  private automatic(operations: number): ReturnType<Execution["choose"]> {
    const native = this.registry.all(BACKENDS).find(({ name }) => name === "native");
    const obstacle = !native
      ? "native code cannot run here"
      : operations < WORTH_COMPILING
        ? "the run is too short to gain from compiling C"
        : native.obstacle?.();
    return native && !obstacle
      ? { backend: native, reason: "the run is long enough to gain from compiling C", fallback: wasmBackend }
      : { backend: wasmBackend, reason: obstacle as string };
  }

  private threadsFor(grid: Grid, fitting: number, asked?: number): number {
    const { threads } = this.platform;
    if (asked === undefined) {
      const isShareable = threads && grid.communicator.size === 1 && grid.resolved.length > 1;
      return isShareable
        ? Math.max(
            1,
            Math.min(threads.cores, fitting, Math.floor(grid.cells / CELLS_TO_A_THREAD), grid.storage.extents[0] >> 3),
          )
        : 1;
    }
    if (!Number.isInteger(asked) || asked < 1 || asked > MOST_THREADS)
      throw new FluxfoldError(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${asked}`);
    if (asked > 1 && !threads) throw new FluxfoldError("several threads need Node");
    if (asked > fitting)
      throw new FluxfoldError(
        `the limit on address space (ulimit -v) leaves room for ${fitting} of the ${asked} threads`,
      );
    return asked;
  }

  /** An array of zeros, for a value in each cell of a grid. */
  allocate(length: number): Float64Array {
    const array = new Float64Array(length);
    if (length >= VALUES_FOR_LARGE_PAGES) this.platform.useLargePages?.(array.buffer);
    return array;
  }

  prepare(grid: Grid, options: ExecutionOptions, started = performance.now()): Execution {
    const asked = options.backend === undefined ? undefined : this.registry.find(BACKENDS, options.backend);
    const obstacle = asked?.obstacle?.();
    if (asked && obstacle) throw new FluxfoldError(`the back end ${asked.name} cannot run: ${obstacle}`);
    const room = this.platform.room();
    const threads = this.threadsFor(grid, room.threads, options.threads);
    // Under a limit, a small grid leaves address space to the machines that come after it.
    const ample = AMPLE_BYTES + 8 * AMPLE_ARRAYS * grid.storage.layout().length;
    const machine = new Machine(
      asked ?? wasmBackend,
      this.platform.threads && { threads, createTeam: this.platform.threads.createTeam },
      Number.isFinite(room.bytes) ? Math.min(room.bytes, ample) : undefined,
    );
    if (grid.cells >= CELLS_FOR_LARGE_PAGES) this.platform.useLargePages?.(machine.memory.buffer, machine.reserved);
    return {
      machine,
      started,
      choose: (operations) => (asked ? { backend: asked, reason: "it was asked for" } : this.automatic(operations)),
    };
  }
}
