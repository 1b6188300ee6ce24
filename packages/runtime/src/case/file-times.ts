// A value of a file at the time that is asked for: once, or all through a run.
import { FluxfoldError, type Path, short, within } from "@fluxfold/errors";
import {
  type Boundaries,
  Field,
  fixed,
  type Names,
  RecordedField,
  readValue,
  type Timeline,
  tensorOf,
} from "@fluxfold/forms";
import { TIME } from "@fluxfold/geometry";
import { type TimeSeries, withoutDates } from "@fluxfold/io";
import type { CellData, Grid } from "@fluxfold/mesh";
import { compile, type Expr, leavesOf } from "@fluxfold/symbolic";

/** Boundary data: a function of a point and the time. */
export type SideData = ((point: number[], time: number) => number[]) & { readonly timeline?: Timeline };

/** The file's time, as a formula of the run's. */
function clockOf(series: TimeSeries, written: unknown, grid: Grid, names: Names, path: Path): Expr {
  return within(path, () => {
    const formula =
      typeof written === "number" ? written : withoutDates(String(written), (date) => series.numberOf(date));
    const term = fixed(readValue(formula, { grid, names, rank: 0, path }), "the time of a file");
    const [clock] = term.fields.size === 0 ? tensorOf(term).components : [];
    if (!clock || leavesOf([clock]).some((leaf) => leaf !== TIME))
      throw new FluxfoldError(
        "the time of a file may be a formula of t and the constants, but not of position or fields",
      );
    return clock;
  });
}

export class TimedValue {
  /** None, if one time of the file serves for the whole run. */
  readonly timeline?: Timeline;
  /** The file's time for one of the run. */
  readonly timeAt: (time: number) => number;

  /** `written` is the `time` at `path`: nothing, a number, a date, or a formula of t. */
  constructor(
    private readonly series: TimeSeries,
    written: unknown,
    private readonly grid: Grid,
    names: Names,
    path: Path,
  ) {
    const clock = written === undefined ? undefined : clockOf(series, written, grid, names, path);
    const compiled = clock && compile([clock], [TIME]);
    if (!clock || !compiled || !leavesOf([clock]).includes(TIME)) {
      const chosen = series.chosen(compiled?.([0])[0]);
      this.timeAt = () => chosen;
      return;
    }
    this.timeAt = (time) => compiled([time])[0];
    const check = (time: number): void =>
      series.check(this.timeAt(time), () => `, which the run needs at t = ${short(time, 10)}`);
    this.timeline = { clock, times: series.times, check };
  }

  /** The values in the cells at one time of the run. */
  cellsAt(time: number): CellData {
    this.timeline?.check(time);
    return this.series.cellsAt(this.timeAt(time));
  }

  /** A known field, which follows the file if its time is a formula of t. */
  field(name: string, boundaries: Boundaries, start: number, path?: Path): Field {
    const { series, timeline, timeAt } = this;
    const first = series.cellsAt(series.clamped(timeAt(start)));
    if (!timeline) return new Field(first, name, boundaries, path);
    series.noteFollowing();
    return new RecordedField(
      first,
      name,
      boundaries,
      { ...timeline, around: (time) => series.cellsAround(timeAt(time)) },
      path,
    );
  }

  /** The values at the faces of a side. They are taken from the file there, and not from the cells. */
  onSides(): SideData {
    const { series, timeline, timeAt, grid } = this;
    const withPanels = new WeakMap<number[], number[]>();
    const valuesAt = (point: number[], time: number): number[] => {
      if (!withPanels.has(point)) withPanels.set(point, grid.chart.panels > 1 ? point : [...point, 0]);
      return series.valueAt(withPanels.get(point) as number[], timeAt(time));
    };
    if (timeline) series.noteFollowing();
    return Object.assign(valuesAt, { timeline });
  }
}
