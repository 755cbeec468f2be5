import { VARIABLE_USE } from "../engine/link/variables";
import type { Written } from "../engine/syntax-file";

/** The names of the variables that a regex uses directly. */
export function variablesIn({ text }: Written): string[] {
  return [...text.matchAll(VARIABLE_USE)].map(([, name = ""]) => name);
}
