import { expect, test } from "vitest";

// Programs written against a release must keep working. Names may be added to these lists, and never taken from them.
const EVERYWHERE = `FluxfoldError LIMITS abs advect call component converge createChart createGrid createModel createRuntime createSimulation
  cross curl defineBoundaryKind defineChart defineModel definePlugin defineReconstruction defineStepper defineWriter derive describeChart div
  dot evaluate grad harmonic laplace linearOperator loadCase max metric min norm outer perpendicular rate readPlot3d scalar scalarField
  simulate solve sqrt tensor tensorField trace transport transpose vector vectorField where
  det eigmax eigmin expm inverse logm readPlot3dBlocks`;

test.each([
  [
    "fluxfold",
    () => import("fluxfold"),
    `${EVERYWHERE} loadCaseFile openOutput readResult restoreCheckpoint save saveCheckpoint saveMatrix`,
  ],
  ["fluxfold/browser", () => import("fluxfold/browser"), EVERYWHERE],
  [
    "fluxfold/conformance",
    () => import("fluxfold/conformance"),
    "assertConforms boundaries checkAdjoint checkDissipation checkCase checkChart checkConservation checkModel checkReconstruction fields formatConformance grids solenoidalFlows warpedCharts",
  ],
  [
    "fluxfold/stencils",
    () => import("fluxfold/stencils"),
    "Fraction amplificationOf applyCompact compactPoisson compactScheme decouplesOddEven mimeticDivergence mimeticGradient modifiedEquation modifiedWaveNumber stabilityLimit taylorStencil",
  ],
])("%s exports just its public names", async (_, load, names) => {
  expect(Object.keys(await load()).sort()).toEqual(names.split(/\s+/).sort());
});
