import { manufactured } from "./manufactured.js";
import { models } from "./models.js";
import { spellings } from "./spellings.js";

export const LAWS = { manufactured, spellings, models };

/** Checks one draw of a law. It has "held", or was "refused" as a combination that is ruled out; else this throws. */
export async function outcomeOf(law, draw) {
  try {
    await law.check(draw);
    return "held";
  } catch (error) {
    if (error.code === "unsupported-combination") return "refused";
    throw error;
  }
}
