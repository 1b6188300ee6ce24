import type { MeshFiles, NetcdfFile } from "@fluxfold/io";

/** Reaches the files that a case names, by their paths as written there. */
export interface CaseFiles extends MeshFiles {
  openNetcdf(path: string): Promise<NetcdfFile>;
  /** The files that another file names, such as the mesh of the case that a result holds. */
  beside(path: string): CaseFiles;
}

/** Whether a case's chart is a path or `{file}`, and not a name or formulas. */
export const namesAFile = (chart: unknown): boolean =>
  typeof chart === "string" ? /[./\\]/.test(chart) : typeof chart === "object" && chart !== null && "file" in chart;
