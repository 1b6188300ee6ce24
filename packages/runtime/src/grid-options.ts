import type { Chart, ChartFormulas, FunctionChart, Nodes } from "@fluxfold/geometry";
import type { Mesh } from "@fluxfold/io";
import type { GridLayoutOptions } from "@fluxfold/mesh";
import type { Formula } from "@fluxfold/symbolic";

/** A chart's name, its formulas, the nodes of a mesh, or a chart that is already made. */
export type ChartSource =
  string | ChartFormulas | FunctionChart | { readonly nodes: Nodes | readonly Nodes[] } | Mesh | Chart;

/** A chart, and how it is divided into cells. */
export interface GridOptions extends Omit<GridLayoutOptions, "constants" | "communicator" | "catalog"> {
  /** The coordinate system, or the mesh. */
  readonly chart: ChartSource;
  /** Values for the chart's parameters, such as a sphere's `radius`. */
  readonly parameters?: Readonly<Record<string, Formula>>;
}

/** What a case adds to the options of its grid. */
export type GridContext = Pick<GridLayoutOptions, "constants" | "communicator"> & {
  /** @internal As in the options of a grid. */
  readonly isBare?: boolean;
};
