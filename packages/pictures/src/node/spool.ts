// A series shares scales that are known only at its end. Until then the values of its frames wait in a folder.
import { mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { FluxfoldError } from "@fluxfold/errors";
import { decodeArchive, encodeArchive, type Target } from "@fluxfold/io";
import { onFile, openBytes, saveFile } from "@fluxfold/io/node";
import type { Still } from "../values/sample.js";

const VERSION = 1;
/** In the place of a checksum, this marks a frame that was never stored. */
const MISSING = -1;

interface Header {
  readonly time: number;
  readonly subject: number;
  /** For each panel, the number of its arrays of values, and of marks. */
  readonly counts: readonly (readonly number[])[];
}

const arraysOf = ({ samples }: Still): Float64Array[] => samples.flatMap(({ values, marks }) => [...values, ...marks]);

const checksumOf = (still: Still): number =>
  arraysOf(still).reduce((crc, values) => crc32(values, crc), crc32(String(still.time)));

export class Spool {
  /** One for each frame. With them a resumed run knows its own frames. */
  readonly checksums: number[];
  private readonly folder: string;

  /** `subject` is a checksum of what the panels show, and in which cells. */
  constructor(
    private readonly target: Target,
    private readonly subject: number,
  ) {
    this.folder = `${target.path}.frames`;
    this.checksums = target.earlier.map((_, n) => target.checksums?.[n] ?? MISSING);
    for (const n of this.numbers) this.checkEarlier(n);
  }

  /** The numbers of the frames that it holds. */
  get numbers(): number[] {
    return this.checksums.flatMap((checksum, n) => (checksum === MISSING ? [] : [n]));
  }

  private checkEarlier(n: number): void {
    let fate = "have been replaced, as by another run";
    try {
      const { still, subject } = this.open(n);
      if (subject !== this.subject) fate = "show other fields or cells";
      else if (checksumOf(still) === this.checksums[n]) return;
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      fate = `are gone from ${this.folder}`;
    }
    throw new FluxfoldError(`the frames from before the checkpoint ${fate}; name a new file with --save`, {
      file: this.target.path,
    });
  }

  private open(n: number): { still: Still; subject: number } {
    const file = join(this.folder, String(n));
    const archive = decodeArchive("picture", VERSION, openBytes(file), file, { verifies: false });
    const { time, subject, counts } = archive.header as Header;
    const arrays = archive.arrays.map((values) => values.subarray(0, values.length));
    const samples = counts.map(([values, marks]) => ({
      values: arrays.splice(0, values),
      marks: arrays.splice(0, marks),
    }));
    return { still: { time, samples }, subject };
  }

  read(n: number): Still {
    return this.open(n).still;
  }

  /** Stores the next frame. It takes up its number even if that fails. */
  add(take: () => Still): Still {
    const n = this.checksums.push(MISSING) - 1;
    const still = take();
    const counts = still.samples.map(({ values, marks }) => [values.length, marks.length]);
    const header: Header = { time: still.time, subject: this.subject, counts };
    onFile("write", this.folder, () => mkdirSync(this.folder, { recursive: true }));
    saveFile(join(this.folder, String(n)), encodeArchive("picture", VERSION, { header, arrays: arraysOf(still) }));
    this.checksums[n] = checksumOf(still);
    return still;
  }

  /** Removes the frames, also those of an earlier run, and the folder unless it holds something else. */
  remove(): void {
    try {
      for (const name of readdirSync(this.folder))
        if (/^\d+(\.\d+\.partial)?$/.test(name)) rmSync(join(this.folder, name));
      rmdirSync(this.folder);
    } catch {
      // What is left does no harm.
    }
  }
}
