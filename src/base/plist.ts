import { parse } from "plist";
import { InputError, messageOf } from "./input-error";

/** Reads an XML property list. */
export function parsePlist(text: string): unknown {
  try {
    return parse(text.trimStart());
  } catch (cause) {
    const reason = messageOf(cause).split("\n")[0] ?? "";
    throw new InputError("bad-plist", `This is not a valid XML property list (${reason}). Mend the XML.`, { cause });
  }
}

export function isDictionary(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
