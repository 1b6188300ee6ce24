import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildLibrary } from "@fluxfold/kernels/node";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratch } from "../../../tests/support/helpers.js";
import { installationOf } from "../src/installation.js";

/** A stand-in for mpicc. Like the real ones, it gives the C compiler's version whichever MPI is behind it. */
const WRAPPER = `#!/bin/sh
cd "$(dirname "$0")"
case $1 in --version) echo gcc; exit;; -show) cat links; exit;; -E) cat mpi.h; exit;; esac
while [ "$1" != -o ]; do shift; done
cat - links mpi.h > "$2"
`;

test.each(["links", "mpi.h"])("the bridge is built anew when the %s behind one mpicc change", (part) => {
  const folder = scratch({ mpicc: WRAPPER, links: "-lmpi", "mpi.h": "Open MPI" });
  const wrapper = join(folder, "mpicc");
  chmodSync(wrapper, 0o755);
  vi.stubEnv("XDG_CACHE_HOME", folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const build = () => buildLibrary("bridge", wrapper, installationOf(wrapper));
  const first = build();
  expect(build()).toBe(first);
  writeFileSync(join(folder, part), "MPICH");
  expect(build()).not.toBe(first);
});
