import { remember, type ContentCache } from "../../core/cache";
import type { PatternSpec } from "./matcher";
import { translate, type Translation } from "./translate/translate";

/** Editing a syntax leaves its old patterns behind. The largest default syntax has about 1,500. */
const MAX_PATTERNS_PER_SYNTAX = 6_000;

/** Translates each pattern once, and keeps those of each syntax together in the cache, keyed by their own text. */
export class Translations {
  private readonly bySyntax = new Map<string, Map<string, Translation>>();
  /** A syntax has most patterns in common with those that it extends. */
  private readonly translated = new Map<string, Translation>();
  private readonly unsaved = new Set<string>();

  constructor(private readonly cache: ContentCache | undefined) {}

  of(spec: PatternSpec): Translation {
    const { owner } = spec;
    if (owner === undefined) return translate(spec);
    const known = remember(this.bySyntax, owner, () => this.read(owner));
    const key = `${spec.notEmpty ? "+" : "*"}${spec.groups.join()} ${spec.source}`;
    return remember(known, key, () => {
      this.unsaved.add(owner);
      return remember(this.translated, key, () => translate(spec));
    });
  }

  save(): void {
    for (const owner of this.unsaved) {
      this.cache?.set("translations", owner, JSON.stringify([...(this.bySyntax.get(owner) ?? [])]));
    }
    this.unsaved.clear();
  }

  private read(owner: string): Map<string, Translation> {
    const entries = JSON.parse(this.cache?.get("translations", owner) ?? "[]") as [string, Translation][];
    return new Map(entries.length > MAX_PATTERNS_PER_SYNTAX ? [] : entries);
  }
}
