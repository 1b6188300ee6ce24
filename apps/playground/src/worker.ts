// The engine, off the page's thread. It steps only when it is asked to, so pausing needs no message.
import { FluxfoldError } from "@fluxfold/errors";
import { drawFrame, encodeCsv, glyphsOf, type Surface, surfaceOf } from "@fluxfold/io";
import { cellValues } from "@fluxfold/operators";
import { type Case, createRuntime } from "@fluxfold/runtime";
import { errorNorms, type Simulation } from "@fluxfold/solvers";
import type { News, Order, View } from "./messages.js";

/** Milliseconds of stepping for one picture at the most, and for a whole run at the least, so that it can be watched. */
const [SLICE, SHORTEST_RUN] = [150, 4000];

const runtime = createRuntime();
const tell = (news: News): void => postMessage(news);

class Session {
  readonly run: Simulation;
  readonly surface?: Surface;
  field: string;
  private lastAdvance = 0;
  private readonly glyphs?: ReturnType<typeof glyphsOf>;

  constructor(readonly loaded: Case) {
    this.run = loaded.createSimulation();
    if (this.run.names.length === 0) throw new FluxfoldError("the case has no fields to show");
    [this.field] = this.run.names;
    this.surface = loaded.grid.resolved.length > 1 ? surfaceOf(loaded.grid) : undefined;
    this.glyphs = this.surface && glyphsOf(this.surface, loaded.grid);
  }

  advance(): void {
    const { run } = this;
    const now = performance.now();
    const [end, enough] = [now + SLICE, run.progress + Math.min(now - this.lastAdvance, SLICE) / SHORTEST_RUN];
    this.lastAdvance = now;
    while (!run.finished && performance.now() < end && run.progress < enough) run.step();
  }

  view(): View {
    const { run, field, surface } = this;
    const {
      data,
      boundaries: { exact },
    } = run.get(field);
    const [shown] = (data.rank === 0 ? data : data.magnitudes()).components;
    const glyphs = this.glyphs?.(data) ?? [];
    const segments = glyphs.flatMap(({ points }) => points.slice(1).flatMap((point, i) => [...points[i], ...point]));
    const x = run.grid.axes[run.grid.resolved[0]].centres;
    return {
      ...{
        kind: "view",
        field,
        label: data.rank === 0 ? field : `|${field}|`,
        time: run.time,
        steps: run.steps,
        progress: run.progress,
        finished: run.finished,
      },
      warnings: [...run.warnings],
      residuals: Object.fromEntries(Object.entries(run.accounts()).map(([name, entry]) => [name, entry.residual])),
      error: exact && run.finished ? errorNorms(data, cellValues(exact, run.grid, run.time)) : undefined,
      values: Float64Array.from(surface?.cells ?? [], (cell) => shown[cell]),
      glyphs: {
        ends: Float32Array.from(segments),
        values: Float64Array.from(glyphs.flatMap(({ cell, points }) => points.slice(1).map(() => shown[cell]))),
      },
      curves: surface ? [] : data.names(field).map((label, c) => ({ label, x, y: data.components[c] })),
    };
  }

  file(format: "csv" | "png"): (string | Uint8Array)[] {
    const { run, loaded } = this;
    const frame = {
      title: loaded.title,
      case: loaded.text,
      grid: run.grid,
      time: run.time,
      ledger: {},
      fields: run.names.map((name) => run.get(name)),
    };
    return format === "csv" ? [...encodeCsv(frame)] : [drawFrame(frame)];
  }
}

let session: Session | undefined;

async function obey(order: Order): Promise<void> {
  if (order.kind === "load") {
    session?.run.dispose();
    session = undefined;
    session = new Session(await runtime.loadCase(order.text));
    const { loaded, run, surface } = session;
    const shape = surface && {
      corners: surface.corners,
      lines: surface.lines,
      extent: surface.extent,
      flatAlong: surface.flatAlong,
      caption: surface.caption,
    };
    tell({
      kind: "loaded",
      title: loaded.title,
      about: `${run.grid.chart.name}, ${run.grid.shape.join(" × ")} cells`,
      fields: run.names,
      shape,
    });
  }
  if (!session) return;
  if (order.kind === "advance") session.advance();
  if (order.kind === "show") session.field = order.field;
  tell(
    order.kind === "export"
      ? { kind: "file", format: order.format, parts: session.file(order.format) }
      : session.view(),
  );
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  obey(data).catch((error: Error) => {
    const known = error instanceof FluxfoldError ? error : undefined;
    tell({
      kind: "failed",
      message: known ? new FluxfoldError(known.reason, { path: known.place.path }).message : error.message,
      line: known?.place.line,
      column: known?.place.column,
    });
  });
});
