import type { Section } from "./section-builder.js";
import { cross, minus, type Triple, times, tripleAt } from "./vectors.js";

/** A triangle's normal, as long as the triangle's area. */
export function areaOf({ positions, triangles }: Section, triangle: number): Triple {
  const a = tripleAt(positions, triangles[3 * triangle]);
  const b = tripleAt(positions, triangles[3 * triangle + 1]);
  const c = tripleAt(positions, triangles[3 * triangle + 2]);
  return times(0.5, cross(minus(b, a), minus(c, a)));
}
