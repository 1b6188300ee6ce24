import { abs, call, max, min, type Term, where } from "@fluxfold/forms";
import { definePlugin, type Extension, type Plugin } from "@fluxfold/plugin";
import { mp9 } from "./monotonicity-preserving.js";
import { defineReconstruction, type Reconstruction } from "./reconstruction.js";
import { quartic, wenoOfMeans, wenoOfPoints } from "./weno.js";

type Number0 = Term<0>;
type HalfSlope = (below: Number0, above: Number0) => Number0;

/** Of three values, the one nearest to zero if they agree in sign, and else zero. */
function minmod(a: Number0, b: Number0, c: Number0): Number0 {
  return max(min(a, b, c), min(max(a, b, c), 0));
}

/** A straight line through each cell. `halfSlope` takes the differences to the cell below and the cell above. */
const straight =
  (halfSlope: HalfSlope): Reconstruction["faces"] =>
  ([a, b, c]) => {
    const rise = halfSlope(b.minus(a), c.minus(b));
    return [b.minus(rise), b.plus(rise)];
  };

const limited = (name: string, halfSlope: HalfSlope): Extension =>
  defineReconstruction({ name, reach: 1, bounded: true, faces: straight(halfSlope) });

const central = (below: Number0, above: Number0): Number0 => below.plus(above).times(0.25);

export const upwind = defineReconstruction({
  name: "upwind",
  reach: 0,
  bounded: true,
  linear: true,
  faces: ([cell]) => [cell, cell],
});

export const reconstructions: Plugin = definePlugin({
  name: "fluxfold/reconstructions",
  provides: [
    upwind,
    defineReconstruction({ name: "centered", reach: 1, linear: true, faces: straight(central), interpolate: quartic }),
    limited("minmod", (below, above) => minmod(below, above, above).times(0.5)),
    limited("van-leer", (below, above) =>
      where(call(">", below.times(above), 0), below.times(above).over(below.plus(above)), 0),
    ),
    limited("mc", (below, above) => minmod(below, above, central(below, above))),
    defineReconstruction({
      name: "koren",
      reach: 1,
      bounded: true,
      faces([a, b, c]) {
        const below = b.minus(a);
        const above = c.minus(b);
        const rise = (behind: Number0, ahead: Number0): Number0 =>
          minmod(below, above, behind.plus(ahead.times(2)).over(6));
        return [b.minus(rise(above, below)), b.plus(rise(below, above))];
      },
    }),
    defineReconstruction({ name: "weno5", reach: 2, faces: wenoOfMeans, interpolate: wenoOfPoints }),
    mp9,
    defineReconstruction({
      name: "lax-wendroff",
      reach: 1,
      linear: true,
      stepsInTime: true,
      faces: ([a, b, c], courant) =>
        [a, c].map((other, end) => b.plus(other.minus(b).times(abs(courant[end]).negated().plus(1).times(0.5)))) as [
          Number0,
          Number0,
        ],
    }),
  ],
});
