import { InputError } from "../../core/errors";
import { isDictionary, parsePlist } from "../../core/plist";
import { ProblemList } from "./fields";
import {
  unreadableFile,
  type Captures,
  type ContextBody,
  type NamedContext,
  type Pattern,
  type SyntaxFile,
  type Written,
} from "./syntax-file";

type Dictionary = Record<string, unknown>;

/** Reads a TextMate grammar as Sublime's converter does. What that drops is reported as `ignored-feature` warnings. */
export function parseTmLanguage(text: string): SyntaxFile {
  try {
    const grammar = parsePlist(text);
    return new Converter(text, isDictionary(grammar) ? grammar : {}).convert();
  } catch (error) {
    // A RangeError is the call stack's end, in a file that nests too deeply.
    if (!(error instanceof InputError || error instanceof RangeError)) throw error;
    return unreadableFile({ code: "bad-plist", severity: "error", message: error.message, start: 0, end: 1 });
  }
}

const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const isOn = (value: unknown): boolean => value === true || value === 1 || value === "1";

/** "main" and "prototype" are special to Sublime, but ordinary names in a TextMate repository. */
const contextName = (key: string): string => (key === "main" || key === "prototype" ? `repository.${key}` : key);

class Converter {
  private readonly problems = new ProblemList();
  private readonly repository: Dictionary;
  private cursor = 0;

  constructor(
    private readonly text: string,
    private readonly grammar: Dictionary,
  ) {
    this.repository = isDictionary(grammar.repository) ? grammar.repository : {};
  }

  convert(): SyntaxFile {
    const { grammar } = this;
    for (const key of ["injections", "injectionSelector"]) if (key in grammar) this.ignored(key, "injections");
    const firstLineMatch = textOf(grammar.firstLineMatch);
    const named = (name: Written, patterns: Pattern[]): NamedContext => ({
      name,
      start: name.start,
      end: name.end,
      patterns,
    });
    return {
      header: {
        name: textOf(grammar.name),
        scope: textOf(grammar.scopeName),
        hidden: isOn(grammar.hideFromUser) || isOn(grammar.hidden),
        extensions: listOf(grammar.fileTypes).flatMap((type) => textOf(type) ?? []),
        firstLineMatch: firstLineMatch === undefined ? undefined : this.locate(firstLineMatch),
      },
      version: 1,
      parents: [],
      variables: [],
      contexts: [
        named({ ...this.locate("patterns"), text: "main" }, this.patterns(grammar.patterns)),
        ...Object.entries(this.repository).map(([key, rule]) =>
          named({ ...this.locate(key), text: contextName(key) }, this.patterns(Array.isArray(rule) ? rule : [rule])),
        ),
      ],
      problems: this.problems.list,
    };
  }

  private patterns(rules: unknown): Pattern[] {
    return listOf(rules).flatMap((rule) => (isDictionary(rule) && !isOn(rule.disabled) ? this.rule(rule) : []));
  }

  private rule(rule: Dictionary): Pattern[] {
    if ("repository" in rule) this.ignored("repository", "a repository inside a rule");
    const [include, match, begin] = [rule.include, rule.match, rule.begin].map(textOf);
    if (match !== undefined) {
      return [{ match: this.regex(match), scope: this.scope(rule.name), captures: this.captures(rule.captures) }];
    }
    if (begin !== undefined) return this.block(this.regex(begin), rule);
    return include === undefined ? this.patterns(rule.patterns) : this.include(include);
  }

  private block(begin: Written, rule: Dictionary): Pattern[] {
    const end = textOf(rule.end);
    if (end === undefined) {
      if ("while" in rule) this.ignored("while", "begin/while rules");
      return [];
    }
    const exit = { match: this.regex(end), captures: this.captures(rule.endCaptures ?? rule.captures), pop: 1 };
    const inner = this.patterns(rule.patterns);
    const context: ContextBody = {
      start: begin.start,
      end: begin.end,
      metaScope: this.scope(rule.name),
      metaContentScope: this.scope(rule.contentName),
      patterns: isOn(rule.applyEndPatternLast) ? [...inner, exit] : [exit, ...inner],
    };
    const captures = this.captures(rule.beginCaptures ?? rule.captures);
    return [{ match: begin, captures, action: { kind: "push", targets: [context] } }];
  }

  private include(target: string): Pattern[] {
    const at = this.locate(target);
    const as = (text: string): Pattern[] => [{ include: { ...at, text } }];
    if (target === "$self") return as("main");
    if (target === "$base") return as("$top_level_main");
    if (!target.startsWith("#")) return as(`scope:${target}`);
    if (Object.hasOwn(this.repository, target.slice(1))) return as(contextName(target.slice(1)));
    this.problems.warning("unknown-context", at, `The top-level repository has no "${target.slice(1)}".`);
    return [];
  }

  private captures(captures: unknown): Captures | undefined {
    if (!isDictionary(captures)) return undefined;
    // Integer keys come out of an object in ascending order.
    return Object.entries(captures).flatMap(([group, capture]): Captures => {
      if (!isDictionary(capture)) return [];
      if ("patterns" in capture) this.ignored("patterns", "patterns inside captures");
      if (/^\d{1,4}$/.test(group)) return [[Number(group), this.scope(capture.name) ?? ""]];
      this.ignored(group, "named captures");
      return [];
    });
  }

  private regex(source: string): Written {
    if (/(?<!\\)(?:\\\\)*\\G/.test(source)) this.ignored(source, "the tie between \\G and the end of a begin match");
    return this.locate(source);
  }

  private scope(value: unknown): string | undefined {
    const scope = textOf(value);
    if (scope !== undefined && /\$\{?\d/.test(scope)) this.ignored(scope, "group numbers in scope names");
    return scope;
  }

  private ignored(value: string, feature: string): void {
    const message = `Sublime ignores ${feature}, so it reads this grammar differently from VS Code.`;
    this.problems.warning("ignored-feature", this.locate(value), message);
  }

  /** The plist parser keeps no positions, so this finds the value's next occurrence in the XML. */
  private locate(value: string): Written {
    const minimal = value.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    for (const from of [this.cursor, 0]) {
      for (const form of [minimal.replaceAll(">", "&gt;"), minimal]) {
        const found = this.text.indexOf(`>${form}</`, from);
        if (found < 0) continue;
        this.cursor = found;
        return { text: value, start: found + 1, end: found + 1 + form.length };
      }
    }
    return { text: value, start: this.cursor, end: this.cursor };
  }
}
