import { remember } from "../core/cache";
import { InputError, messageOf } from "../core/errors";
import { isDictionary, parsePlist } from "../core/plist";
import type { ReadingNote, ResourcePath } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { compareRanks, parseSelector, rankSelector, type Rank, type Selector } from "../core/selector";

interface PreferenceSource {
  /** Resource paths whose base name matches a glob, in load order. */
  findResources(pattern: string): readonly ResourcePath[];
  read(resource: ResourcePath): string | undefined;
}

/** One file's value for a key. */
interface Setting {
  readonly key: string;
  readonly value: unknown;
  /** Where it is written, for messages. */
  readonly origin: string;
}

interface Candidates {
  readonly settings: readonly (Setting & { readonly selector: Selector })[];
  readonly winners: WeakMap<ScopeStack, Setting | null>;
}

/** The `.tmPreferences` files of all packages. Most tests need none, so a file is parsed once a key in it is asked for. */
export class Preferences {
  /** The files that were needed and could not be read. Like Sublime, we go on without them. */
  readonly notes: ReadingNote[] = [];
  private texts: Map<ResourcePath, string> | undefined;
  private readonly rules = new Map<ResourcePath, PreferenceRule | undefined>();
  private readonly candidates = new Map<string, Candidates>();

  constructor(private readonly source: PreferenceSource) {}

  /** Each key is settled on its own: the best selector wins, and on a tie the file loaded first. */
  find(key: string, stack: ScopeStack): Setting | undefined {
    const { settings, winners } = this.candidatesFor(key);
    let winner = winners.get(stack);
    if (winner !== undefined) return winner ?? undefined;
    let best: Rank | undefined;
    for (const setting of settings) {
      const rank = rankSelector(setting.selector, stack.names);
      if (rank && (!best || compareRanks(rank, best) > 0)) [best, winner] = [rank, setting];
    }
    winners.set(stack, winner ?? null);
    return winner;
  }

  /** Files write a flag as a boolean, an integer or a string. */
  isOn(key: string, stack: ScopeStack): boolean {
    const value = this.find(key, stack)?.value;
    return typeof value === "string" ? /^\s*(?:[1-9]|true)/.test(value) : Boolean(value);
  }

  private candidatesFor(key: string): Candidates {
    let candidates = this.candidates.get(key);
    if (candidates) return candidates;
    const written = [...this.readAll()].flatMap(([origin, text]) =>
      text.includes(key) ? settingOf(this.ruleOf(origin, text), key, origin) : [],
    );
    const base = written.some(({ origin }) => origin.startsWith("Packages/Default/"))
      ? []
      : BASE_RULES.flatMap((rule) => settingOf(rule, key, "the base rules"));
    candidates = { settings: [...base, ...written], winners: new WeakMap() };
    this.candidates.set(key, candidates);
    return candidates;
  }

  private readAll(): Map<ResourcePath, string> {
    return (this.texts ??= new Map(
      this.source
        .findResources("*.tmPreferences")
        .map((resource) => [resource, this.orNote(resource, () => this.source.read(resource)) ?? ""]),
    ));
  }

  private ruleOf(resource: ResourcePath, text: string): PreferenceRule | undefined {
    if (!this.rules.has(resource))
      this.rules.set(
        resource,
        this.orNote(resource, () => parseRule(text)),
      );
    return this.rules.get(resource);
  }

  private orNote<T>(resource: ResourcePath, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.notes.push({ code: "bad-preferences", message: `${resource} is ignored: ${messageOf(error)}` });
      return undefined;
    }
  }
}

/**
 * Makes a function that applies a setting, such as a regex, to a text. Each setting is compiled once, and a fault names
 * its file. The function gives undefined for a setting that is absent or empty: files use that to turn a rule off.
 */
export function settingApplier<T>(
  compile: (source: string) => (text: string) => T,
): (setting: Setting | undefined, text: string) => T | undefined {
  const compiled = new WeakMap<Setting, (text: string) => T>();
  return (setting, text) => {
    if (typeof setting?.value !== "string" || setting.value === "") return undefined;
    const { key, value, origin } = setting;
    try {
      return remember(compiled, setting, () => compile(value))(text);
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError("bad-preferences", `Fix the ${key} in ${origin}: ${cause.message}.`, { cause });
    }
  };
}

function settingOf(rule: PreferenceRule | undefined, key: string, origin: string): Candidates["settings"] {
  const value = rule?.settings[key];
  return rule && value !== undefined ? [{ key, value, origin, selector: parseSelector(rule.scope) }] : [];
}

function parseRule(text: string): PreferenceRule {
  const plist = parsePlist(text);
  if (!isDictionary(plist) || !isDictionary(plist.settings)) {
    throw new InputError("bad-preferences", 'It has no "settings" dictionary.');
  }
  return { scope: typeof plist.scope === "string" ? plist.scope : "", settings: plist.settings };
}

/** Settings that apply where a selector matches: what one `.tmPreferences` file holds. */
interface PreferenceRule {
  readonly scope: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

const NAMED = ["function", "type", "class", "enum", "namespace"].map((kind) => `entity.name.${kind}`).join(", ");

const CALLED = [
  "meta.function-call variable.function",
  "meta.method-call variable.function",
  "meta.function-call support.function",
  "entity.other.inherited-class",
].join(", ");

/**
 * Every language's symbols and indentation build on rules in Sublime's `Default` package, which ships only with the
 * editor. These state the same behaviour, as of build 4180.
 */
const BASE_RULES: readonly PreferenceRule[] = [
  { scope: NAMED, settings: { showInIndexedSymbolList: true } },
  { scope: `${NAMED}, entity.name.filename, meta.toc-list`, settings: { showInSymbolList: true } },
  { scope: CALLED, settings: { showInIndexedReferenceList: true } },
  { scope: "comment", settings: { preserveIndent: true } },
  {
    scope: "source",
    settings: {
      indentParens: true,
      // A brace that nothing after it could close or quote.
      increaseIndentPattern: String.raw`.*\{(?!.*["'}])`,
      // A closing brace alone, perhaps after a comment.
      decreaseIndentPattern: String.raw`(?:.*\*/)?\s*\}(?:\s|;)*\z`,
      // An opening brace alone, perhaps closed at once.
      disableIndentNextLinePattern: String.raw`\s*\{[)\]}]*\s*\z`,
    },
  },
];
