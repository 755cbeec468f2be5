import { parse } from "fast-plist";
import { InputError, messageOf } from "./errors";

// The parser is the one that VS Code uses for grammars. It knows neither CDATA nor upper-case hex, nor comments in a value.
const BEYOND_PARSER = /<!\[CDATA\[([^]*?)\]\]>|<!--[^]*?-->|&#x[\dA-F]+;/gi;

function simplify(found: string, characters: string | undefined): string {
  if (characters !== undefined) return characters.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return found.startsWith("&") ? found.toLowerCase() : "";
}

/** Reads an XML property list. */
export function parsePlist(text: string): unknown {
  try {
    const xml = text.replace(/\r\n?/g, "\n").replace(BEYOND_PARSER, simplify).trim();
    if (!/<\/plist\s*>$/.test(xml)) throw new Error("it does not end with </plist>");
    return parse(xml);
  } catch (cause) {
    const reason = messageOf(cause)
      .replace(/^Near offset \d+: /, "")
      .replace(/ ~~~([^]*)~~~$/, ', before "$1"')
      .replace(/\s+/g, " ");
    throw new InputError("bad-plist", `This is not a valid XML property list (${reason}). Mend the XML.`, { cause });
  }
}

export function isDictionary(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
