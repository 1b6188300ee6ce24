import { boundaryKinds, builtInOperators } from "@fluxfold/forms";
import { bipolarCharts } from "@fluxfold/grid-bipolar";
import { cartesianCharts } from "@fluxfold/grid-cartesian";
import { cubedShellCharts } from "@fluxfold/grid-cubed-shell";
import { cubedSphereCharts } from "@fluxfold/grid-cubed-sphere";
import { curvedCharts } from "@fluxfold/grid-curved";
import { cylindricalCharts } from "@fluxfold/grid-cylindrical";
import { ellipticCharts } from "@fluxfold/grid-elliptic";
import { sphericalCharts } from "@fluxfold/grid-spherical";
import { torusCharts } from "@fluxfold/grid-torus";
import { portableWriters } from "@fluxfold/io";
import { plainBackend, wasmBackend } from "@fluxfold/kernels";
import { builtInModels } from "@fluxfold/models";
import { builtInSchemes, reconstructions } from "@fluxfold/operators";
import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { explicitSteppers, implicitSteppers, linearSolvers } from "@fluxfold/solvers";

/** The plugins that work everywhere. They are bound exactly as a user's are. */
export const BUILT_IN: readonly Plugin[] = [
  cartesianCharts,
  cylindricalCharts,
  sphericalCharts,
  cubedSphereCharts,
  cubedShellCharts,
  torusCharts,
  bipolarCharts,
  ellipticCharts,
  curvedCharts,
  builtInOperators,
  builtInSchemes,
  reconstructions,
  boundaryKinds,
  explicitSteppers,
  implicitSteppers,
  linearSolvers,
  builtInModels,
  portableWriters,
  definePlugin({ name: "fluxfold/backends", provides: [wasmBackend, plainBackend] }),
];

/** The names of the first release, which no plugin may take. Every later built-in gives way to a user's of its name. */
export const FIRST_NAMES: ReadonlySet<string> = new Set(
  [
    "cartesian polar cylindrical spherical sphere cubed-sphere torus bipolar bispherical elliptic prolate-spheroidal oblate-spheroidal hyperbolic schwarzschild",
    "upwind centered minmod van-leer mc koren weno5 lax-wendroff",
    "value exact derivative curvature robin normal-value normal-derivative extrapolate outflow no-flux wall",
    "euler ssp-rk2 ssp-rk3 rk4 adaptive leapfrog backward-euler crank-nicolson imex",
    "euler shallow-water",
    "csv png vts vtm pvd nc",
    "wasm plain native",
  ].flatMap((line) => line.split(" ")),
);
