import type { SourceFile } from "../engine/link/source-file";
import { readYaml, type YamlMap, type YamlNode, type YamlScalar } from "../engine/parse/yaml";
import { reachable } from "./graph";
import { problemAt, type Problem } from "./problem";
import { closestName } from "./spelling";

const words = (text: string) => text.split(" ");

const HEADER_KEYS = words(
  "name scope version extends file_extensions hidden_file_extensions first_line_match hidden variables contexts",
);

const META_KEYS = words("meta_scope meta_content_scope meta_include_prototype meta_prepend meta_append clear_scopes");

/** Each key of a rule, and those of which it needs one beside it. */
const COMPANIONS = new Map<string, readonly string[]>([
  ...words("scope captures push set pop embed branch fail").map((key) => [key, ["match"]] as const),
  ...words("escape embed_scope escape_captures").map((key) => [key, ["embed"]] as const),
  ["branch_point", ["branch"]],
  ["with_prototype", ["push", "set", "embed", "branch"]],
  ["apply_prototype", ["include"]],
]);

const PATTERN_KEYS = ["match", "include", ...COMPANIONS.keys(), ...META_KEYS];

/** Their values are contexts, or lists of them. */
const NESTING_KEYS = new Set(words("push set embed branch with_prototype"));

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
  const patterns = [...nodes.keys()].filter((node) => node.kind === "map");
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
  known: readonly string[],
  synonyms: ReadonlyMap<string, string>,
): Problem[] {
  if (known.includes(key.text) || REMARKS.test(key.text)) return [];
  const meant = synonyms.get(key.text) ?? closestName(key.text, known);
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
  if (leader !== undefined && key !== leader && (key === "match" || META_KEYS.includes(key))) {
    return `beside "${leader}". Make it an item of its own, starting with "- ".`;
  }
  const needed = COMPANIONS.get(key);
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
