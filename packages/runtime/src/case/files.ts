import type { CellData, Grid } from "@fluxfold/mesh";

/** Reaches the files that a case names, by their paths as written there. */
export interface CaseFiles {
  /** The path as messages show it. */
  resolve(path: string): string;
  read(path: string): Uint8Array;
  openResult(path: string): Promise<{ read(grid: Grid, name: string, time?: number): CellData }>;
}
