import type { Surface } from "@fluxfold/io";
import type { Report } from "@fluxfold/solvers";

/** From the page to the worker. */
export type Order =
  | { readonly kind: "load"; readonly text: string }
  | { readonly kind: "advance" }
  | { readonly kind: "show"; readonly field: string }
  | { readonly kind: "export"; readonly format: "csv" | "png" };

/** The state of the run, with the field that is shown. */
export interface View {
  readonly kind: "view";
  readonly field: string;
  readonly label: string;
  readonly time: number;
  readonly steps: number;
  readonly progress: number;
  readonly finished: boolean;
  readonly warnings: readonly string[];
  readonly residuals: Readonly<Record<string, number>>;
  readonly error: Report["fields"][string]["error"];
  /** On a surface: the value on each quadrilateral, and the glyphs' segments with the value under each. */
  readonly values: Float64Array;
  readonly glyphs: { readonly ends: Float32Array; readonly values: Float64Array };
  /** On a line: each component along it. */
  readonly curves: readonly { readonly label: string; readonly x: Float64Array; readonly y: Float64Array }[];
}

export type Shape = Pick<Surface, "corners" | "lines" | "extent" | "flatAlong" | "caption">;

/** From the worker to the page. */
export type News =
  | {
      readonly kind: "loaded";
      readonly title: string;
      readonly about: string;
      readonly fields: readonly string[];
      readonly shape?: Shape;
    }
  | View
  | { readonly kind: "failed"; readonly message: string; readonly line?: number; readonly column?: number }
  | { readonly kind: "file"; readonly format: string; readonly parts: (string | Uint8Array)[] };
