import { FluxfoldError } from "@fluxfold/errors";

/** Does some work on a picture, and has any failure name its file. */
export function drawing(file: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (error instanceof FluxfoldError && error.place.file) throw error;
    const failure = new FluxfoldError(`cannot draw it: ${(error as Error)?.message ?? error}`, { file });
    throw Object.assign(failure, { cause: error });
  }
}
