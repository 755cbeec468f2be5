import { remember } from "../../core/cache";
import { PREFIX_BITS } from "../regex/prefilters";
import { ANY_SITUATION, isDecisive, SITUATION_AFTER, SITUATION_PAST, situationsAt } from "../regex/starts";
import { BEYOND_ASCII, END, TRAIL, type Subject } from "../regex/subject";
import { FastPattern } from "./fast-pattern";
import type { Match, Matcher, PatternSpec, Scanner } from "./matcher";
import type { Translations } from "./translations";

/** A pattern that may match before some symbol, what else it needs there, and the next one to try. */
interface Candidate {
  readonly situations: number;
  /** The width of its match, if the symbol alone settles that it matches; else -1. */
  readonly width: number;
  readonly second: number;
  readonly third: number;
  readonly punctuation: number;
  readonly index: number;
  readonly pattern: FastPattern;
  readonly next: Candidate | null;
}

/** Walks the text and, at each character, tries only the patterns that can start there. */
class FastScanner implements Scanner {
  /** By symbol. Filled on demand. */
  private readonly candidates = new Array<Candidate | null | undefined>(TRAIL + 1).fill(undefined);
  /** By symbol, the situations of all its candidates. */
  private readonly situations = new Uint8Array(TRAIL + 1).fill(ANY_SITUATION);

  constructor(private readonly patterns: readonly FastPattern[]) {}

  search(subject: Subject, from: number, match: Match): boolean {
    const { symbols, offset, length } = subject;
    const { situations } = this;
    let situation = SITUATION_AFTER[symbols[offset + from - 1] ?? END] ?? 0;
    for (let at = from; at <= length; at++) {
      const symbol = symbols[offset + at] ?? END;
      const isOpen = ((situations[symbol] ?? 0) & situation) !== 0;
      if (isOpen && tryAll(this.candidatesFor(symbol), situation, subject, from, at, match)) return true;
      situation = SITUATION_PAST[symbol] ?? 0;
    }
    return false;
  }

  resume(subject: Subject, from: number, at: number, first: number, match: Match): boolean {
    let candidate = this.candidatesFor(subject.symbols[subject.offset + at] ?? END);
    while (candidate !== null && candidate.index < first) candidate = candidate.next;
    return tryAll(candidate, ANY_SITUATION, subject, from, at, match);
  }

  private candidatesFor(symbol: number): Candidate | null {
    const known = this.candidates[symbol];
    return known === undefined ? this.listCandidates(symbol) : known;
  }

  private listCandidates(symbol: number): Candidate | null {
    let all = 0;
    const first = this.patterns.reduceRight<Candidate | null>((next, pattern, index) => {
      const situations = situationsAt(pattern.translation.starts, symbol);
      all |= situations;
      return situations === 0 ? next : candidateFor(symbol, situations, pattern, index, next);
    }, null);
    this.situations[symbol] = all;
    return (this.candidates[symbol] = first);
  }
}

function candidateFor(
  symbol: number,
  situations: number,
  pattern: FastPattern,
  index: number,
  next: Candidate | null,
): Candidate {
  const { starts, decisiveWidth, prefixes, punctuation } = pattern.translation;
  let second = symbol < BEYOND_ASCII ? 0 : -1;
  let third = second;
  for (const prefix of prefixes) {
    if (((prefix[0] ?? 0) & (PREFIX_BITS[symbol] ?? 0)) === 0) continue;
    second |= prefix[1] ?? 0;
    third |= prefix[2] ?? 0;
  }
  const width = isDecisive(starts, symbol) ? decisiveWidth : -1;
  return { situations, width, second, third, punctuation, index, pattern, next };
}

function tryAll(
  first: Candidate | null,
  situation: number,
  subject: Subject,
  from: number,
  at: number,
  match: Match,
): boolean {
  for (let candidate = first; candidate !== null; candidate = candidate.next) {
    if ((candidate.situations & situation) === 0) continue;
    if (candidate.width >= 0) {
      match.start = at;
      match.end = at + candidate.width;
    } else if (!mayMatch(candidate, subject, at) || !candidate.pattern.matchAt(subject, from, at, match)) continue;
    match.index = candidate.index;
    return true;
  }
  return false;
}

function mayMatch(candidate: Candidate, { symbols, offset, punctuation }: Subject, at: number): boolean {
  if ((candidate.punctuation & ~punctuation) !== 0) return false;
  const second = symbols[offset + at + 1] ?? END;
  const third = symbols[offset + at + 2] ?? END;
  if (second === BEYOND_ASCII || third === BEYOND_ASCII) return true;
  return (candidate.second & (PREFIX_BITS[second] ?? 0)) !== 0 && (candidate.third & (PREFIX_BITS[third] ?? 0)) !== 0;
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
