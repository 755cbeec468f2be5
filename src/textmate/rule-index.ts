import { YAMLException } from "js-yaml";
import { InputError } from "../core/errors";
import { isDictionary } from "../core/plist";
import type { RuleLocation } from "../core/reading";
import type { Overlays } from "../files/text";
import type { CurrentFile } from "./built-file";
import type { GrammarContribution, GrammarFields } from "./catalog";
import { formatOf } from "./file-kinds";
import { readGrammarText } from "./grammar-file";
import type { Grammar } from "./internals";
import { Outline, type RulePath } from "./outline";

/** A grammar, and the file that it was read from. */
export interface GrammarFile extends CurrentFile {
  readonly contribution: GrammarContribution;
}

/** A rule as it is written. */
export interface WrittenRule {
  readonly fields: GrammarFields;
  readonly file: GrammarFile;
  readonly parent: WrittenRule | undefined;
  /** Where it lies in its parent, such as `patterns` and 3. */
  readonly section: string;
  readonly key: string | number;
}

const SECTIONS = [
  "patterns",
  "repository",
  "injections",
  "captures",
  "beginCaptures",
  "endCaptures",
  "whileCaptures",
] as const;

/** Visits a grammar's top level and every rule below it. */
export function visitRules(grammar: GrammarFields, file: GrammarFile, visit: (rule: WrittenRule) => void): void {
  const walk = (rule: WrittenRule) => {
    visit(rule);
    for (const section of SECTIONS) {
      const children = rule.fields[section];
      if (typeof children !== "object" || children === null) continue;
      for (const [key, fields] of Array.isArray(children) ? children.entries() : Object.entries(children)) {
        // vscode-textmate adds these two entries to its copy.
        if (key !== "$self" && key !== "$base" && isDictionary(fields))
          walk({ fields, file, parent: rule, section, key });
      }
    }
  };
  walk({ fields: grammar, file, parent: undefined, section: "", key: "" });
}

export function repositoryEntry(owner: GrammarFields | undefined, name: string): GrammarFields | undefined {
  const entry = isDictionary(owner?.repository) ? owner.repository[name] : undefined;
  return isDictionary(entry) ? entry : undefined;
}

/** Turns rules into places in their files. Each file is outlined once, when it is first asked about. */
export class RuleLocator {
  private readonly outlines = new Map<string, Outline | undefined>();
  private readonly locations = new WeakMap<WrittenRule, RuleLocation>();

  constructor(private readonly overlays: Overlays) {}

  locate(rule: WrittenRule): RuleLocation {
    let location = this.locations.get(rule);
    if (!location) this.locations.set(rule, (location = this.find(rule)));
    return location;
  }

  private find(rule: WrittenRule): RuleLocation {
    const path = pathOf(rule);
    const { scopeName, sourcePath } = rule.file.contribution;
    const name = path.length === 0 ? scopeName : formatPath(path);
    // The place to fix a built grammar is its source.
    if (sourcePath !== undefined) {
      const found = this.outlineOf(sourcePath)?.locate(path);
      if (found?.exact) return { source: sourcePath, position: found.position, name };
    }
    return { source: rule.file.path, position: this.outlineOf(rule.file.path)?.locate(path).position, name };
  }

  private outlineOf(path: string): Outline | undefined {
    if (!this.outlines.has(path)) {
      try {
        const text = readGrammarText(path, this.overlays);
        this.outlines.set(path, new Outline(text, formatOf(path, text)));
      } catch (error) {
        if (!(error instanceof InputError || error instanceof YAMLException)) throw error;
        // The file has gone or broken since it was loaded. The rule's path still says where to look.
        this.outlines.set(path, undefined);
      }
    }
    return this.outlines.get(path);
  }
}

/** Finds the written rule behind each of vscode-textmate's rule ids. */
export class RuleIndex {
  private readonly rules = new Map<number, WrittenRule>();
  private readonly indexed = new Set<GrammarFields>();

  constructor(
    private readonly grammar: Grammar,
    private readonly files: ReadonlyMap<string, GrammarFile>,
  ) {}

  get(id: number): WrittenRule | undefined {
    return this.rules.get(id) ?? this.indexUntil(id);
  }

  /** Markdown includes dozens of grammars, and most documents need the rules of few. */
  private indexUntil(id: number): WrittenRule | undefined {
    const { rules, indexed } = this;
    for (const copy of [this.grammar._grammar, ...Object.values(this.grammar._includedGrammars)]) {
      const file = this.files.get(String(copy?.scopeName));
      if (!copy || !file || indexed.has(copy)) continue;
      indexed.add(copy);
      visitRules(copy, file, (rule) => {
        if (typeof rule.fields.id === "number") rules.set(rule.fields.id, rule);
        const selfId = rule.parent ? undefined : repositoryEntry(copy, "$self")?.id;
        if (typeof selfId === "number") rules.set(selfId, rule);
      });
      if (rules.has(id)) break;
    }
    return rules.get(id);
  }
}

export function pathOf(rule: WrittenRule): RulePath {
  return rule.parent ? [...pathOf(rule.parent), rule.section, rule.key] : [];
}

/** As in `#strings.patterns[2]`: a repository entry is named the way that includes name it. */
export function formatPath(path: RulePath): string {
  const written = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
  return written.replace(/^\.repository\./, "#").replace(/^\./, "");
}
