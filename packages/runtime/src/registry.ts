import "reflect-metadata";
import { choose, FluxfoldError, type Path } from "@fluxfold/errors";
import type { Catalog, Extension, ExtensionPoint } from "@fluxfold/plugin";
import { injectable, multiInject } from "inversify";

/** One thing that a plugin provides, as it is bound in the container. */
export interface Provision {
  readonly extension: Extension;
  readonly plugin: string;
}

export const PROVISION = Symbol("provision");

export const PICTURES = "fluxfold/pictures";
/** Built-in plugins with names that a user's plugin may have had first. They give way to it. */
const NEWCOMERS = [PICTURES];

const keyOf = ({ point, name }: Extension): string => `${point} "${name.toLowerCase()}"`;

@injectable()
export class Registry implements Catalog {
  readonly provisions: Provision[];

  constructor(@multiInject(PROVISION) offered: Provision[]) {
    const isNewcomer = ({ plugin }: Provision): boolean => NEWCOMERS.includes(plugin);
    const taken = new Set(offered.filter((offer) => !isNewcomer(offer)).map(({ extension }) => keyOf(extension)));
    this.provisions = offered.filter((offer) => !isNewcomer(offer) || !taken.has(keyOf(offer.extension)));
    const claims = new Map<string, string>();
    for (const { extension, plugin } of this.provisions) {
      const key = keyOf(extension);
      if (claims.has(key))
        throw new FluxfoldError(`the plugins "${claims.get(key)}" and "${plugin}" both provide the ${key}; rename one`);
      claims.set(key, plugin);
    }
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
