import { FluxfoldError } from "@fluxfold/errors";
import type { Field } from "@fluxfold/forms";
import { cellValues } from "@fluxfold/forms";
import { encodeCsv, type PictureOptions } from "@fluxfold/io";
import { type Ground, isSurface, type Plan, planPicture, quantitiesOf, viewsOf } from "@fluxfold/pictures";
import type { Case } from "@fluxfold/runtime";
import { errorNorms, type Simulation } from "@fluxfold/solvers";
import type { Scene, State, ViewName, Wish } from "./messages.js";

/** Milliseconds of stepping for one picture at the most. */
const SLICE = 150;
/** Milliseconds for a whole run at the least, so that it can be watched. */
const SHORTEST_RUN = 4000;
/** The steps between the times at which the shapes of a moving chart are foreseen. */
const FORESEEN = 48;

function foresee({ scenery }: Plan, from: number, to: number): void {
  scenery.foresee(Array.from({ length: FORESEEN + 1 }, (_, n) => from + ((to - from) * n) / FORESEEN));
}

/** One case in the worker: its run, and what is shown of it. */
export class Session {
  readonly run: Simulation;
  private plan: Plan;
  private panel = 0;
  private views: readonly ViewName[] = [];
  private isSceneNew = true;
  private complaint?: string;
  private lastAdvance = 0;
  /** Whether a constant has changed on the way, so that an exact solution no longer holds. */
  private isSteered = false;

  constructor(readonly loaded: Case) {
    this.run = loaded.createSimulation();
    if (this.run.names.length === 0) throw new FluxfoldError("the case has no fields to show");
    const { fields: own = [], ...options } = loaded.picture ?? {};
    const others = quantitiesOf(this.run.grid, this.fields)
      .filter(({ name }) => !own.some((field) => (typeof field === "string" ? field : field.name) === name))
      .sort((a, b) => Number(a.component !== undefined) - Number(b.component !== undefined));
    this.plan = this.planFor({ ...options, fields: [...own, ...others.map(({ name }) => name)] });
  }

  private get fields(): Field[] {
    return this.run.names.map((name) => this.run.get(name));
  }

  /** The latest time that the run is sure to reach. */
  private get lastTime(): number {
    const { time, problem } = this.run;
    const { start = 0, end, steps = 0, dt = 0, until } = problem.time ?? {};
    return until ? time : Math.max(time, end ?? start + steps * dt);
  }

  /** The ground as it lies now. If it has outgrown the view, that is widened for as long again as the run has lasted. */
  private presentGround(): Ground {
    const { plan, run } = this;
    if (!plan.scenery.holds(run.time)) {
      foresee(
        plan,
        run.time,
        Math.min(2 * run.time - run.grid.chart.time, run.problem.time?.end ?? Number.POSITIVE_INFINITY),
      );
      plan.scenery.cover(run.time);
    }
    return plan.scenery.at(run.time);
  }

  private planFor(options: PictureOptions): Plan {
    const { grid } = this.run;
    const plan = planPicture(grid, this.fields, options);
    const { ground } = plan;
    foresee(plan, grid.chart.time, this.lastTime);
    if (!isSurface(ground) || grid.chart.spaceDimension === 0) return plan;
    const canUnroll = !ground.cut && ground.blocks === 1;
    const mayBend = plan.moves && grid.chart.spaceDimension === 3;
    const inSpace = new Set([...viewsOf(ground.section), ...(mayBend ? ["solid" as const] : [])]);
    if (options.view !== "coordinates") this.views = [...inSpace, ...(canUnroll ? ["coordinates" as const] : [])];
    else if (this.views.length === 0 && canUnroll) this.views = ["solid", "coordinates"];
    return plan;
  }

  /** A run that is under way goes on with the new values. Before its first step and after its last, it starts again. */
  private steer(constants: Readonly<Record<string, number>>): void {
    const { run } = this;
    for (const [name, value] of Object.entries(constants)) run.set(name, value);
    this.isSteered = run.steps > 0 && !run.finished;
    if (this.isSteered) return;
    run.restart();
    this.isSceneNew = true;
  }

  /** A view or a cut that is refused leaves the picture as it was, with a warning. */
  show({ panel = this.panel, view, cut, constants }: Wish): void {
    if (constants) this.steer(constants);
    this.panel = panel;
    this.complaint = undefined;
    if (!view && !cut) return;
    const { ground, options } = this.plan;
    const isSameKnife = isSurface(ground) && ground.cut && cut?.[ground.cut.name] !== undefined;
    const kept = isSameKnife || options.view === "coordinates" ? options.view : undefined;
    try {
      this.plan = this.planFor({
        ...options,
        view: view ?? kept,
        cut: cut ?? options.cut,
        window: undefined,
        camera: undefined,
      });
      this.isSceneNew = true;
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      this.complaint = error.reason;
    }
  }

  advance(): void {
    const { run } = this;
    const now = performance.now();
    const enough = run.progress + Math.min(now - this.lastAdvance, SLICE) / SHORTEST_RUN;
    this.lastAdvance = now;
    while (!run.finished && performance.now() < now + SLICE && run.progress < enough) run.step();
  }

  private takeNewScene(ground: Ground): Scene | undefined {
    if (!this.isSceneNew) return undefined;
    this.isSceneNew = false;
    const { panels, options } = this.plan;
    const kind = isSurface(ground) ? ground.view.kind : undefined;
    return { ground, panels, options, views: this.views, view: options.view ?? (kind === "lon-lat" ? "map" : kind) };
  }

  state(): State {
    const { run, plan } = this;
    const panel = plan.panels[this.panel];
    const field = run.get(panel.quantity.field);
    const fields = panel.marked.field === field.name ? [field] : [field, run.get(panel.marked.field)];
    const exact = run.finished && !this.isSteered ? field.boundaries.exact : undefined;
    const ground = this.presentGround();
    return {
      kind: "state",
      scene: this.takeNewScene(ground),
      ground: plan.moves ? ground : undefined,
      panel: this.panel,
      still: plan.sample(fields, run.time, [panel]),
      steps: run.steps,
      progress: run.progress,
      finished: run.finished,
      warnings: [...run.warnings, ...(this.complaint ? [this.complaint] : [])],
      residuals: Object.fromEntries(Object.entries(run.accounts()).map(([name, entry]) => [name, entry.residual])),
      measures: run.measures(),
      error: exact && errorNorms(field.data, cellValues(exact, run.grid, run.time)),
    };
  }

  table(): (string | Uint8Array)[] {
    return [...encodeCsv({ grid: this.run.grid.at(this.run.time), fields: this.fields })];
  }
}
