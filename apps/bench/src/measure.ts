import { spawnSync } from "node:child_process";
import { joinWorld, type World } from "@fluxfold/mpi";
import { type CaseOptions, createRuntime, type ExecutionOptions } from "@fluxfold/runtime";
import { nodePlatform } from "@fluxfold/runtime/node";
import type { Report } from "@fluxfold/solvers";

export interface Job extends ExecutionOptions, Pick<CaseOptions, "set" | "refine"> {
  readonly text: string;
  readonly ranks?: number;
}

export interface Measurement extends Report {
  /** Million cell-stages a second. */
  readonly rate: number;
  readonly megabytes: number;
  /** For the first rank, in each stage: the calls of the communicator, the bytes sent, and the seconds spent in them. */
  readonly traffic?: { calls: number; bytes: number; seconds: number };
}

/** The same communicator, keeping count of what it is asked to do. */
function metered(world: World, traffic: NonNullable<Measurement["traffic"]>): World {
  const timed = (action: () => void, bytes: number): void => {
    const start = performance.now();
    action();
    traffic.seconds += (performance.now() - start) / 1000;
    traffic.calls++;
    traffic.bytes += bytes;
  };
  return {
    ...world,
    reduce: (operation, values) => timed(() => world.reduce(operation, values), values.byteLength),
    exchange: (outgoing, incoming) =>
      timed(
        () => world.exchange(outgoing, incoming),
        outgoing.reduce((sum, part) => sum + part.byteLength, 0),
      ),
  };
}

export async function measureHere({ text, set, refine, ranks, backend, threads }: Job): Promise<void> {
  const traffic = { calls: 0, bytes: 0, seconds: 0 };
  const world = ranks ? metered(joinWorld(), traffic) : undefined;
  const run = (
    await createRuntime([], nodePlatform).loadCase(text, { set, refine, communicator: world })
  ).createSimulation({ backend, threads });
  Object.assign(traffic, { calls: 0, bytes: 0, seconds: 0 });
  run.run();
  const stepping = { ...traffic };
  const report = run.report();
  const { cells, stages, seconds } = report;
  const perStage = world && {
    calls: stepping.calls / stages,
    bytes: stepping.bytes / stages,
    seconds: stepping.seconds / stages,
  };
  const result: Measurement = {
    ...report,
    rate: (cells * stages) / seconds.stepping / 1e6,
    megabytes: process.resourceUsage().maxRSS / 1024,
    traffic: perStage,
  };
  if (!world?.rank) console.log(JSON.stringify(result));
  world?.finish();
}

/** The standard output of a command that must succeed. */
export function execute(command: string, args: readonly string[], env: Record<string, string> = {}): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return stdout;
}

/** Open MPI's settings for one machine, so that nothing listens beyond it. Other MPIs ignore them. */
const LOCAL_MPI = { OMPI_MCA_btl: "self,vader", OMPI_MCA_pml: "ob1", OMPI_MCA_oob_tcp_if_include: "lo" };
const AS_ROOT = { OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };

/** Runs a job in a process of its own, so that its peak memory is its own. */
export function measure(job: Job): Measurement {
  const args = [process.argv[1], "--job", JSON.stringify(job)];
  if (!job.ranks) return JSON.parse(execute(process.execPath, args));
  return JSON.parse(
    execute("mpirun", ["-n", String(job.ranks), process.execPath, ...args], {
      ...LOCAL_MPI,
      ...(process.getuid?.() === 0 && AS_ROOT),
    }),
  );
}
