// The measures of a run over time: a table that grows as the run goes, or a picture that is drawn at its end.

import { appendFileSync, existsSync, truncateSync } from "node:fs";
import { extname } from "node:path";
import { crc32 } from "node:zlib";
import { FluxfoldError } from "@fluxfold/errors";
import { checkWritable, onFile, readBytes, saveFile } from "@fluxfold/io/node";
import type { Simulation } from "@fluxfold/solvers";
import { Claim } from "./claim.js";

/** What a history holds. With it, a resumed run tells its own rows from any that have replaced them. */
export interface HistoryRecord {
  /** The time of its last row. */
  time: number | null;
  /** The length and the CRC-32 of a table. */
  bytes: number;
  checksum: number;
  /** The rows of a picture. */
  rows: (number | null)[][];
}

/** The rows of a picture are thinned when there are more than this. */
const MOST_ROWS = 8000;
/** Rows wait for at most so many milliseconds, so that a table can be watched. */
const PAUSE = 200;

type Row = HistoryRecord["rows"][number];

function formatOf(path: string): "csv" | "png" | "svg" {
  const format = extname(path).slice(1).toLowerCase();
  if (format === "csv" || format === "png" || format === "svg") return format;
  throw new FluxfoldError("a history is a .csv, .png or .svg file", { file: path });
}

/** Fewer rows that draw the same curves: of each run of rows, those in which some measure is least or greatest. */
function thinned(rows: readonly Row[]): Row[] {
  const length = 4 * rows[0].length;
  const kept = new Set([0, rows.length - 1]);
  for (let first = 0; first < rows.length; first += length) {
    const run = Array.from(rows.slice(first, first + length), (_, n) => first + n);
    for (let c = 1; c < rows[0].length; c++) {
      const byValue = run.toSorted((a, b) => Number(rows[a][c]) - Number(rows[b][c]));
      kept.add(byValue[0]).add(byValue[byValue.length - 1]);
    }
  }
  return rows.filter((_, n) => kept.has(n));
}

/** A file for the history of a run. Every process makes one, and only the first writes. */
export class HistoryFile {
  private readonly state: HistoryRecord;
  private readonly claim: Claim;
  private pending = "";
  private flushedAt = 0;
  private draw?: () => Uint8Array | string;

  private constructor(
    /** The path of the file. */
    readonly path: string,
    private readonly isFirst: boolean,
    earlier?: HistoryRecord,
  ) {
    this.state = earlier ?? { time: null, bytes: 0, checksum: 0, rows: [] };
    this.claim = new Claim(path);
    this.write = this.write.bind(this);
  }

  /** @internal Refuses a history that cannot be made. */
  static check(path: string, run: Simulation): void {
    formatOf(path);
    if (run.measured.length === 0)
      throw new FluxfoldError(
        "the run has no measure for a history; derive a value that is one number, such as mean(c)",
        { file: path },
      );
    if (run.grid.communicator.rank === 0) checkWritable(path);
  }

  /** @internal */
  static async open(path: string, run: Simulation, title = "", earlier?: HistoryRecord): Promise<HistoryFile> {
    HistoryFile.check(path, run);
    const format = formatOf(path);
    const names = run.measured.map(({ name }) => name);
    const file = new HistoryFile(path, run.grid.communicator.rank === 0, earlier);
    if (!file.isFirst) return file;
    await file.claim.take("name another file for the history");
    try {
      if (format === "csv") file.openTable(names);
      else {
        const encode = await (await import("@fluxfold/pictures/node")).encoderFor(format);
        const { drawHistory } = await import("@fluxfold/pictures");
        file.draw = () => encode(drawHistory(names, file.state.rows, title, format));
      }
    } catch (error) {
      file.claim.release();
      throw error;
    }
    return file;
  }

  /** Cuts a table back to where the checkpoint was, or begins a new one. Names are identifiers, and so no spreadsheet's formulas. */
  private openTable(names: readonly string[]): void {
    const { path, state } = this;
    if (state.bytes > 0 && existsSync(path)) {
      if (crc32(readBytes(path, Number.POSITIVE_INFINITY).subarray(0, state.bytes)) !== state.checksum)
        throw new FluxfoldError(
          "the history from before the checkpoint has been replaced, as by another run; name a new file with --history",
          { file: path },
        );
      onFile("write", path, () => truncateSync(path, state.bytes));
      return;
    }
    const header = `${["t", ...names].join(",")}\n`;
    saveFile(path, [header]);
    Object.assign(state, { time: null, bytes: Buffer.byteLength(header), checksum: crc32(header) });
  }

  private flush(): void {
    const { path, pending, state } = this;
    this.flushedAt = performance.now();
    if (pending === "") return;
    this.claim.check();
    onFile("write", path, () => {
      // An earlier write may have failed half way.
      truncateSync(path, state.bytes);
      appendFileSync(path, pending);
    });
    state.bytes += pending.length;
    state.checksum = crc32(pending, state.checksum);
    this.pending = "";
  }

  /** @internal */
  get record(): HistoryRecord {
    try {
      this.flush();
    } catch {
      // The checkpoint matters more. The next write, or the closing, reports the failure.
    }
    return this.state;
  }

  /** Adds a row for the present state. */
  write(run: Simulation): void {
    const { state } = this;
    const row = [run.time, ...Object.values(run.measures())];
    if (!this.isFirst || run.time === state.time) return;
    state.time = run.time;
    if (!this.draw) this.pending += `${row.join(",")}\n`;
    else if (state.rows.push(row) > MOST_ROWS) state.rows = thinned(state.rows);
    if (performance.now() > this.flushedAt + PAUSE) this.flush();
  }

  /** Completes the file. */
  close(): void {
    if (!this.isFirst) return;
    try {
      this.flush();
      if (this.draw && this.state.rows.length > 0) saveFile(this.path, [this.draw()]);
    } finally {
      this.claim.release();
    }
  }
}
