import { findNodeAtLocation, stripComments, type Node } from "jsonc-parser";
import { Config } from "./config";
import type { ConfigValues } from "./schema";

export type AcceptEntry = NonNullable<ConfigValues["accept"]>[number];

/**
 * A configuration's text with one more accepted pair. It only inserts, so comments, indentation and line endings stay
 * as they are. Throws an `InputError` if the configuration is not valid.
 * @param text Empty for a file that does not exist yet.
 */
export async function addAcceptedPair(text: string, path: string, pair: AcceptEntry): Promise<string> {
  const { file, values } = await Config.parse(text, path);
  const covers = (known: AcceptEntry) =>
    known.vscode === pair.vscode &&
    known.sublime === pair.sublime &&
    (["language", "file", "text"] as const).every((limit) => (known[limit] ?? pair[limit]) === pair[limit]);
  if (values.accept?.some(covers)) return text;

  const entry = formatAcceptEntry(pair);
  const layout = { newline: /\r\n?|\n/.exec(text)?.[0] ?? "\n", step: /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  " };
  const property = ['"accept": [', layout.step + entry, "]"];

  if (!file.root) {
    const body = ['"version": 1,', ...property].map((line) => layout.step + line);
    const comments = text.trim() === "" ? [] : [text.trimEnd()];
    return [...comments, "{", ...body, "}", ""].join(layout.newline);
  }
  const list = findNodeAtLocation(file.root, ["accept"]);
  return list ? append(text, list, [entry], layout) : append(text, file.root, property, layout);
}

/** The entry as it is written: on one line, with its limits first. */
export function formatAcceptEntry({ language, file, text, vscode, sublime, reason }: AcceptEntry): string {
  const fields = Object.entries({ language, file, text, vscode, sublime, reason }).filter(
    ([, value]) => value !== undefined,
  );
  return `{ ${fields.map(([name, value]) => `"${name}": ${JSON.stringify(value)}`).join(", ")} }`;
}

/** Adds lines as the last item of an object or a list. */
function append(text: string, parent: Node, lines: string[], layout: { newline: string; step: string }): string {
  const last = parent.children?.at(-1);
  const close = parent.offset + parent.length - 1;
  const itemsEnd = last ? last.offset + last.length : parent.offset + 1;
  // What lies between the last item and the bracket: perhaps a comma, and comments, which stay with that item.
  const gap = text.slice(itemsEnd, close);
  const kept = gap.trimEnd();
  const trailingComma = stripComments(gap).includes(",");

  const outer = indentationAt(text, parent.offset);
  const lastStartsLine = last !== undefined && /[\r\n]/.test(text.slice(parent.offset, last.offset));
  const indentation = lastStartsLine ? indentationAt(text, last.offset) : outer + layout.step;
  const added = lines.map((line) => layout.newline + indentation + line).join("") + (trailingComma ? "," : "");
  const beforeClose = /[\r\n]/.test(gap.slice(kept.length)) ? gap.slice(kept.length) : layout.newline + outer;
  const comma = last && !trailingComma ? "," : "";
  return text.slice(0, itemsEnd) + comma + kept + added + beforeClose + text.slice(close);
}

function indentationAt(text: string, offset: number): string {
  const lineStart = Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
  return /^[ \t]*/.exec(text.slice(lineStart, offset))?.[0] ?? "";
}
