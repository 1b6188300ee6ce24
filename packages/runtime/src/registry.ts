import "reflect-metadata";
import { choose, FluxfoldError, type Path } from "@fluxfold/errors";
import type { Catalog, Extension, ExtensionPoint } from "@fluxfold/plugin";
import { injectable, multiInject } from "inversify";

/** One thing that a plugin provides, as it is bound in the container. */
export interface Provision {
  readonly extension: Extension;
  readonly plugin: string;
  /** Whether a user's own of the same name takes its place. */
  readonly yields?: boolean;
}

export const PROVISION = Symbol("provision");

@injectable()
export class Registry implements Catalog {
  readonly provisions: readonly Provision[];

  constructor(@multiInject(PROVISION) provisions: Provision[]) {
    const claims = new Map<string, Provision>();
    for (const provision of provisions) {
      const { extension, plugin } = provision;
      const key = `${extension.point} "${extension.name.toLowerCase()}"`;
      const earlier = claims.get(key);
      if (earlier && !earlier.yields)
        throw new FluxfoldError(`the plugins "${earlier.plugin}" and "${plugin}" both provide the ${key}; rename one`);
      claims.set(key, provision);
    }
    this.provisions = [...claims.values()];
  }

  all<T extends { readonly name: string }>({ kind }: ExtensionPoint<T>): T[] {
    return this.provisions
      .filter(({ extension }) => extension.point === kind)
      .map(({ extension }) => extension as Extension<T>);
  }

  find<T extends { readonly name: string }>(point: ExtensionPoint<T>, name: string | T, path?: Path): T {
    if (typeof name === "object" && name !== null) return point.define(name);
    const all = this.all(point);
    const chosen = choose(
      point.kind,
      name as string,
      all.map((entry) => entry.name),
      path,
    );
    return all.find((entry) => entry.name === chosen) as T;
  }
}
