import type { Automaton } from "../regex/automaton";
import { emitRegex, type GroupPlace } from "../regex/emit";
import { lowerRegex } from "../regex/lower";
import { Fence } from "../regex/reach";
import type { Subject } from "../regex/subject";
import { SURROGATES } from "../regex/unicode";
import type { Match, PatternSpec } from "./matcher";
import { automatonOf, OnigurumaPattern } from "./oniguruma-matcher";
import type { NativeRegex, Translation } from "./translations";

/** Spelling out classes can make a regex very long, and V8 refuses one that is too large. */
const MAX_SOURCE_LENGTH = 200_000;

/** One pattern as a sticky V8 regex, with Oniguruma for whatever that cannot answer exactly. */
export class FastPattern {
  private readonly native: NativeRegex | undefined;
  private forAscii: RegExp | undefined = undefined;
  private forUnicode: RegExp | undefined = undefined;
  /** Those for which `forUnicode` is exact, if the pattern has classes that depend on them. */
  private zones = 0;
  private fence: Fence | undefined = undefined;
  private automaton: Automaton | undefined = undefined;
  private exact: OnigurumaPattern | undefined = undefined;

  constructor(
    private readonly spec: PatternSpec,
    readonly translation: Translation,
  ) {
    this.native = translation.native;
  }

  matchAt(subject: Subject, from: number, at: number, match: Match): boolean {
    const { native } = this;
    if (native?.linear) {
      this.automaton ??= automatonOf(this.spec);
      match.start = at;
      match.end = this.automaton.endOfMatch(subject.text, at);
      if (match.end < 0 || this.spec.groups.length === 0) return match.end >= 0;
    }
    if (native === undefined) return this.ask(subject, from, at, match);
    const regex =
      subject.zones === 0 ? (this.forAscii ??= new RegExp(native.source, "y")) : this.regexAt(native, subject, at);
    if (regex === undefined) return this.ask(subject, from, at, match);
    const { places } = native;

    regex.lastIndex = at;
    if (places === undefined || places.length === 0) {
      if (!regex.test(subject.text)) return false;
      if (places === undefined) return this.ask(subject, from, at, match);
    } else {
      const found = regex.exec(subject.text);
      if (found === null) return false;
      placeGroups(found, at, places, match.groups);
    }

    match.start = at;
    match.end = regex.lastIndex;
    return match.end > at || !this.spec.notEmpty || (!native.emptyIsFinal && this.ask(subject, from, at, match));
  }

  /** The regex that is exact here in a line that is not all ASCII, if there is one. */
  private regexAt({ source, reach, places }: NativeRegex, subject: Subject, at: number): RegExp | undefined {
    if (reach === undefined) return (this.forUnicode ??= new RegExp(source, "uy"));
    const needsOniguruma = (subject.zones & SURROGATES) !== 0 || (reach.ignoresCase && subject.hasSpecialFolding());
    if (!needsOniguruma && (subject.zones & ~this.zones) === 0 && this.forUnicode !== undefined) return this.forUnicode;
    // Most patterns never come near the accents in strings and comments, and are spared a second compilation.
    if ((this.fence ??= new Fence(reach)).holdsOnlyAscii(subject, at)) {
      return (this.forAscii ??= new RegExp(source, "y"));
    }
    if (needsOniguruma) return undefined;
    if ((subject.zones & ~this.zones) !== 0) {
      this.zones |= subject.zones;
      const spelt = emitRegex(lowerRegex(this.spec.source), places ? this.spec.groups : [], this.zones).source;
      this.forUnicode = spelt.length > MAX_SOURCE_LENGTH ? undefined : new RegExp(spelt, "y");
    }
    return this.forUnicode;
  }

  private ask(subject: Subject, from: number, at: number, match: Match): boolean {
    return (this.exact ??= new OnigurumaPattern(this.spec)).matchAt(subject, from, at, match);
  }
}

function placeGroups(found: RegExpExecArray, at: number, places: readonly (GroupPlace | null)[], out: number[]): void {
  let next = 0;
  for (const place of places) {
    const length = place === null ? 0 : (found[place[0]]?.length ?? 0);
    let start = 0;
    if (place !== null && length > 0) {
      start = at + place[1];
      for (let term = 2; term < place.length; term++) start += found[place[term] ?? 0]?.length ?? 0;
    }
    out[next++] = start;
    out[next++] = start + length;
  }
}
