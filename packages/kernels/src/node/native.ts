import { FluxfoldError } from "@fluxfold/errors";
import { BACKENDS } from "../backend.js";
import { printKernels } from "../print-c.js";
import { buildLibrary, compilerObstacle } from "./compiler.js";
import { loadKoffi, openLibrary } from "./library.js";

/** Large pages spare the sweeps most address translations. Where the system will not give them, nothing happens. */
const LARGE_PAGES = `
#ifdef __linux__
#include <sys/mman.h>
#endif
void use_large_pages(double *heap, double used) {
#ifdef MADV_HUGEPAGE
  const unsigned long page = 1ul << 21, from = ((unsigned long)heap + page - 1) & -page, to = (unsigned long)(heap + (long)used) & -page;
  if (to > from && madvise((void *)from, to - from, MADV_HUGEPAGE) == 0) madvise((void *)from, to - from, 25 /* MADV_COLLAPSE */);
#endif
}
`;

/** Compiles kernels with the system's C compiler, for the widest vectors that this processor has. */
export const nativeBackend = BACKENDS.define({
  name: "native",
  obstacle() {
    try {
      loadKoffi();
      return compilerObstacle() ?? void buildLibrary("#include <math.h>\ndouble works(double x) { return sin(x); }\n");
    } catch (error) {
      if (error instanceof FluxfoldError) return error.reason;
      throw error;
    }
  },
  compile(kernels, host) {
    const { source, scratch } = printKernels(kernels, host);
    const code = { library: buildLibrary(source + LARGE_PAGES), count: kernels.length };
    loadKoffi().load(code.library).func("void use_large_pages(double *, double)")(
      new Float64Array(host.memory.buffer, 0, 1),
      host.used,
    );
    return { entries: openLibrary(code.library, code.count, host.memory), scratch, code };
  },
});
