export { type Catalog, type Extension, ExtensionPoint } from "./extension-point.js";
export { definePlugin, isPlugin, type Plugin } from "./plugin.js";
