import { FluxfoldError } from "@fluxfold/errors";
import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { encodeCsv } from "./csv-writer.js";
import { encodeCollection, encodeMultiBlock, encodePanels } from "./vtk.js";
import { defineWriter, type Frame, type Target } from "./writer.js";

const stem = (path: string): string => path.replace(/\.[^.]*$/, "");
const fileName = (path: string): string => path.replace(/^.*[\\/]/s, "");

function panelPaths(path: string, { chart }: Frame["grid"]): string[] {
  return Array.from({ length: chart.panels }, (_, panel) => `${stem(path)}-panel-${panel}.vts`);
}

function savePanels({ save }: Target, path: string, frame: Frame): void {
  const parts = panelPaths(path, frame.grid);
  for (const [panel, content] of encodePanels(frame).entries()) save(parts[panel], content);
  save(path, [encodeMultiBlock(parts.map(fileName))]);
}

/** Refuses a field whose name the format needs for something else. */
export function reserveNames({ names, path }: Target, reserved: readonly string[]): void {
  const clash = names.find((name) => reserved.includes(name));
  if (clash)
    throw new FluxfoldError(`the name "${clash}" is taken in this format; call the field something else`, {
      file: path,
    });
}

/** The formats that need nothing but a way to save bytes. */
export const portableWriters: Plugin = definePlugin({
  name: "fluxfold/writers",
  provides: [
    defineWriter({
      name: "csv",
      streams: true,
      open(target) {
        reserveNames(target, ["volume", "panel", ...(target.grid.chart.moves ? ["position"] : [])]);
        return { write: (frame) => target.save(target.path, encodeCsv(frame)) };
      },
    }),
    defineWriter({
      name: "vts",
      open(target) {
        reserveNames(target, ["volume"]);
        if (target.grid.chart.panels > 1)
          throw new FluxfoldError("a .vts file holds one block, and this grid has several; use .vtm or .pvd", {
            file: target.path,
          });
        return { write: (frame) => target.save(target.path, encodePanels(frame)[0]) };
      },
    }),
    defineWriter({
      name: "vtm",
      open(target) {
        reserveNames(target, ["volume"]);
        if (target.path.includes("{n}"))
          throw new FluxfoldError("a series of .vtm files is written by naming a .pvd file", { file: target.path });
        return { write: (frame) => savePanels(target, target.path, frame) };
      },
    }),
    defineWriter({
      name: "pvd",
      series: true,
      open(target) {
        reserveNames(target, ["volume"]);
        const times = [...target.earlier];
        const isSingle = target.grid.chart.panels === 1;
        const pathOf = (n: number): string =>
          `${stem(target.path)}-${String(n).padStart(4, "0")}.${isSingle ? "vts" : "vtm"}`;
        /** The number of frames in the list on the disk; none before this run has written it. */
        let listed: number | undefined;
        const saveList = (): void => {
          target.save(target.path, [encodeCollection(times.map((time, n) => ({ time, file: fileName(pathOf(n)) })))]);
          listed = times.length;
        };
        return {
          filesOf: (n) => [pathOf(n), ...(isSingle ? [] : panelPaths(pathOf(n), target.grid))],
          write(frame) {
            if (isSingle) target.save(pathOf(times.length), encodePanels(frame)[0]);
            else savePanels(target, pathOf(times.length), frame);
            times.push(frame.time);
            // An entry of the list is about as long as a cell's data. So the list never costs more than the new frames.
            if (listed === undefined || (times.length - listed) * target.grid.cells >= times.length) saveList();
          },
          close() {
            // A resumed run that added no frame must still drop those of an abandoned branch.
            if (times.length > 0 && listed !== times.length) saveList();
          },
        };
      },
    }),
  ],
});
