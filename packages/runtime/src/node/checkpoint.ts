import { FluxfoldError } from "@fluxfold/errors";
import { decodeArchive, encodeArchive } from "@fluxfold/io";
import { readBytes, saveFile } from "@fluxfold/io/node";
import type { Snapshot } from "@fluxfold/solvers";
import * as z from "zod";

const CHECKPOINT_VERSION = 1;

/** How the run was started. Paths are relative to the checkpoint's folder, so that the two can move together. */
const launch = z.object({
  file: z.string(),
  text: z.string(),
  set: z.array(z.string()),
  refine: z.number(),
  backend: z.string(),
  /** The digest of each file that the case reads. */
  inputs: z.record(z.string(), z.string()),
  /** The names of its plugins. A checkpoint is data, so it never loads them. */
  plugins: z.array(z.string()),
  saves: z.array(z.string()),
  /** The times of the frames saved so far. */
  frames: z.array(z.number()),
  /** Seconds between checkpoints. */
  interval: z.number(),
});

const header = z.object({
  launch: launch.optional(),
  fields: z.array(z.tuple([z.string(), z.number().int()])),
  numbers: z.array(z.string()),
});

export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** None for a run of the library, which its own program sets up again. */
  readonly launch?: z.infer<typeof launch>;
}

export function saveCheckpoint(path: string, { snapshot: { fields, numbers }, launch: how }: Checkpoint): void {
  const contents: z.infer<typeof header> = {
    launch: how,
    fields: Object.entries(fields).map(([name, components]) => [name, components.length]),
    numbers: Object.keys(numbers),
  };
  const arrays = [
    ...Object.values(fields).flat(),
    ...Object.values(numbers).map((values) => Float64Array.from(values)),
  ];
  saveFile(path, encodeArchive("checkpoint", CHECKPOINT_VERSION, { header: contents, arrays }));
}

export function readCheckpoint(path: string): Checkpoint {
  const archive = decodeArchive("checkpoint", CHECKPOINT_VERSION, readBytes(path, 2 ** 31 - 1), path);
  const { data } = header.safeParse(archive.header);
  if (!data) throw new FluxfoldError("the checkpoint is damaged: its header lacks entries", { file: path });
  const arrays = [...archive.arrays];
  const fields = Object.fromEntries(data.fields.map(([name, count]) => [name, arrays.splice(0, count)]));
  return {
    launch: data.launch,
    snapshot: { fields, numbers: Object.fromEntries(data.numbers.map((name, i) => [name, [...(arrays[i] ?? [])]])) },
  };
}
