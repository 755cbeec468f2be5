import type { SourceFile } from "../engine/link/source-file";
import { readYaml, type YamlMap, type YamlNode, type YamlScalar } from "../engine/parse/yaml";
import { reachable } from "./graph";
import { problemAt, type Problem } from "./problem";
import { closestName } from "./spelling";
import { HEADER_KEYS, META_KEYS, NESTING_KEYS, PATTERN_KEYS, type SyntaxKeys } from "./syntax-keys";

/** Notes for people, which grammars converted from TextMate's format are full of. */
const REMARKS = /^(?:comments?|uuid|authors?|description)$/;

/** What TextMate calls them. */
const TEXTMATE_KEYS = {
  header: new Map([
    ["scopeName", "scope"],
    ["fileTypes", "file_extensions"],
    ["patterns", "contexts"],
    ["repository", "contexts"],
  ]),
  pattern: new Map([
    ["name", "scope"],
    ["begin", "match"],
    ["contentName", "meta_content_scope"],
    ["beginCaptures", "captures"],
  ]),
};

/** Sublime passes over a key that it does not know, or does not expect in that place, without a word. */
export function checkKeys(file: SourceFile): Problem[] {
  const { root } = readYaml(file.text);
  if (root?.kind !== "map") return [];
  const contexts = root.entries.find(({ key }) => key.text === "contexts")?.value;
  const nodes = reachable(contexts?.kind === "map" ? contexts.entries.map(({ value }) => value) : [], nestedIn);
  const patterns = [...nodes].filter((node) => node.kind === "map");
  return [
    ...root.entries.flatMap(({ key }) => checkKnown(file, key, HEADER_KEYS, TEXTMATE_KEYS.header)),
    ...patterns.flatMap((pattern) => checkPattern(file, pattern)),
  ];
}

function nestedIn(node: YamlNode): readonly YamlNode[] {
  if (node.kind !== "map") return node.kind === "list" ? node.items : [];
  return node.entries.flatMap(({ key, value }) => (NESTING_KEYS.has(key.text) && value.kind === "list" ? value : []));
}

function checkKnown(
  file: SourceFile,
  key: YamlScalar,
  known: SyntaxKeys,
  synonyms: ReadonlyMap<string, string>,
): Problem[] {
  if (known.has(key.text) || REMARKS.test(key.text)) return [];
  const meant = synonyms.get(key.text) ?? closestName(key.text, known.keys());
  const ignored = `Sublime ignores the key "${key.text}" here.`;
  if (meant === undefined) return [problemAt(file, key, "unknown-key", ignored)];
  return [problemAt(file, key, "misspelt-key", `${ignored} Did you mean "${meant}"?`)];
}

function checkPattern(file: SourceFile, { entries }: YamlMap): Problem[] {
  const keys = entries.map(({ key }) => key);
  const unknown = keys.flatMap((key) => checkKnown(file, key, PATTERN_KEYS, TEXTMATE_KEYS.pattern));
  // With "match" or an action misspelt, every key beside it would be out of place.
  if (unknown.some(({ code }) => code === "misspelt-key")) return unknown;
  const names = keys.map(({ text }) => text);
  const misplaced = keys.flatMap((key) => {
    const reason = whyMisplaced(key.text, names);
    return reason === undefined ? [] : problemAt(file, key, "misplaced-key", `"${key.text}" has no effect ${reason}`);
  });
  return [...unknown, ...misplaced];
}

function whyMisplaced(key: string, beside: readonly string[]): string | undefined {
  const leader = ["include", "match"].find((name) => beside.includes(name));
  if (leader !== undefined && key !== leader && (key === "match" || META_KEYS.has(key))) {
    return `beside "${leader}". Make it an item of its own, starting with "- ".`;
  }
  const needed = PATTERN_KEYS.get(key)?.needs;
  if (!needed || needed.some((name) => beside.includes(name))) return undefined;
  return `without ${needed.map((name) => `"${name}"`).join(" or ")} in the same item.`;
}

/** YAML itself rejects a tab in indentation. Elsewhere it is hard to see, and Sublime's documentation forbids it. */
export function checkTabs(file: SourceFile): Problem[] {
  const [first, ...others] = file.text.matchAll(/\t.*/g);
  if (!first) return [];
  const count = others.length > 0 ? ` (1 of ${others.length + 1} lines)` : "";
  const message = `This line has a tab${count}, which Sublime's documentation forbids. Use spaces, or \\t in a regex.`;
  return [problemAt(file, { start: first.index, end: first.index + 1 }, "tab", message)];
}
