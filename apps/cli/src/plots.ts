import { extname } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import { checkWritable, saveFile } from "@fluxfold/io/node";

type Format = "png" | "svg";
type Pictures = typeof import("@fluxfold/pictures");

/** Refuses a path that a plot could not be saved in. */
export function checkPlotPath(path: string): Format {
  const format = extname(path).slice(1).toLowerCase();
  if (format !== "png" && format !== "svg") throw new FluxfoldError("the plot is a .png or .svg file", { file: path });
  checkWritable(path);
  return format;
}

/** Loads the code that draws, and saves the SVG that `draw` makes with it in the format that the path ends with. */
export async function savePlot(path: string, draw: (pictures: Pictures, format: Format) => string): Promise<void> {
  const format = checkPlotPath(path);
  const { encoderFor } = await import("@fluxfold/pictures/node");
  const encode = await encoderFor(format);
  saveFile(path, [encode(draw(await import("@fluxfold/pictures"), format))]);
}
