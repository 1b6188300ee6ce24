import { FUNCTIONS, type FunctionName } from "@fluxfold/symbolic";
import { F64, HEADER, I32, joined, type Parts, section, sequence, sized, text, unsigned } from "./encoding.js";

const signature = (parameters: number[], results: number[]): Parts =>
  sequence([[0x60], sized(parameters), sized(results)]);

/** A module that exports body n under the name n. Each takes so many whole numbers, and may call the `imported` functions. */
export function moduleOf(
  bodies: readonly Parts[],
  parameters: number,
  memory: WebAssembly.Memory,
  imported: readonly FunctionName[] = [],
): Uint8Array<ArrayBuffer> {
  const ofNumbers = [1, 2, 3].map((count) => signature(Array(count).fill(F64), [F64]));
  const isShared = !(memory.buffer instanceof ArrayBuffer);
  const host = [...text("host"), ...text("memory"), 2, isShared ? 3 : 1, 1, ...unsigned(65536)];
  const functions = imported.map((name) => [...text("math"), ...text(name), 0, FUNCTIONS[name].length]);
  const types = bodies.map(() => [0]);
  const names = bodies.map((_, n) => [...text(String(n)), 0, ...unsigned(imported.length + n)]);
  return joined(
    sequence([
      HEADER,
      section(1, [signature(Array(parameters).fill(I32), []), ...ofNumbers]),
      section(2, [host, ...functions]),
      section(3, types),
      section(7, names),
      section(10, bodies),
    ]),
  );
}
