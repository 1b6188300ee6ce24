import { FluxfoldError, LIMITS, type Path, within } from "@fluxfold/errors";
import { canonicalName, isName } from "./tokens.js";

/** Names that may be defined in any order. Each is worked out when it is first needed, and circles are refused. */
export class Definitions<T> {
  private readonly entries = new Map<string, { path: Path; create(): T; value?: T }>();
  private readonly open: string[] = [];

  constructor(private readonly reserved: readonly string[]) {}

  define(given: string, path: Path, create: () => T): void {
    const name = canonicalName(given);
    const earlier = this.entries.get(name);
    if (!isName(name))
      throw new FluxfoldError(`"${given}" cannot be a name; use letters, digits and underscores`, { path });
    if (this.reserved.includes(name))
      throw new FluxfoldError(`the name "${name}" is taken by a coordinate, the time or pi`, { path });
    if (earlier) throw new FluxfoldError(`"${name}" is already defined under ${earlier.path[0]}`, { path });
    this.entries.set(name, { path, create });
  }

  keys(): Iterable<string> {
    return this.entries.keys();
  }

  get(name: string): T | undefined {
    const entry = this.entries.get(name);
    if (!entry || entry.value !== undefined) return entry?.value;
    if (this.open.includes(name)) {
      throw new FluxfoldError(
        `circular definition: ${[...this.open.slice(this.open.indexOf(name)), name].join(" needs ")}`,
        { path: entry.path },
      );
    }
    if (this.open.length > LIMITS.nesting)
      throw new FluxfoldError(`definitions are nested more than ${LIMITS.nesting} deep`, { path: entry.path });
    this.open.push(name);
    try {
      entry.value = within(entry.path, entry.create);
    } finally {
      this.open.pop();
    }
    return entry.value;
  }

  /** Every value, in the order of definition. */
  all(): Map<string, T> {
    return new Map([...this.keys()].map((name) => [name, this.get(name) as T]));
  }
}
