import type { Frame, Sink, Target } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { LinePainter } from "../painters/line-painter.js";
import type { Format, Painter } from "../painters/painter.js";
import { painterFor } from "../painters/painter-for.js";
import { type Plan, planPicture } from "../plan.js";
import type { Markup } from "../svg/markup.js";
import type { Still } from "../values/sample.js";
import { drawing } from "./drawing.js";
import { encodeGif } from "./gif.js";
import { encoderFor, loadRenderer, type Renderer } from "./renderer.js";
import { type Finisher, SeriesSink } from "./series-sink.js";

type Encode = (svg: Markup) => string | Uint8Array;

const USUAL_FPS = 12;

/** The last state. It is drawn on closing, which a picture does after all other files. */
function lastState({ path, save }: Target, planOn: (grid: Grid) => Plan, format: Format, encode: Encode): Sink {
  let last: Frame | undefined;
  return {
    write(frame) {
      last = frame;
    },
    close: () =>
      drawing(path, () => {
        if (!last) return;
        const plan = planOn(last.grid);
        const painter = painterFor(plan, format);
        const still = plan.sample(last.fields, last.time);
        painter.include(still);
        // A steady problem has no time to tell.
        save(path, [encode(painter.draw(still, { title: last.title, time: last.time || undefined }))]);
      }),
  };
}

/** A file for each frame. At the end of the run, those whose scales have been outgrown are drawn again. */
function numbered({ saveFrame }: Target, painter: Painter, encode: Encode): Finisher {
  const drawnOn = new Map<number, string>();
  const preview = (n: number, still: Still, title: string): void => {
    saveFrame?.(n, [encode(painter.draw(still, { title, time: still.time }))]);
    drawnOn.set(n, painter.scales);
  };
  return {
    preview,
    finish(spool, title, isComplete) {
      const outgrown = isComplete ? spool.numbers.filter((n) => drawnOn.get(n) !== painter.scales) : [];
      for (const n of outgrown) preview(n, spool.read(n), title);
    },
  };
}

function animation({ path, save, picture }: Target, painter: Painter, renderer: Renderer): Finisher {
  return {
    finish(spool, title) {
      const frames = spool.numbers.map((n) => () => {
        const still = spool.read(n);
        return renderer.bitmap(painter.draw(still, { title, time: still.time }));
      });
      save(path, encodeGif(frames, picture?.fps ?? USUAL_FPS));
    },
  };
}

/** All frames of a line in one picture. If a program has taken the run back in time, the later branch counts. */
function history({ path, save }: Target, painter: LinePainter, encode: Encode): Finisher {
  return {
    finish(spool, title) {
      const branch: { n: number; time: number }[] = [];
      for (const n of spool.numbers) {
        const { time } = spool.read(n);
        while (branch.length > 0 && branch[branch.length - 1].time >= time) branch.pop();
        branch.push({ n, time });
      }
      const frames = branch.map(
        ({ n }) =>
          () =>
            spool.read(n),
      );
      save(path, [encode(painter.drawHistory(frames, title))]);
    },
  };
}

export async function openPicture(format: Format, target: Target): Promise<Sink> {
  const fields = target.names.map((name, n) => ({ name, rank: target.ranks?.[n] ?? 0 }));
  const plan = planPicture(target.grid, fields, target.picture);
  // A lone picture of a chart that has moved takes its view and its cut from the shape that it shows.
  const planOn = (grid: Grid): Plan => (grid === target.grid ? plan : planPicture(grid, fields, target.picture));
  const painter = painterFor(plan, format);
  if (format === "gif") return new SeriesSink(target, plan, painter, animation(target, painter, await loadRenderer()));
  const encode = await encoderFor(format);
  if (!target.saveFrame) return lastState(target, planOn, format, encode);
  const isHistory = painter instanceof LinePainter && !target.path.includes("{n}");
  const finisher = isHistory ? history(target, painter, encode) : numbered(target, painter, encode);
  return new SeriesSink(target, plan, painter, finisher);
}
