// Short ways to write the claims of the score.
import { checkAdjoint, checkConservation, checkConsistency, checkDissipation } from "fluxfold/conformance";

export const conserves = (chart, rate, more) => () => checkConservation({ chart, rate, ...more });
export const converges = (chart, apply, reference, more) => () =>
  checkConsistency({ chart, apply, reference, ...more });
export const dissipates = (chart, apply, more) => () => checkDissipation({ chart, apply, ...more });
export const areAdjoint = (chart, first, second) => () => checkAdjoint({ chart, first, second });

export const VECTOR = { rank: 1 };
export const TENSOR = { rank: 2 };
export const WEDGE = { axes: { phi: { range: [0, 1], periodic: true } } };
export const RING = { axes: { x: { range: [0, 1], periodic: true } }, uniform: true };
export const SKEWED = { coordinates: ["a", "b"], embedding: ["a + b/2 + 0.1*sin(2*b)", "b + 0.1*sin(2*a)"] };
export const HYPERBOLIC = { coordinates: ["u", "w"], metric: ["1/w^2", "1/w^2"] };
export const ATMOSPHERE = { axes: { r: { range: [6.371e6, 6.381e6] } } };
