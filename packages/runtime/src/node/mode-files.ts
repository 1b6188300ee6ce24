// The eigenmodes of a run, as one frame of fields that any format can hold.

import { Field } from "@fluxfold/forms";
import type { PictureOptions } from "@fluxfold/io";
import type { Mode, Simulation } from "@fluxfold/solvers";
import type { Runtime } from "../runtime.js";
import { Output, type OutputOptions, type Saved } from "./output.js";

/** The field c of the first mode is c_1, and its imaginary part c_1_im. */
function fieldsOf(modes: readonly Mode[]): Field[] {
  return modes.flatMap(({ fields, imaginary = {} }, n) =>
    [fields, imaginary].flatMap((part, isImaginary) =>
      Object.values(part).map(
        ({ data, name, boundaries }) => new Field(data, `${name}_${n + 1}${isImaginary ? "_im" : ""}`, boundaries),
      ),
    ),
  );
}

/** A picture shows the real parts: of the fields that the case's own picture names, or else of the first one. */
function pictureOf(modes: readonly Mode[], { fields = [], ...options }: PictureOptions = {}): PictureOptions {
  const known = Object.keys(modes[0].fields);
  const named = fields
    .map((field) => (typeof field === "string" ? field : field.name))
    .filter((name) => known.includes(name.split(".")[0]));
  const shown = named.length > 0 ? named : known.slice(0, 1);
  return { ...options, fields: modes.flatMap((_, n) => shown.map((name) => name.replace(/^[^.]+/, `$&_${n + 1}`))) };
}

export async function saveModes(
  runtime: Runtime,
  paths: readonly string[],
  run: Simulation,
  modes: readonly Mode[],
  options: OutputOptions,
): Promise<void> {
  const fields = fieldsOf(modes);
  const numbers = modes.flatMap(({ growth, frequency }, n) => [
    [`growth_${n + 1}`, growth],
    [`frequency_${n + 1}`, frequency],
  ]);
  const saved: Saved = {
    grid: run.grid,
    time: run.time,
    names: fields.map(({ name }) => name),
    problem: { report: fields },
    get: (name) => fields.find((field) => field.name === name) as Field,
    accounts: () => ({}),
    measured: [],
    measures: () => Object.fromEntries(numbers),
  };
  const output = await Output.open(runtime, paths, saved, {
    ...options,
    picture: pictureOf(modes, options.picture),
    hasFrames: false,
  });
  output.closeWith(saved);
}
