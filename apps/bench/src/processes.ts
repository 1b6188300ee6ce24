// Whole processes, from launch to result, as a user waits for them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { figure, inTurns, median, medianRatio, table } from "./figures.js";
import { execute } from "./measure.js";
import { athenaWholeBlast, type Peers } from "./peers.js";

function seconds(action: () => void): number {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}

function runCase(root: string, name: string, threads = 1, env: Record<string, string> = {}): void {
  const file = `test-fixtures/cases/speed/${name}.yaml`;
  execute(process.execPath, [join(root, "dist/cli.js"), "run", file, "--json", "--threads", String(threads)], env);
}

function runCold(name: string): void {
  const cache = mkdtempSync(join(tmpdir(), "fluxfold-bench-"));
  try {
    runCase(".", name, 1, { XDG_CACHE_HOME: cache });
  } finally {
    rmSync(cache, { recursive: true });
  }
}

interface Contest {
  readonly label: string;
  readonly own: () => void;
  readonly against: string;
  readonly other?: () => void;
}

function contestsOf(peers: Peers): Contest[] {
  const { athena, other: root } = peers;
  const blast = { against: "Athena++", other: athena ? (): void => athenaWholeBlast(peers) : undefined };
  return [
    { label: "whole-blast", own: () => runCase(".", "whole-blast"), ...blast },
    { label: "whole-blast, cold cache", own: () => runCold("whole-blast"), ...blast },
    ...["set-up", "poisson-cylinder", "poisson-cubed-sphere", "repeated-solves"].map((name) => ({
      label: name,
      own: () => runCase(".", name),
      against: "the other build",
      other: root ? (): void => runCase(root, name) : undefined,
    })),
    ...["blast", "repeated-solves"].map((name) => ({
      label: `${name}, two threads`,
      own: () => runCase(".", name, 2),
      against: "one thread",
      other: () => runCase(".", name),
    })),
  ];
}

export function processes(rounds: number, peers: Peers): string {
  const rows = contestsOf(peers).map(({ label, own, against, other }) => {
    // This run fills the cache of kernels.
    own();
    const [ours, theirs] = inTurns(
      rounds,
      (other ? [own, other] : [own]).map((run) => (): number => seconds(run)),
    );
    const ratio = theirs ? `${figure(medianRatio(theirs, ours))} x ${against} (${figure(median(theirs))} s)` : "";
    return [label, median(ours), ratio];
  });
  return table(["case", "seconds", "speed"], rows);
}
