/** Keys and list positions that lead to an entry of a case, or of the options that mirror it. */
export type Path = readonly (string | number)[];

/** Where a fault lies. Each layer adds what it knows. */
export interface Place {
  readonly path?: Path;
  /** Characters into the formula that stands at `path`. */
  readonly offset?: number;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Input that is refused, or a run that cannot go on. Any other error from Fluxfold is a bug. */
export class FluxfoldError extends Error {
  /** Tells it from other errors. */
  override readonly name = "FluxfoldError";

  constructor(
    /** The cause, without the place. */
    readonly reason: string,
    /** Where the cause lies, as far as that is known: a file, a line and column, or a path of keys. */
    readonly place: Place = {},
  ) {
    super([position(place), pathText(place.path ?? []), reason].filter(Boolean).join(": "));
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
    throw new FluxfoldError(error.reason, { ...error.place, path });
  }
}
