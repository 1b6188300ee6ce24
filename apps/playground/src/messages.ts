import type { PictureOptions } from "@fluxfold/io";
import type { Ground, Plan, Still } from "@fluxfold/pictures";
import type { Case } from "@fluxfold/runtime";
import type { Report } from "@fluxfold/solvers";

export type ViewName = NonNullable<PictureOptions["view"]>;

/** What the page wants to see. What it leaves out stays as it is. */
export interface Wish {
  /** The number of a panel of the scene. */
  readonly panel?: number;
  readonly view?: ViewName;
  readonly cut?: PictureOptions["cut"];
  /** New values of live constants. */
  readonly constants?: Readonly<Record<string, number>>;
}

export type Constant = Case["constants"][number] & {
  /** Whether it can change during a run. Any other needs the case to be read again. */
  readonly isLive: boolean;
};

/** From the page to the worker. */
export type Order =
  | { readonly kind: "load"; readonly text: string }
  | { readonly kind: "advance" }
  | { readonly kind: "show"; readonly wish: Wish }
  | { readonly kind: "export" };

/** What is drawn on, with a panel for everything that can be shown there. */
export interface Scene extends Pick<Plan, "ground" | "panels" | "options"> {
  /** The views to choose from, and the one that this is. */
  readonly views: readonly ViewName[];
  readonly view?: ViewName;
}

/** The state of the run, with the values of the panel that is shown. */
export interface State {
  readonly kind: "state";
  /** It comes only when it has changed. */
  readonly scene?: Scene;
  /** Where a chart that moves has the scene's ground now. */
  readonly ground?: Ground;
  readonly panel: number;
  readonly still: Still;
  readonly steps: number;
  readonly progress: number;
  readonly finished: boolean;
  readonly warnings: readonly string[];
  readonly residuals: Readonly<Record<string, number>>;
  readonly measures: Readonly<Record<string, number>>;
  readonly error: Report["fields"][string]["error"];
}

export interface Fault {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** From the worker to the page. */
export type News =
  | { readonly kind: "loaded"; readonly title: string; readonly about: string; readonly constants: readonly Constant[] }
  | State
  | ({ readonly kind: "failed" } & Fault)
  | { readonly kind: "table"; readonly parts: (string | Uint8Array)[] };
