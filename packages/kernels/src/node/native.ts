import { FluxfoldError } from "@fluxfold/errors";
import { BACKENDS } from "../backend.js";
import { printKernels } from "../print-c.js";
import { buildLibrary, compilerObstacle } from "./compiler.js";
import { loadKoffi, loadLibrary, openLibrary } from "./library.js";

const PROBE = "#include <math.h>\ndouble works(double x) { return sin(x); }\n";

/** Compiles kernels with the system's C compiler, for the widest vectors that this processor has. */
export const nativeBackend = BACKENDS.define({
  name: "native",
  fetchesAhead: true,
  obstacle() {
    try {
      loadKoffi();
      return compilerObstacle() ?? void loadLibrary(buildLibrary(PROBE));
    } catch (error) {
      if (error instanceof FluxfoldError) return error.reason;
      throw error;
    }
  },
  compile(kernels, host) {
    const { header, functions, scratch } = printKernels(kernels, host);
    const code = { library: buildLibrary({ header, functions }), count: kernels.length };
    return { entries: openLibrary(code.library, code.count, host.memory), scratch, code };
  },
});
