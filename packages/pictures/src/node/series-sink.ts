import { crc32 } from "node:zlib";
import type { Frame, Sink, Target } from "@fluxfold/io";
import type { Painter } from "../painters/painter.js";
import { isSurface, type Plan } from "../plan.js";
import type { Still } from "../values/sample.js";
import { drawing } from "./drawing.js";
import { Spool } from "./spool.js";

/** How the frames of a series become files. */
export interface Finisher {
  /** Shows a frame at once, on the scales so far. */
  preview?(n: number, still: Still, title: string): void;
  /** Writes the files, once the scales are known. */
  finish(spool: Spool, title: string, isComplete: boolean): void;
}

function subjectOf({ ground, panels }: Plan): number {
  const names = JSON.stringify(panels.map(({ quantity, marked }) => [quantity.name, marked.name]));
  return isSurface(ground) ? crc32(ground.section.cells, crc32(names)) : crc32(names);
}

/** A picture of every frame. A failure does not stop the run: it is held back until the other files are whole. */
export class SeriesSink implements Sink {
  private readonly spool: Spool;
  private readonly title: string;
  private isComplete = false;
  private failure?: unknown;

  constructor(
    private readonly target: Target,
    private readonly plan: Plan,
    private readonly painter: Painter,
    private readonly finisher: Finisher,
  ) {
    this.spool = new Spool(target, subjectOf(plan));
    this.title = target.title ?? "";
    for (const n of this.spool.numbers) painter.include(this.spool.read(n));
  }

  get checksums(): readonly number[] {
    return this.spool.checksums;
  }

  write({ fields, time }: Frame): void {
    try {
      const still = this.spool.add(() => this.plan.sample(fields, time));
      this.painter.include(still);
      this.finisher.preview?.(this.checksums.length - 1, still, this.title);
    } catch (error) {
      this.failure ??= error;
    }
  }

  markComplete(): void {
    this.isComplete = true;
  }

  close(): void {
    drawing(this.target.path, () => {
      if (this.spool.numbers.length > 0) this.finisher.finish(this.spool, this.title, this.isComplete);
      if (this.failure) throw this.failure;
    });
  }

  tidy(): void {
    this.spool.remove();
  }
}
