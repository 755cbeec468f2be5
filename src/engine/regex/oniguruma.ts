import { OnigScanner, OnigString, type FindOption } from "vscode-oniguruma";
import { InputError, messageOf } from "../../core/errors";
import { repairQuantifiedAnchors, withoutRunShortcut, withSublimeEscapes } from "./dialect";

// The library declares its options as a `const enum`, which has no value at run time.
const FIND_NOT_EMPTY = [7] as unknown as FindOption[];

/** Compiled regexes live in WebAssembly memory, which the garbage collector does not see. */
const disposer = new FinalizationRegistry<OnigScanner>((scanner) => scanner.dispose());

/** Copying a text into WebAssembly costs more than most searches, and a line alternates with its cut copies. */
const recentTexts: OnigString[] = [];
const RECENT_TEXTS = 4;

export interface RegexMatch {
  readonly start: number;
  readonly end: number;
  /** By group number, with 0 for the whole match. A group that is empty or took no part is undefined. */
  readonly groups: readonly ({ readonly start: number; readonly end: number } | undefined)[];
}

/** An Oniguruma regex, as Sublime accepts them. */
export class Regex {
  private readonly scanner: OnigScanner;

  /** Throws an `InputError` with the code `bad-regex` and Oniguruma's reason as its message. */
  constructor(source: string) {
    this.scanner = createScanner(source);
    disposer.register(this, this.scanner);
  }

  /** With `notEmpty`, the regex backtracks out of empty matches. */
  search(text: string, from = 0, notEmpty = false): RegexMatch | undefined {
    const subject = copyOf(text);
    const found = notEmpty
      ? this.scanner.findNextMatchSync(subject, from, FIND_NOT_EMPTY)
      : this.scanner.findNextMatchSync(subject, from);
    const whole = found?.captureIndices[0];
    if (!whole) return undefined;
    const groups = found.captureIndices.map((group) => (group.length > 0 ? group : undefined));
    return { start: whole.start, end: whole.end, groups };
  }
}

/** A syntax has most regexes in common with those that it extends, and with itself before an edit. */
const validSources = new Set<string>();
let validCharacters = 0;
const MAX_VALID_CHARACTERS = 4_000_000;

/** Why a regex does not compile, if it does not. */
export function regexError(source: string): string | undefined {
  if (validSources.has(source)) return undefined;
  try {
    createScanner(source).dispose();
  } catch (error) {
    return messageOf(error);
  }
  if ((validCharacters += source.length) > MAX_VALID_CHARACTERS) {
    validSources.clear();
    validCharacters = source.length;
  }
  validSources.add(source);
  return undefined;
}

function createScanner(source: string, repaired = false): OnigScanner {
  try {
    return new OnigScanner([withoutRunShortcut(withSublimeEscapes(source))]);
  } catch (cause) {
    const reason = messageOf(cause);
    if (repaired || !reason.includes("target of repeat operator is invalid")) {
      throw new InputError("bad-regex", reason, { cause });
    }
    return createScanner(repairQuantifiedAnchors(source), true);
  }
}

function copyOf(text: string): OnigString {
  for (const recent of recentTexts) if (recent.content === text) return recent;
  const copy = new OnigString(text);
  if (recentTexts.unshift(copy) > RECENT_TEXTS) recentTexts.pop()?.dispose();
  return copy;
}
