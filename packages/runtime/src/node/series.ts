import { existsSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { crc32 } from "node:zlib";
import { FluxfoldError } from "@fluxfold/errors";
import { type Chunks, type Frame, piecesOf, type Sink, type Target, type Writer } from "@fluxfold/io";
import { onFile, openBytes, saveFile } from "@fluxfold/io/node";
import { Claim } from "./claim.js";

/** In a path, this stands for the number of the frame. */
export const NUMBER = "{n}";

/** What a series holds. With it, a resumed run tells its own frames from any that have replaced them. */
export interface SeriesRecord {
  /** The number of its first frame in the run. It is above zero if the path was first named on a resume. */
  readonly first: number;
  /** The CRC-32 of the files of its frames, by their paths from its folder. */
  readonly files: Readonly<Record<string, number>>;
  /** Those of the frames, where the format keeps them in one file. */
  readonly checksums?: number[];
}

export interface SeriesOptions extends Omit<Target, "earlier" | "checksums" | "save" | "saveFrame"> {
  /** The times of the run's frames so far. */
  readonly times: readonly number[];
  /** None, if it begins with the next frame. */
  readonly record?: SeriesRecord;
  /** The files that the case reads, which are never removed. */
  readonly inputs: readonly string[];
}

const numbered = (pattern: string, n: number): string => pattern.replaceAll(NUMBER, String(n).padStart(4, "0"));

function checksumOf(file: string): number {
  let crc = 0;
  for (const piece of piecesOf(openBytes(file))) crc = crc32(piece, crc);
  return crc;
}

/** A path that takes every frame. It holds the frames of one run, and of one branch of that run. */
export class Series {
  sink!: Sink;
  private readonly claim: Claim;
  private first: number;
  private readonly files: Map<string, number>;
  /** The files of the frame that is being written. They count once every series has that frame. */
  private readonly pending = new Map<string, number>();
  /** The names with a number in them that the writer uses. */
  private readonly patterns = new Set<string>();
  private next: number;
  private isCleared = false;

  private constructor(private readonly options: SeriesOptions) {
    const { path, times, record } = options;
    this.claim = new Claim(path);
    this.next = times.length;
    this.first = record?.first ?? times.length;
    this.files = new Map(Object.entries(record?.files ?? {}));
    if (path.includes(NUMBER)) this.patterns.add(path);
  }

  static async open(writer: Writer, options: SeriesOptions): Promise<Series> {
    const { times, record, inputs: _, ...target } = options;
    const { path } = target;
    if (writer.series && path.includes(NUMBER))
      throw new FluxfoldError(`this format holds a whole series, so it takes no ${NUMBER}`, { file: path });
    const series = new Series(options);
    await series.claim.take("name another file to save in");
    try {
      series.checkEarlierFiles();
      series.sink = await writer.open({
        ...target,
        earlier: times.slice(series.first),
        checksums: record?.checksums,
        save: (name, content) => series.save(name, content),
        saveFrame: (n, content) => saveFile(numbered(path, series.first + n), content),
      });
    } catch (error) {
      series.claim.release();
      throw error;
    }
    return series;
  }

  get path(): string {
    return this.options.path;
  }

  get record(): SeriesRecord {
    const checksums = this.sink.checksums?.slice(0, this.next - this.first);
    const first = this.next > this.first ? this.first : this.options.times.length;
    return { first, files: Object.fromEntries(this.files), checksums };
  }

  private checkEarlierFiles(): void {
    for (const [name, checksum] of this.files) {
      const file = join(dirname(this.path), name);
      if (!existsSync(file) || checksumOf(file) === checksum) continue;
      throw new FluxfoldError(
        `${file}, from before the checkpoint, has been replaced, as by another run; name a new file with --save`,
        { file: this.path },
      );
    }
  }

  private save(name: string, content: Chunks): void {
    const file = numbered(name, this.next);
    let crc = 0;
    function* summed(): Chunks {
      for (const chunk of content) {
        crc = crc32(chunk, crc);
        yield chunk;
      }
    }
    saveFile(file, summed());
    if (name.includes(NUMBER)) this.patterns.add(name);
    const isOfFrame = name.includes(NUMBER) || this.sink?.filesOf?.(this.next - this.first).includes(file);
    if (isOfFrame) this.pending.set(relative(dirname(this.path), file), crc);
  }

  /** Removes what another run, or an abandoned branch of this one, left as the frames from n on. */
  private clearFrom(n: number): void {
    if (this.isCleared) return;
    const inputs = this.options.inputs.map((input) => resolve(input));
    const stale: string[] = [];
    for (let frame = n; ; frame++) {
      const own = this.sink.filesOf?.(frame - this.first) ?? [];
      const found = [...own, ...[...this.patterns].map((pattern) => numbered(pattern, frame))].filter(existsSync);
      if (found.length === 0) break;
      stale.push(...found.filter((file) => !inputs.includes(resolve(file))));
    }
    // The last goes first, so that a kill leaves no gap to hide the rest behind.
    for (const file of stale.reverse()) onFile("remove", file, () => rmSync(file, { force: true }));
    this.isCleared = true;
  }

  write(frame: Frame): void {
    this.claim.check();
    this.pending.clear();
    this.sink.write(frame);
    this.clearFrom(this.next + 1);
  }

  /** If it has no frame yet, makes it begin with the run's last one, and says so. */
  stepBackIfEmpty(): boolean {
    if (this.next > this.first) return false;
    this.first--;
    this.next--;
    return true;
  }

  /** Counts the frame that was written last. */
  commit(): void {
    for (const [name, checksum] of this.pending) this.files.set(name, checksum);
    this.next++;
  }

  close(): void {
    try {
      this.claim.check();
      this.sink.close?.();
      if (this.next > this.first) this.clearFrom(this.next);
    } finally {
      this.release();
    }
  }

  release(): void {
    this.claim.release();
  }
}
