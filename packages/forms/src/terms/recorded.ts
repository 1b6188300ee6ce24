// Known values that follow a record in time, such as the frames of a file.

import type { Path } from "@fluxfold/errors";
import type { CellData } from "@fluxfold/mesh";
import type { Boundaries } from "../boundary/boundary.js";
import { Field } from "./field.js";
import type { Timeline } from "./value.js";

/** Values in the cells that are linear in time between the frames of a record. */
export interface CellRecord extends Timeline {
  /** At a time of the run, the values are before + weight (after - before). */
  around(time: number): { readonly before: CellData; readonly after: CellData; readonly weight: number };
}

/** A field whose array is filled from its record whenever a plan reads it. Outside a run it has its first values. */
export class RecordedField extends Field {
  constructor(
    first: CellData,
    name: string,
    boundaries: Boundaries,
    readonly record: CellRecord,
    path?: Path,
  ) {
    super(first, name, boundaries, path);
  }
}
