// Writes a C-grid round a NACA 0012 aerofoil as a PLOT3D file: node make-mesh.js [FILE] [FINENESS]
//
// The map x + iy = FOCUS + (u + iv)^2 unrolls the aerofoil and its wake into a low bump v = S(u). The grid lines
// follow that bump, so that they wrap round the nose and meet again behind the trailing edge.
import { writeFileSync } from "node:fs";

const [file = new URL("naca0012.p2dfmt", import.meta.url), fineness = 1] = process.argv.slice(2);

/** Cells along each half of the aerofoil, along each side of the wake, and outward. */
const CELLS = { surface: 32 * fineness, wake: 16 * fineness, outward: 28 * fineness };
/** Half way from the nose to its centre of curvature. */
const FOCUS = 0.008;
/** u at the trailing edge; and u or v at the far field, 16 chords away. */
const TRAILING = Math.sqrt(1 - FOCUS);
const FAR = 4;

/** The half thickness of the section, with a closed trailing edge. */
const thickness = (x) =>
  0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);

/** From 0 to 1 in steps that grow by the factor exp(growth) in all. */
const stretched = (share, growth) => Math.expm1(growth * share) / Math.expm1(growth);

/** [u, v] of the node that lies n cells behind the nose, on the upper surface or the wake. */
function unrolled(n) {
  if (n >= CELLS.surface)
    return [TRAILING + (FAR - TRAILING) * stretched(Math.abs(n - CELLS.surface) / CELLS.wake, 3), 0];
  const x = (n / CELLS.surface) ** 2;
  const radius = Math.hypot(x - FOCUS, thickness(x));
  return [Math.sqrt((radius + x - FOCUS) / 2), Math.sqrt((radius - x + FOCUS) / 2)];
}

const half = CELLS.surface + CELLS.wake;
const x = [];
const y = [];
for (let j = 0; j <= CELLS.outward; j++) {
  for (let n = -half; n <= half; n++) {
    const [along, bump] = unrolled(Math.abs(n));
    const u = Math.sign(n) * along;
    const v = bump + FAR * stretched(j / CELLS.outward, 2.8);
    x.push(FOCUS + u * u - v * v);
    y.push(2 * u * v);
  }
}
writeFileSync(file, ["1", `${2 * half + 1} ${CELLS.outward + 1}`, ...x, ...y, ""].join("\n"));
