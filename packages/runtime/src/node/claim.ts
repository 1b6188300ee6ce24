// While a run adds to a file, a lock file beside it keeps other runs away. A lock that a killed run left is taken over.
import { randomUUID } from "node:crypto";
import {
  existsSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { FluxfoldError } from "@fluxfold/errors";
import { onFile, removePartials } from "@fluxfold/io/node";

/** A holder touches its lock every so many milliseconds. On another machine, that is all that shows it to be alive. */
const HEARTBEAT = 2000;
const BEATS_TO_MISS = 5;

interface Holder {
  /** Process numbers mean something only within one host and one container. */
  readonly place: string;
  readonly pid: number;
  /** When the process began, since its number may be given out again. */
  readonly birth?: string;
  readonly token: string;
}

function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const here = (): string => `${hostname()} ${orNothing(() => readlinkSync("/proc/self/ns/pid")) ?? ""}`;

/** The start time of a living process, where the system tells it. */
function birthOf(pid: number): string | undefined {
  const status = orNothing(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = status?.slice(status.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? undefined : fields?.[19];
}

function isAlive({ pid, birth }: Holder): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  return birth === undefined ? orNothing(() => process.kill(pid, 0)) === true : birthOf(pid) === birth;
}

/** The right to write one file. */
export class Claim {
  private static readonly held = new Set<Claim>();
  private readonly lock: string;
  private readonly own: Holder;
  private heartbeat?: NodeJS.Timeout;

  constructor(readonly file: string) {
    const path = orNothing(() => realpathSync(file)) ?? resolve(file);
    this.lock = join(dirname(path), `.${basename(path)}.lock`);
    this.own = { place: here(), pid: process.pid, birth: birthOf(process.pid), token: randomUUID() };
  }

  private static releaseAll(): void {
    for (const claim of Claim.held) claim.release();
  }

  private get holder(): Holder | undefined {
    return orNothing(() => JSON.parse(readFileSync(this.lock, "utf8")));
  }

  private create(): boolean {
    return onFile("write", this.file, () => {
      try {
        writeFileSync(this.lock, JSON.stringify(this.own), { flag: "wx" });
        return true;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
        rmSync(this.lock, { force: true });
        throw error;
      }
    });
  }

  private breakLock(): void {
    onFile("write", this.file, () => {
      rmSync(this.lock, { force: true });
      removePartials(this.file);
    });
  }

  private touch(): void {
    orNothing(() => utimesSync(this.lock, new Date(), new Date()));
  }

  /** Takes the file, if no other process can be using it. Within one process, the later claim wins. */
  tryToTake(): boolean {
    const { holder } = this;
    if (holder?.place === this.own.place && (holder.pid === process.pid || !isAlive(holder))) this.breakLock();
    if (!this.create()) return false;
    for (const claim of Claim.held) if (claim.lock === this.lock) claim.release();
    if (Claim.held.size === 0) process.on("exit", Claim.releaseAll);
    Claim.held.add(this);
    this.heartbeat = setInterval(() => this.touch(), HEARTBEAT).unref();
    return true;
  }

  private async isBeating(heartbeat: number): Promise<boolean> {
    const touched = (): number | undefined => statSync(this.lock, { throwIfNoEntry: false })?.mtimeMs;
    const before = touched();
    for (let beat = 0; beat < BEATS_TO_MISS && touched() === before; beat++) await sleep(heartbeat);
    return touched() !== before;
  }

  /** Takes the file, or refuses it with the `cure` if a living run has it. */
  async take(cure: string, heartbeat = HEARTBEAT): Promise<this> {
    if (this.tryToTake()) return this;
    const isElsewhere = this.holder?.place !== this.own.place;
    if (isElsewhere && !(await this.isBeating(heartbeat))) this.breakLock();
    if (this.tryToTake()) return this;
    throw new FluxfoldError(`another run is writing it; ${cure}`, { file: this.file });
  }

  /** Refuses to go on once another run has taken the file over. */
  check(): void {
    const isOwn =
      Claim.held.has(this) && (existsSync(this.lock) ? this.holder?.token === this.own.token : this.create());
    if (!isOwn) throw new FluxfoldError("another run has begun to write it", { file: this.file });
    this.touch();
  }

  release(): void {
    clearInterval(this.heartbeat);
    if (this.holder?.token === this.own.token) orNothing(() => rmSync(this.lock));
    Claim.held.delete(this);
    if (Claim.held.size === 0) process.off("exit", Claim.releaseAll);
  }
}
