import { bipolarCharts } from "@fluxfold/grid-bipolar";
import { cartesianCharts } from "@fluxfold/grid-cartesian";
import { cubedSphereCharts } from "@fluxfold/grid-cubed-sphere";
import { curvedCharts } from "@fluxfold/grid-curved";
import { cylindricalCharts } from "@fluxfold/grid-cylindrical";
import { ellipticCharts } from "@fluxfold/grid-elliptic";
import { sphericalCharts } from "@fluxfold/grid-spherical";
import { torusCharts } from "@fluxfold/grid-torus";
import { portableWriters } from "@fluxfold/io";
import { plainBackend, wasmBackend } from "@fluxfold/kernels";
import { builtInModels } from "@fluxfold/models";
import { boundaryKinds, reconstructions } from "@fluxfold/operators";
import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { explicitSteppers, implicitSteppers } from "@fluxfold/solvers";

/** The plugins that work everywhere. They are bound exactly as a user's are. */
export const BUILT_IN: readonly Plugin[] = [
  ...[
    cartesianCharts,
    cylindricalCharts,
    sphericalCharts,
    cubedSphereCharts,
    torusCharts,
    bipolarCharts,
    ellipticCharts,
    curvedCharts,
  ],
  ...[reconstructions, boundaryKinds, explicitSteppers, implicitSteppers, builtInModels, portableWriters],
  definePlugin({ name: "fluxfold/backends", provides: [wasmBackend, plainBackend] }),
];
