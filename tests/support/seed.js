import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.FLUXFOLD_SEED ?? 20261220), numRuns: 25 });
