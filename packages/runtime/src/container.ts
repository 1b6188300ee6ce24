import { FIRST_NAMES } from "./built-in.js";
import "reflect-metadata";
import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { Container, ContainerModule } from "inversify";
import { BUILT_IN } from "./built-in.js";
import { Executor, Platform } from "./execution.js";
import { PROVISION, type Provision, Registry } from "./registry.js";
import { Runtime } from "./runtime.js";

function moduleOf(plugin: Plugin, isBuiltIn: boolean): ContainerModule {
  return new ContainerModule(({ bind }) => {
    for (const extension of definePlugin(plugin).provides)
      bind<Provision>(PROVISION).toConstantValue({
        extension,
        plugin: plugin.name,
        yields: isBuiltIn && !FIRST_NAMES.has(extension.name),
      });
  });
}

/** Binds the built-in plugins, the platform's and the user's in a new container, and resolves the runtime from it. */
export function createRuntime(plugins: readonly Plugin[] = [], platform = new Platform()): Runtime {
  const container = new Container({ defaultScope: "Singleton" });
  const builtIn = [...BUILT_IN, ...platform.plugins];
  container.load(...[...new Set([...builtIn, ...plugins])].map((plugin) => moduleOf(plugin, builtIn.includes(plugin))));
  container.bind(Platform).toConstantValue(platform);
  for (const service of [Registry, Executor, Runtime]) container.bind<unknown>(service).toSelf();
  return container.get(Runtime);
}
