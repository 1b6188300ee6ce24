/** Bounds on input, far above real use, so that a runaway file is refused before it costs time or memory. */
export const LIMITS = {
  caseBytes: 2 ** 20,
  dataBytes: 2 ** 29 - 2 ** 10,
  formulaLength: 20_000,
  nesting: 200,
  /** Operations in one value, once every name in it is written out. */
  termDepth: 1000,
  aliases: 100,
  rank: 4,
  cells: 2 ** 26,
  cellsPerAxis: 2 ** 24,
  frames: 2 ** 22,
  /** All arrays of a run share one 32-bit WebAssembly memory. */
  memoryBytes: 2 ** 32 - 2 ** 16,
} as const;
