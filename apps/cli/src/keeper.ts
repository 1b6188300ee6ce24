import { mkdtempSync, readdirSync, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FluxfoldError, short } from "@fluxfold/errors";
import { onFile } from "@fluxfold/io/node";
import { type Claim, checkRoomForCheckpoint, type StoredLaunch, withCheckpoint } from "@fluxfold/runtime/node";
import type { Simulation } from "@fluxfold/solvers";
import { claimFreePlace, claimNamedPlace, usualName } from "./checkpoint-place.js";
import type { Launch } from "./launch.js";
import { notify } from "./warnings.js";

type Save = (path: string, launch: StoredLaunch) => void;

/** A word that a shell takes as it stands. */
function quoted(word: string): string {
  const safe = word.startsWith("-") ? `./${word}` : word;
  return /^[\w./@+=:,-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", "'\\''")}'`;
}

/** The refusal that an action ends in, if any. */
function failureOf(action: () => void): FluxfoldError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof FluxfoldError) return error;
    throw error;
  }
}

/** Keeps the checkpoints of a run. Every process calls it, but only the first one writes, and learns of failures. */
export class Keeper {
  private claim?: Claim;
  private lastComplaint?: string;

  constructor(
    private readonly run: Simulation,
    private readonly launch: Launch,
    private readonly describe: (path: string) => StoredLaunch,
    /** The plugins, which `resume` must be given again. */
    private readonly plugins: readonly string[],
  ) {}

  /** Whether the run keeps a checkpoint, or has been given one on a stop. */
  get hasCheckpoint(): boolean {
    return this.claim !== undefined;
  }

  /** Refuses, before the run, checkpoints that were asked for and could not be kept. */
  async reserve(): Promise<void> {
    const { run, launch } = this;
    if (!launch.keepsCheckpoints || run.grid.communicator.rank > 0) return;
    this.claim = launch.checkpoint
      ? await claimNamedPlace(launch.checkpoint, this.describe, launch.resumed?.checkpoint.path)
      : claimFreePlace(launch.file, ".", this.describe);
    const { file } = this.claim;
    checkRoomForCheckpoint(run, file);
    if (!launch.checkpoint && file !== usualName(launch.file))
      notify(`${usualName(launch.file)} belongs to another run, so this one's checkpoint is ${file}`);
  }

  private write(save: Save): void {
    this.claim ??= claimFreePlace(this.launch.file, ".", this.describe);
    this.claim.check();
    save(this.claim.file, this.describe(this.claim.file));
  }

  private writeInTemporaryFolder(save: Save): void {
    const folder = onFile("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "fluxfold-")));
    const claim = claimFreePlace(this.launch.file, folder, this.describe);
    try {
      save(claim.file, this.describe(claim.file));
      this.claim = claim;
    } finally {
      claim.release();
      if (readdirSync(folder).length === 0) rmdirSync(folder);
    }
  }

  /** Saves a checkpoint, and returns the failure if it cannot. */
  save(): FluxfoldError | undefined {
    let failure: FluxfoldError | undefined;
    withCheckpoint(this.run, (save) => {
      failure = failureOf(() => this.write(save));
    });
    return failure;
  }

  /** Saves a checkpoint on the way. The run is worth more than it, so a failure is only a warning. */
  keep(): void {
    const complaint = this.save()?.message;
    if (complaint && complaint !== this.lastComplaint) notify(`warning: ${complaint}; the run goes on`);
    this.lastComplaint = complaint;
  }

  /** Saves a run that cannot go on, in the temporary folder if it must, and says how to resume it. */
  rescue(): FluxfoldError | undefined {
    let failure: FluxfoldError | undefined;
    withCheckpoint(this.run, (save) => {
      failure = failureOf(() => this.write(save));
      if (failure && !failureOf(() => this.writeInTemporaryFolder(save))) {
        notify(`warning: ${failure.message}`);
        failure = undefined;
      }
      if (failure || !this.claim) return;
      const command = [
        "fluxfold resume",
        quoted(this.claim.file),
        ...this.plugins.map((name) => `--plugin ${quoted(name)}`),
      ];
      if (this.run.grid.communicator.size > 1) command.push("--mpi");
      notify(`stopped at t = ${short(this.run.time)}; to go on: ${command.join(" ")}`);
    });
    return failure;
  }
}
