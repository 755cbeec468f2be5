import { remember } from "../../base/remember";
import { FastPattern } from "./fast-pattern";
import type { Match, Matcher, PatternSpec, Scanner, Subject } from "./matcher";
import { BEYOND_ASCII, END, hasStart } from "./translate/starts";
import type { Translations } from "./translations";

/** A pattern that may match before some symbol, and the next one to try. */
interface Candidate {
  readonly index: number;
  readonly pattern: FastPattern;
  /** The width of its match, if the symbol alone settles that it matches; else -1. */
  readonly width: number;
  readonly next: Candidate | null;
}

const SYMBOLS = END + 1;

/** Walks the text and, at each character, tries only the patterns that can start with it. */
class FastScanner implements Scanner {
  /** By symbol; then again for the start of a line. Filled on demand. */
  private readonly table = new Array<Candidate | null | undefined>(2 * SYMBOLS).fill(undefined);

  constructor(private readonly patterns: readonly FastPattern[]) {}

  search(subject: Subject, from: number, match: Match): boolean {
    const { text } = subject;
    for (let at = from; at <= text.length; at++) {
      const candidates = this.candidatesAt(text, at);
      if (candidates === null || (!subject.isAscii && splitsPair(text, at))) continue;
      if (tryAll(candidates, subject, from, at, match)) return true;
    }
    return false;
  }

  resume(subject: Subject, from: number, at: number, first: number, match: Match): boolean {
    let candidate = this.candidatesAt(subject.text, at);
    while (candidate !== null && candidate.index < first) candidate = candidate.next;
    return tryAll(candidate, subject, from, at, match);
  }

  private candidatesAt(text: string, at: number): Candidate | null {
    const symbol = at < text.length ? Math.min(text.charCodeAt(at), BEYOND_ASCII) : END;
    const slot = at === 0 ? symbol + SYMBOLS : symbol;
    const known = this.table[slot];
    return known === undefined ? (this.table[slot] = this.listCandidates(symbol, at === 0)) : known;
  }

  private listCandidates(symbol: number, atLineStart: boolean): Candidate | null {
    return this.patterns.reduceRight<Candidate | null>((next, pattern, index) => {
      const { starts, startsAtLineStart, decisive } = pattern.translation;
      if (!hasStart(atLineStart ? startsAtLineStart : starts, symbol)) return next;
      return { index, pattern, width: decisive && hasStart(decisive.starts, symbol) ? decisive.width : -1, next };
    }, null);
  }
}

function tryAll(first: Candidate | null, subject: Subject, from: number, at: number, match: Match): boolean {
  for (let candidate = first; candidate !== null; candidate = candidate.next) {
    if (candidate.width >= 0) {
      match.start = at;
      match.end = at + candidate.width;
    } else if (!candidate.pattern.matchAt(subject, from, at, match)) continue;
    match.index = candidate.index;
    return true;
  }
  return false;
}

function splitsPair(text: string, at: number): boolean {
  return at > 0 && (text.codePointAt(at - 1) ?? 0) > 0xffff;
}

export class FastMatcher implements Matcher {
  private readonly patterns = new WeakMap<PatternSpec, FastPattern>();

  constructor(private readonly translations: Translations) {}

  scanner(specs: readonly PatternSpec[]): Scanner {
    return new FastScanner(
      specs.map((spec) => remember(this.patterns, spec, () => new FastPattern(spec, this.translations.of(spec)))),
    );
  }
}
