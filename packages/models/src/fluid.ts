import type { Law } from "@fluxfold/solvers";
import type { WrittenEquations } from "./equations.js";

/** A law's density, and the fields that are amounts of something for each unit of it. */
export function fluidOf({ physics, conserved, passive, fractions, entropy }: WrittenEquations): Law["fluid"] {
  const { carrier, momentum } = physics.model;
  const density = conserved.find(({ name }) => name === carrier);
  if (!density) return undefined;
  const sets = fractions.map((set) => passive.filter(({ value }) => set.includes(value)).map(({ field }) => field));
  const amounts = [
    ...conserved.filter(({ name }) => name === momentum),
    ...[...passive, ...(entropy ? [entropy] : [])].map(({ field }) => field),
  ];
  const alone = amounts.filter((field) => !sets.flat().includes(field));
  return { density, carried: [...sets, ...alone.map((field) => [field])] };
}
