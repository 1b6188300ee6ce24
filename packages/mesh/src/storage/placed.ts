import type { Domain } from "../domain/domain.js";
import type { Mask } from "../domain/mask.js";
import type { Topology } from "../topology/topology.js";
import type { Storage } from "./storage.js";
/** The first three layers of a grid, from which its tables and links are made. */
export interface Placed {
  readonly domain: Domain;
  readonly topology: Topology;
  readonly storage: Storage;
  readonly mask?: Mask;
}
