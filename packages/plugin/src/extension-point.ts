import { FluxfoldError, type Path } from "@fluxfold/errors";

/** Something that a plugin provides, as a `define…` function returns it. */
export type Extension<T extends { readonly name: string } = { readonly name: string }> = T & {
  /** The kind of thing that this is, such as "chart". */
  readonly point: string;
};

type Type = "string" | "number" | "boolean" | "function" | "object" | "list";

/** One kind of thing that plugins can provide. Its interface `T` lives in the package that uses it. */
export class ExtensionPoint<T extends { readonly name: string }> {
  constructor(
    readonly kind: string,
    /** The type of each key; "?" marks one that may be left out. Plugins are often plain JavaScript. */
    private readonly shape: Readonly<Record<Exclude<keyof T, "name">, Type | `${Type}?`>>,
  ) {}

  /** The keys of a definition, besides its name. */
  get keys(): string[] {
    return Object.keys(this.shape);
  }

  /** Checks the shape of a definition, and marks it as one of this kind. */
  define(definition: T): Extension<T> {
    const name: unknown = definition?.name;
    if (typeof name !== "string" || !/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(name)) {
      throw new FluxfoldError(`a ${this.kind} needs a "name" made of letters, digits and hyphens`);
    }
    const entries: Record<string, unknown> = { ...definition };
    for (const [key, wanted] of Object.entries<string>(this.shape)) {
      const value = entries[key];
      const type = wanted.replace("?", "");
      if (value === undefined ? wanted === type : (Array.isArray(value) ? "list" : typeof value) !== type) {
        throw new FluxfoldError(`the ${this.kind} "${name}" needs "${key}" to be of type ${type}`);
      }
    }
    const stray = Object.keys(entries).find((key) => key !== "name" && key !== "point" && !(key in this.shape));
    if (stray) {
      const keys = this.keys.join(", ");
      throw new FluxfoldError(`the ${this.kind} "${name}" has an unknown key "${stray}"; its keys are ${keys}`);
    }
    return { ...definition, point: this.kind };
  }
}

/** Everything that the loaded plugins provide. */
export interface Catalog {
  all<T extends { readonly name: string }>(point: ExtensionPoint<T>): readonly T[];
  /** Looks a name up in any letter case. A definition stands for itself. */
  find<T extends { readonly name: string }>(point: ExtensionPoint<T>, name: string | T, path?: Path): T;
}
