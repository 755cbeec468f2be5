import { isBlank, ProblemList, written, YamlFields } from "./fields";
import {
  unreadableFile,
  type Action,
  type Captures,
  type ContextBody,
  type MatchPattern,
  type Pattern,
  type SyntaxFile,
  type SyntaxHeader,
  type Target,
  type Written,
} from "./syntax-file";
import { firstDocumentOf, readYaml, type YamlEntry, type YamlNode } from "./yaml";

export function parseSublimeSyntax(text: string): SyntaxFile {
  const yaml = readYaml(text);
  if (!yaml.root) return unreadableFile(yaml.problem);
  if (yaml.root.kind !== "map") {
    const message = 'A syntax must be a YAML mapping with "scope" and "contexts".';
    return unreadableFile({ code: "bad-value", severity: "error", message, start: 0, end: 1 });
  }

  const problems = new ProblemList();
  if (yaml.problem) problems.list.push(yaml.problem);
  const fields = new YamlFields(yaml.root, problems);
  const version = fields.text("version");
  if (version && version.text !== "1" && version.text !== "2") {
    problems.warning("bad-value", version, '"version" must be 1 or 2.');
  }
  const variables = fields.map("variables");
  return {
    header: readHeader(fields),
    version: version?.text === "2" ? 2 : 1,
    parents: fields.texts("extends"),
    variables: (variables?.entries ?? []).flatMap(({ key }) => {
      const value = variables?.text(key.text);
      return value ? [{ name: written(key), value }] : [];
    }),
    contexts: (fields.map("contexts")?.entries ?? []).map(({ key, value }) => ({
      name: written(key),
      ...parseContext(value, problems),
    })),
    problems: problems.list,
  };
}

function readHeader(fields: YamlFields): SyntaxHeader {
  return {
    name: fields.text("name")?.text,
    scope: fields.text("scope")?.text.trim(),
    hidden: fields.flag("hidden") ?? false,
    extensions: [...fields.texts("file_extensions"), ...fields.texts("hidden_file_extensions")].map(({ text }) => text),
    firstLineMatch: fields.text("first_line_match"),
  };
}

/** Skips the two keys that make up nearly all of a file. So a syntax with broken rules is still found by its header. */
export function parseSublimeSyntaxHeader(text: string): SyntaxHeader {
  const sections = firstDocumentOf(text).split(/^(?=[A-Za-z_]+[ \t]*:)/m);
  const headerOnly = sections.filter((section) => !/^(?:contexts|variables)[ \t]*:/.test(section)).join("");
  const { header } = parseSublimeSyntax(headerOnly);
  return header.scope === undefined ? parseSublimeSyntax(text).header : header;
}

/** Of two in one rule, the earlier counts. Only that `embed` wins over `set` is known, from the Mermaid package. */
const ACTIONS = ["embed", "branch", "push", "set", "fail"] as const;

type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

/** Meta patterns count wherever they stand, and unknown keys are ignored: the default packages rely on both. */
function parseContext(node: YamlNode, problems: ProblemList): ContextBody {
  const patterns: Pattern[] = [];
  const body: Draft<ContextBody> = { start: node.start, end: node.end, patterns };
  if (node.kind !== "list") {
    if (!isBlank(node)) problems.warning("bad-value", node, 'A context must be a list. Start each pattern with "- ".');
    return body;
  }
  for (const item of node.items) {
    if (item.kind !== "map") {
      problems.warning("bad-value", item, 'A pattern must be a mapping, such as "match: …" or "include: …".');
      continue;
    }
    const fields = new YamlFields(item, problems);
    const include = fields.text("include");
    const match = fields.regex("match");
    if (include) patterns.push({ include, applyPrototype: fields.flag("apply_prototype") });
    else if (match) patterns.push(parseRule(match, fields, problems));
    else readMetaPattern(fields, body);
  }
  return body;
}

function readMetaPattern(fields: YamlFields, body: Draft<ContextBody>): void {
  body.metaScope = fields.text("meta_scope")?.text ?? body.metaScope;
  body.metaContentScope = fields.text("meta_content_scope")?.text ?? body.metaContentScope;
  body.includePrototype = fields.flag("meta_include_prototype") ?? body.includePrototype;
  if (fields.entry("clear_scopes")) body.clearScopes = fields.count("clear_scopes") ?? 0;
  if (fields.flag("meta_prepend")) body.merge = "prepend";
  if (fields.flag("meta_append")) body.merge = "append";
}

function parseRule(match: Written, fields: YamlFields, problems: ProblemList): MatchPattern {
  const pop = fields.count("pop");
  const withPrototype = fields.entry("with_prototype");
  return {
    match,
    scope: fields.text("scope")?.text,
    captures: parseCaptures(fields.map("captures"), problems),
    pop: pop === true ? 1 : pop,
    action: parseAction(fields, problems),
    withPrototype: withPrototype && parseContext(withPrototype.value, problems),
  };
}

function parseCaptures(fields: YamlFields | undefined, problems: ProblemList): Captures | undefined {
  return fields?.entries
    .flatMap(({ key }): Captures => {
      if (/^\d{1,4}$/.test(key.text)) return [[Number(key.text), fields.text(key.text)?.text ?? ""]];
      problems.warning("bad-capture", key, `Sublime takes only group numbers here. Use the number of "${key.text}".`);
      return [];
    })
    .sort(([a], [b]) => a - b);
}

function parseAction(fields: YamlFields, problems: ProblemList): Action | undefined {
  const [kind, rival] = ACTIONS.filter((key) => fields.entry(key));
  const entry = kind && fields.entry(kind);
  if (!entry) return undefined;
  if (rival) {
    const at = fields.entry(rival)?.key ?? entry.key;
    problems.warning(
      "conflicting-actions",
      at,
      `A rule cannot both ${kind} and ${rival}, so "${rival}" is ignored. Keep one of them.`,
    );
  }

  const missing = (key: string) => `"${kind}" needs "${key}" beside it. Add one.`;

  switch (kind) {
    case "push":
    case "set":
      return { kind, targets: parseTargets(entry, problems) };
    case "fail": {
      const point = fields.text("fail");
      return point && { kind, point };
    }
    case "branch": {
      if (!fields.entry("branch_point")) problems.warning("missing-key", entry.key, missing("branch_point"));
      const point = fields.text("branch_point") ?? { ...written(entry.key), text: "" };
      return { kind, point, targets: parseTargets(entry, problems) };
    }
    case "embed": {
      if (entry.value.kind === "list" && entry.value.items[0]?.kind !== "map") {
        problems.error("bad-value", entry.value, '"embed" takes one context, not a list. Name a single one.');
      }
      const escape = fields.regex("escape");
      if (!escape) problems.error("missing-key", entry.key, missing("escape"));
      const scope = fields.text("embed_scope")?.text;
      const escapeCaptures = parseCaptures(fields.map("escape_captures"), problems);
      return escape && { kind, targets: parseTargets(entry, problems), scope, escape, escapeCaptures };
    }
  }
}

function parseTargets({ value }: YamlEntry, problems: ProblemList): Target[] {
  const isSeveral = value.kind === "list" && value.items.length > 0 && value.items[0]?.kind !== "map";
  return (isSeveral ? value.items : [value]).map((item) =>
    item.kind === "scalar" ? written(item) : parseContext(item, problems),
  );
}
