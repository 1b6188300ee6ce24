// Translates the special functions from TypeScript to C, for the native back end.
import { writeFileSync } from "node:fs";
import { ROUTINES_FILE, routinesModule } from "./special-c/routines.mjs";

writeFileSync(ROUTINES_FILE, routinesModule());
