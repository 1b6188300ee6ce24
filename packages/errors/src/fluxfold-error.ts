import type { DiagnosticCode } from "./codes.js";
import type { Diagnostic, Path, Place } from "./diagnostic.js";

/** Input that is refused, or a run that cannot go on. Any other error from Fluxfold is a bug. */
export class FluxfoldError extends Error implements Diagnostic {
  /** It ends the run. */
  readonly severity = "error";
  /** Tells it from other errors. */
  override readonly name = "FluxfoldError";

  constructor(
    /** The cause, without the place. */
    readonly reason: string,
    /** Where the cause lies, as far as that is known: a file, a line and column, or a path of keys. */
    readonly place: Place = {},
    /** What kind of thing is the matter. */
    readonly code: DiagnosticCode = "invalid-input",
  ) {
    super([position(place), pathText(place.path ?? []), reason].filter(Boolean).join(": "));
  }

  /** @internal The same error, with more said about its cause or its place. */
  amended(reason: string, place: Place = this.place): FluxfoldError {
    return new FluxfoldError(reason, place, this.code);
  }
}

function position({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

function pathText(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i > 0 ? `.${key}` : key)).join("");
}

/** Runs `action`. A refusal from it that does not yet know its place is given this one. */
export function within<T>(path: Path | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FluxfoldError) || error.place.path || error.place.file || !path) throw error;
    throw error.amended(error.reason, { ...error.place, path });
  }
}
