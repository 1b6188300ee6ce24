import { netcdfWriter } from "@fluxfold/io/node";
import { createTeam, nativeBackend, room, usableCores } from "@fluxfold/kernels/node";
import { definePlugin } from "@fluxfold/plugin";
import { Platform } from "../execution.js";

/** What Node adds: native kernels, threads and NetCDF. */
export const nodePlatform = new Platform(
  [definePlugin({ name: "fluxfold/node", provides: [nativeBackend, netcdfWriter] })],
  { cores: usableCores(), createTeam },
  room,
);
