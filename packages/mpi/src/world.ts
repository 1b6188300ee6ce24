import { FluxfoldError } from "@fluxfold/errors";
import { buildLibrary, compilerObstacle, loadKoffi } from "@fluxfold/kernels/node";
import type { Communicator } from "@fluxfold/mesh";
import { installationOf } from "./installation.js";

/** Open MPI and MPICH disagree on the binary form of their handles, so a few lines of C are built against the one installed. */
const BRIDGE = `#include <mpi.h>
#include <stdlib.h>
static MPI_Request *requests;
static int pending;
int ff_size(void) { int n; MPI_Comm_size(MPI_COMM_WORLD, &n); return n; }
int ff_rank(void) { int n; MPI_Comm_rank(MPI_COMM_WORLD, &n); return n; }
void ff_start(void) { int level; MPI_Init_thread(0, 0, MPI_THREAD_FUNNELED, &level); requests = malloc(2 * ff_size() * sizeof *requests); }
void ff_reduce(double *values, int count, int sum) { MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, sum ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD); }
void ff_receive(double *values, int count, int peer) { MPI_Irecv(values, count, MPI_DOUBLE, peer, 0, MPI_COMM_WORLD, &requests[pending++]); }
void ff_send(double *values, int count, int peer) { MPI_Isend(values, count, MPI_DOUBLE, peer, 0, MPI_COMM_WORLD, &requests[pending++]); }
void ff_wait(void) { MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE); pending = 0; }
void ff_finish(void) { MPI_Finalize(); }
void ff_abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
`;

/** The processes that `mpirun` started. */
export interface World extends Communicator {
  finish(): void;
  /** Ends every process. */
  abort(status: number): void;
}

export function joinWorld(): World {
  const wrapper = process.env.FLUXFOLD_MPICC ?? "mpicc";
  if (compilerObstacle(wrapper)) {
    throw new FluxfoldError(
      `--mpi needs MPI with its compiler "${wrapper}"; install Open MPI or MPICH (on Debian: openmpi-bin and libopenmpi-dev)`,
    );
  }
  const library = loadKoffi().load(buildLibrary(BRIDGE, wrapper, installationOf(wrapper)), { global: true });
  const [reduce, receive, send] = ["reduce", "receive", "send"].map((name) =>
    library.func(`void ff_${name}(double *, int, int)`),
  );
  const [start, wait, finish] = ["start", "wait", "finish"].map((name) => library.func(`void ff_${name}()`));
  start();
  const [rank, size] = ["rank", "size"].map((name) => library.func(`int ff_${name}()`)());
  const launched = Number(process.env.OMPI_COMM_WORLD_SIZE ?? process.env.PMI_SIZE ?? size);
  if (launched !== size)
    throw new FluxfoldError(
      `mpirun started ${launched} processes, but "${wrapper}" belongs to another MPI; name the matching one in FLUXFOLD_MPICC`,
    );
  return {
    rank,
    size,
    finish,
    abort: library.func("void ff_abort(int)"),
    reduce(operation, values) {
      if (values.length > 0) reduce(values, values.length, Number(operation === "sum"));
    },
    exchange(outgoing, incoming) {
      for (let peer = 0; peer < size; peer++) {
        if (peer !== rank && incoming[peer].length > 0) receive(incoming[peer], incoming[peer].length, peer);
        if (peer !== rank && outgoing[peer].length > 0) send(outgoing[peer], outgoing[peer].length, peer);
      }
      wait();
    },
  };
}
