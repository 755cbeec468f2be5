import { unreadableFile, type SyntaxFile, type SyntaxHeader } from "../syntax-file";
import { parseContext } from "./contexts";
import { Fields, Problems, written } from "./fields";
import { readYaml } from "./yaml";

export function parseSublimeSyntax(text: string): SyntaxFile {
  const yaml = readYaml(text);
  if (!yaml.root) return unreadableFile(yaml.problem);
  if (yaml.root.kind !== "map") {
    const message = 'A syntax must be a YAML mapping with "scope" and "contexts".';
    return unreadableFile({ code: "bad-value", severity: "error", message, start: 0, end: 1 });
  }

  const problems = new Problems();
  if (yaml.problem) problems.list.push(yaml.problem);
  const fields = new Fields(yaml.root, problems);
  const version = fields.text("version");
  if (version && version.text !== "1" && version.text !== "2") {
    problems.error("bad-value", version, '"version" must be 1 or 2.');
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

function readHeader(fields: Fields): SyntaxHeader {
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
  const sections = text.split(/^(?=[A-Za-z_]+[ \t]*:)/m);
  const headerOnly = sections.filter((section) => !/^(?:contexts|variables)[ \t]*:/.test(section)).join("");
  const { header } = parseSublimeSyntax(headerOnly);
  return header.scope === undefined ? parseSublimeSyntax(text).header : header;
}
