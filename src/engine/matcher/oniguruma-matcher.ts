import { remember } from "../../core/cache";
import { messageOf } from "../../core/errors";
import { Automaton } from "../regex/automaton";
import { lowerRegex } from "../regex/lower";
import { Regex, type RegexMatch } from "../regex/oniguruma";
import type { Subject } from "../regex/subject";
import type { Match, Matcher, PatternSpec, Scanner } from "./matcher";
import { translate } from "./translations";

/**
 * After ten million backtracks Oniguruma gives up, which its binding reports as no match. Sublime would have found one,
 * if there is any. A search that ends sooner than this cannot have given up, so only slower ones are done again.
 */
const GIVING_UP_MILLISECONDS = 5;

/** Giving up takes long, and a branch that rewinds reads the same line again. */
const MAX_SLOW_MISSES = 500;

/** One pattern in Oniguruma. A search's result holds until the tokenizer passes its start, so it is kept. */
export class OnigurumaPattern {
  private regex: Regex | undefined = undefined;
  private subject: Subject | undefined = undefined;
  private isLinear: boolean | undefined = undefined;
  private searchedFrom = 0;
  private found: RegexMatch | undefined = undefined;
  /** The slow searches that found nothing, each as its start and its text. */
  private slowMisses: Set<string> | undefined = undefined;
  /** `\G` and `\K` make a result depend on where the search began. */
  private readonly reusable: boolean;

  constructor(private readonly spec: PatternSpec) {
    this.reusable = !/\\[GK]/.test(spec.source);
  }

  search(subject: Subject, from: number): RegexMatch | undefined {
    const stillHolds =
      subject === this.subject &&
      (from === this.searchedFrom ||
        (this.reusable && from > this.searchedFrom && (this.found === undefined || from <= this.found.start)));
    if (!stillHolds) {
      this.found = this.searchAfresh(subject.text, from);
      this.subject = subject;
      this.searchedFrom = from;
    }
    return this.found;
  }

  /** Whether the search from `from` finds its match exactly `at`. Nothing may match in between. */
  matchAt(subject: Subject, from: number, at: number, match: Match): boolean {
    const found = this.search(subject, this.reusable ? at : from);
    if (found?.start !== at) return false;
    this.copy(found, match);
    return true;
  }

  copy(found: RegexMatch, match: Match): void {
    match.start = found.start;
    match.end = found.end;
    this.spec.groups.forEach((number, index) => {
      const group = found.groups[number];
      match.groups[2 * index] = group?.start ?? 0;
      match.groups[2 * index + 1] = group?.end ?? 0;
    });
  }

  private searchAfresh(text: string, from: number): RegexMatch | undefined {
    if (this.slowMisses?.has(`${from} ${text}`)) return undefined;
    this.regex ??= this.compile();
    const began = Date.now();
    const found = this.regex.search(text, from, this.spec.notEmpty);
    if (found || Date.now() - began < GIVING_UP_MILLISECONDS) return found;
    this.isLinear ??= translate(this.spec).native?.linear === true;
    const overlooked = this.isLinear ? searchLinearly(this.spec, text, from) : undefined;
    if (overlooked) return overlooked;
    if (!this.slowMisses || this.slowMisses.size >= MAX_SLOW_MISSES) this.slowMisses = new Set();
    this.slowMisses.add(`${from} ${text}`);
    return undefined;
  }

  private compile(): Regex {
    try {
      return new Regex(this.spec.source);
    } catch (error) {
      throw this.spec.invalid(messageOf(error));
    }
  }
}

function searchLinearly(spec: PatternSpec, text: string, from: number): RegexMatch | undefined {
  const automaton = automatonOf(spec);
  for (let start = from; start <= text.length; start += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1) {
    const end = automaton.endOfMatch(text, start);
    if (end >= 0) return { start, end, groups: [{ start, end }] };
  }
  return undefined;
}

class OnigurumaScanner implements Scanner {
  constructor(private readonly patterns: readonly OnigurumaPattern[]) {}

  search(subject: Subject, from: number, match: Match): boolean {
    let earliest = Infinity;
    for (const [index, pattern] of this.patterns.entries()) {
      const found = pattern.search(subject, from);
      if (!found || found.start >= earliest) continue;
      earliest = found.start;
      match.index = index;
      pattern.copy(found, match);
      if (earliest === from) break;
    }
    return earliest !== Infinity;
  }

  resume(subject: Subject, from: number, at: number, first: number, match: Match): boolean {
    const index = this.patterns.findIndex((one, place) => place >= first && one.matchAt(subject, from, at, match));
    match.index = index;
    return index >= 0;
  }
}

/** The exact matcher, against which the fast one is tested. */
export class OnigurumaMatcher implements Matcher {
  private readonly patterns = new WeakMap<PatternSpec, OnigurumaPattern>();

  scanner(specs: readonly PatternSpec[]): Scanner {
    return new OnigurumaScanner(specs.map((spec) => remember(this.patterns, spec, () => new OnigurumaPattern(spec))));
  }
}

const automata = new WeakMap<PatternSpec, Automaton>();

/** For a pattern whose translation is `linear`. */
export function automatonOf(spec: PatternSpec): Automaton {
  return remember(automata, spec, () => new Automaton(lowerRegex(spec.source), spec.notEmpty));
}
