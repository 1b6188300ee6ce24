import { FluxfoldError, type Path } from "@fluxfold/errors";

/** The path of one of the picture's options in a case. */
export const optionPath = (...keys: Path): Path => ["output", "picture", ...keys];

export function refuse(reason: string, ...keys: Path): never {
  throw new FluxfoldError(reason, { path: optionPath(...keys) });
}
