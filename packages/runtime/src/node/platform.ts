import { netcdfWriter } from "@fluxfold/io/node";
import { createTeam, nativeBackend, room, usableCores, useLargePages } from "@fluxfold/kernels/node";
import { definePlugin } from "@fluxfold/plugin";
import { Platform } from "../execution.js";
import { pictureFormats } from "./picture-writers.js";

/** What Node adds: native kernels, threads, NetCDF and pictures. */
export const nodePlatform = new Platform(
  [definePlugin({ name: "fluxfold/node", provides: [nativeBackend, netcdfWriter] }), pictureFormats],
  { cores: usableCores(), createTeam },
  room,
  useLargePages,
);
