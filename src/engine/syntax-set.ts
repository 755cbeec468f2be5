import { remember, type ContentCache } from "../core/cache";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import { formatPosition, type Position } from "../core/position";
import type { LiveReading, Reading, ReadingNote, ResourcePath } from "../core/reading";
import { StackRoots } from "../core/scope-stack";
import { regexesOf } from "./link/check";
import { Definitions, type IsTrusted } from "./link/definitions";
import { LinkedSyntax, type Neighbours, type Rule } from "./link/linked-syntax";
import type { SyntaxSource } from "./link/reference";
import { FastMatcher } from "./matcher/fast-matcher";
import { OnigurumaMatcher } from "./matcher/oniguruma-matcher";
import { Translations } from "./matcher/translations";
import { visitPatterns, type WrittenRegex } from "./parse/syntax-file";
import { RuleSets } from "./tokenize/rule-set";
import { Run } from "./tokenize/run";
import { ContextStack } from "./tokenize/stack";
import { distinctNotes, makeToken, SublimeReading } from "./tokenize/sublime-reading";
import type { MakeToken } from "./tokenize/token-writer";

/** The build of Sublime Text whose behaviour the engine models. */
export const MODELLED_BUILD = "4200";

export type MatcherName = "fast" | "oniguruma";

export interface SyntaxSetOptions {
  readonly source: SyntaxSource;
  /** Both give the same tokens. */
  readonly matcher?: MatcherName;
  readonly cache?: ContentCache;
}

/** How often one rule fired. Plain data. */
export interface RuleCount {
  readonly source: ResourcePath;
  /** Of its `match` or `escape` key; in a `.tmLanguage`, of its regex. */
  readonly position: Position;
  readonly count: number;
}

export interface LoadedSyntax {
  readonly resource: ResourcePath;
  readonly name: string;
  readonly scope: string;
  /** Throws an `InputError` on reaching an invalid regex or a limit. After `edit` throws, the reading is of no use. */
  tokenize(lines: Lines): LiveReading;
  /** The same for a text that will not be edited or explained, with tokens in the caller's own form. */
  scan<T>(lines: Lines, makeToken: MakeToken<T>): { tokens: T[][]; notes: ReadingNote[] };
  /** Tokenizes a text to learn which rules fire, each listed once. A rule counts even if its branch later fails. */
  countMatches(lines: Lines): RuleCount[];
  /**
   * For tests, which may not pass where Sublime's would not. Throws an `InputError` if Sublime would refuse the syntax or
   * one that the text embeds, or would hang on the text.
   */
  tokenizeStrictly(lines: Lines, isTrusted?: IsTrusted): Reading;
  /** Throws an `InputError` if Sublime would refuse this syntax, though `load` took it: regexes compile on first use. */
  requireCompilable(): void;
}

/** Syntaxes that can refer to one another. It never sees a file change: make a new set then. */
export class SyntaxSet {
  private readonly definitions: Definitions;
  private readonly translations: Translations;
  private readonly ruleSets: RuleSets;
  private readonly roots = new StackRoots();
  private readonly syntaxes = new Map<ResourcePath, LoadedSyntax>();
  private readonly shared = new Map<ResourcePath, LinkedSyntax>();

  constructor({ source, matcher, cache }: SyntaxSetOptions) {
    this.definitions = new Definitions(source, cache);
    this.translations = new Translations(cache);
    this.ruleSets = new RuleSets(matcher === "oniguruma" ? new OnigurumaMatcher() : new FastMatcher(this.translations));
  }

  /** Throws an `InputError` if the syntax is missing or broken. */
  load(resource: ResourcePath): LoadedSyntax {
    return remember(this.syntaxes, resource, () => {
      const definition = this.definitions.load(resource);
      const linked = this.linkFor(resource);
      const { name, scope = "" } = definition.file.parsed.header;
      const newStack = () => new ContextStack(linked.wholeSyntax(), this.roots.current(), this.ruleSets);
      const scan = <T>(lines: Lines, make: MakeToken<T>) => {
        const stack = newStack();
        const { tokens, notes, embeds } = new Run(stack, lines, 0, stack.initial, make).run();
        this.translations.save();
        return { tokens, notes: distinctNotes(notes), embeds };
      };
      return {
        resource,
        name: name ?? resource.replace(/^.*\/|\.[^.]*$/g, ""),
        scope,
        tokenize: (lines) => new SublimeReading(newStack(), lines, () => this.translations.save()),
        scan,
        tokenizeStrictly: (lines, isTrusted = () => false) => {
          this.definitions.requireLoadable(resource, "main", isTrusted);
          const { tokens, notes, embeds } = scan(lines, makeToken);
          for (const { pattern, file } of embeds) {
            for (const guest of this.definitions.foreignEntrances(pattern, file)) {
              this.definitions.requireLoadable(guest.resource, guest.entrance, isTrusted);
            }
          }
          const loop = notes.find(({ code }) => code === "empty-loop");
          if (loop?.at)
            throw new InputError(loop.code, `The text at ${formatPosition(loop.at)} cannot be read: ${loop.message}`);
          return { tokens, notes };
        },
        countMatches: (lines) => countMatches(newStack(), lines),
        requireCompilable: () => this.definitions.requireCompilable(definition),
      };
    });
  }

  /** The rules written in one file, in its order, each as a `RuleCount` places it. The syntax need not load. */
  rulePositions(resource: ResourcePath): Position[] {
    const { file } = this.definitions.get(resource);
    const offsets = new Set<number>();
    for (const pattern of file.parsed.contexts.flatMap(({ patterns }) => patterns)) {
      visitPatterns(pattern, (inner) => {
        if ("match" in inner) for (const { regex } of regexesOf(inner)) offsets.add(offsetOf(regex));
      });
    }
    return [...offsets].sort((a, b) => a - b).map((start) => file.positionOf({ start }));
  }

  /** The syntaxes that this one extends, the farthest first, and then itself. */
  lineageOf(resource: ResourcePath): ResourcePath[] {
    return this.definitions.get(resource).lineage.map((file) => file.resource);
  }

  /** `first_line_match` with its variables expanded. */
  firstLinePattern(resource: ResourcePath): string | undefined {
    const { file, variables } = this.definitions.get(resource);
    const { firstLineMatch } = file.parsed.header;
    return firstLineMatch && variables.expand(firstLineMatch, file);
  }

  /**
   * Links are shared among all documents, except those of a syntax that names `$top_level_main`: what that means
   * depends on the document's syntax. Reached through a shared syntax, it means the main context of that one.
   */
  private linkFor(top: ResourcePath, own = new Map<ResourcePath, LinkedSyntax>(), resource = top): LinkedSyntax {
    const definition = this.definitions.get(resource);
    const isShared = !definition.lineage.some(({ text }) => /\$top_level_main|>\$base</.test(text));
    if (isShared && resource !== top) return this.linkFor(resource);
    const neighbours: Neighbours = {
      topLevel: () => this.linkFor(top, own),
      find: (reference, from) => {
        try {
          const found = this.definitions.find(reference, from);
          if (found === undefined) return { reason: "no such syntax is installed" };
          this.definitions.load(found, reference.context);
          return this.linkFor(top, own, found);
        } catch (error) {
          if (error instanceof InputError) return { reason: `that failed (${error.message})` };
          throw error;
        }
      },
    };
    return remember(isShared ? this.shared : own, resource, () => new LinkedSyntax(definition, neighbours));
  }
}

function offsetOf({ key, start }: WrittenRegex): number {
  return key ?? start;
}

function countMatches(stack: ContextStack, lines: Lines): RuleCount[] {
  const run = new Run(stack, lines, 0, stack.initial, () => undefined);
  const counts = (run.counts = new Map<Rule, number>());
  run.run();
  // Inheritance and YAML's aliases make several rules of one that is written.
  const byPlace = new Map<string, RuleCount>();
  for (const [{ file, pattern }, count] of counts) {
    const start = offsetOf(pattern.match);
    const place = `${file.resource}:${start}`;
    const earlier = byPlace.get(place)?.count ?? 0;
    byPlace.set(place, { source: file.resource, position: file.positionOf({ start }), count: earlier + count });
  }
  return [...byPlace.values()];
}
