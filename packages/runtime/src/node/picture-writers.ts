import { defineWriter, type PictureOptions, type Writer } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

/** The code that draws, and its libraries, are loaded only when a picture is opened. */
const PICTURE_WRITERS = (["png", "svg", "gif"] as const).map((format) =>
  defineWriter({
    name: format,
    series: format === "gif",
    open: async (target) => (await import("@fluxfold/pictures/node")).openPicture(format, target),
  }),
);

export const pictureFormats: Plugin = definePlugin({ name: "fluxfold/pictures", provides: PICTURE_WRITERS });

export const isPicture = (writer: Writer): boolean => PICTURE_WRITERS.some((own) => own === writer);

/** Whether a picture would show little with only the last state. */
export const needsFrames = (writer: Writer, options?: PictureOptions): boolean =>
  isPicture(writer) && (writer.series || options?.view === "space-time");

/** Whether one picture shows all the frames that there are, as that of a line does. */
export const showsHistory = (writer: Writer, grid: Grid): boolean => isPicture(writer) && grid.resolved.length === 1;
