// Rewrites that make Oniguruma read a regex as Sublime does.

/**
 * To Sublime `\xFF` is a character and `\N` is a letter. To Oniguruma the first is a byte, which alone is not even valid
 * UTF-8, and the second is any character but a newline.
 */
export function withSublimeEscapes(source: string): string {
  if (!/\\[xN]/.test(source)) return source;
  return source.replace(/\\(?:x([89a-fA-F][\da-fA-F])|[^])/g, (escape, code?: string) =>
    code ? `\\x{${code}}` : escape === "\\N" ? "\\x{4e}" : escape,
  );
}

const OTHER_ESCAPE = /\\[^bBgOyYzZ]/g;
const ASSERTION = /\\[bByYzZ]|\$|\(\?<?[=!]/;
/** A subroutine call may hide one. */
const RUN_OF_ANYTHING = /(?:\.|\\O)[^]*[*+{]|\\g/;

/** Takes no text, but seems as if it might. The flag, off already, keeps a stray quantifier from binding to it. */
const SEEMING_TEXT = "(?:(?!)x)?(?-i)";

/**
 * The way in which our build of Oniguruma searches tries a regex that begins with `.*` only where the search or a line
 * starts. That is wrong if an assertion comes first, as in `(?<=:).*`. Text in front turns that shortcut off and leaves
 * most others on. So any regex with the two in that order gets some, whatever lies between them.
 */
export function withoutRunShortcut(source: string): string {
  const bare = source.replace(OTHER_ESCAPE, "");
  const assertion = bare.search(ASSERTION);
  return assertion >= 0 && RUN_OF_ANYTHING.test(bare.slice(assertion)) ? SEEMING_TEXT + source : source;
}

interface Piece {
  /** `flags` is an isolated one, such as `(?i)`. A comment and all that is in a class are `other`. */
  readonly kind: "open" | "close" | "bar" | "flags" | "anchor" | "escape" | "other";
  readonly text: string;
  readonly end: number;
  /** Whether `(?x)` holds after it. */
  readonly extended: boolean;
}

const PIECE = /\\[^]|\(\?#(?:\\[^]|[^\\)])*\)|\(\?(?:[a-zA-Z-]*:|[a-zA-Z-]+\)|<?[=!]|[<>'~])?|\[\^?\]?|[^]/y;
const ANCHOR = /^(?:[$^]|\\[AbBGzZ])$/;

/** Splits a regex as far as its structure goes. The parser will not do, since it loses the text and refuses some. */
function* piecesOf(source: string): Generator<Piece> {
  const extendedOutside: boolean[] = [];
  let extended = false;
  let classDepth = 0;
  for (let end = 0; end < source.length;) {
    PIECE.lastIndex = end;
    let text = PIECE.exec(source)?.[0] ?? "";
    let kind: Piece["kind"] = "other";

    if (text.startsWith("[")) classDepth++;
    else if (classDepth > 0) {
      if (text.startsWith("(")) text = "(";
      if (text === "]") classDepth--;
    } else if (text === "#" && extended) text = /.*/.exec(source.slice(end))?.[0] ?? text;
    else if (ANCHOR.test(text)) kind = "anchor";
    else if (text.startsWith("\\")) kind = "escape";
    else if (text === "|") kind = "bar";
    else if (text === ")") {
      kind = "close";
      extended = extendedOutside.pop() ?? extended;
    } else if (text.startsWith("(") && !text.startsWith("(?#")) {
      kind = text.endsWith(")") ? "flags" : "open";
      if (kind === "open") extendedOutside.push(extended);
      if (text.includes("x")) extended = !/-.*x/.test(text);
    }
    yield { kind, text, end: (end += text.length), extended };
  }
}

const QUANTIFIER = /[?*+]|\{(?:\d+,?\d*|,\d+)\}/y;
const SPACED_QUANTIFIER = new RegExp(String.raw`(?:\s|#.*\n)*(?:${QUANTIFIER.source})`, "y");

/**
 * Sublime takes a quantifier on an anchor or a lookaround, as in `(?:\n|$)?`, where Oniguruma reports an invalid target.
 * Following each such target by an empty group makes it a sequence, which Oniguruma takes and which means the same.
 */
export function repairQuantifiedAnchors(source: string): string {
  const groupStarts: number[] = [];
  let output = "";
  for (const { kind, text, end, extended } of piecesOf(source)) {
    if (kind === "open") groupStarts.push(output.length);
    const targetStart = kind === "anchor" ? output.length : kind === "close" ? groupStarts.pop() : undefined;
    output += text;
    const quantifier = extended ? SPACED_QUANTIFIER : QUANTIFIER;
    quantifier.lastIndex = end;
    if (targetStart !== undefined && quantifier.test(source)) {
      output = `${output.slice(0, targetStart)}(?:${output.slice(targetStart)}(?:))`;
    }
  }
  return output;
}

/** What Sublime's own engine lacks, so that it hands the regex to Oniguruma. */
const ONLY_IN_ONIGURUMA = /^(?:\(\?(?:[<>'~]|$)|\\[1-9Ggk])/;

/**
 * Oniguruma reads `a(?i)b|c` as `a(?i:b|c)`. Sublime's own engine keeps the two alternatives apart, and the Makefile
 * syntax of build 4107 relies on that (sublimehq/sublime_text#2354). So this gives `(?:a(?i)b)|(?i)c`.
 */
export function withSublimeAlternatives(source: string): string {
  if (!/[^]\(\?[a-zA-Z-]+\)/.test(source)) return source;
  const newAlternative = (start: number, flags = "") => ({ start, flags, hasLateFlags: false });
  const outer: ReturnType<typeof newAlternative>[] = [];
  let alternative = newAlternative(0);
  let output = "";
  for (const { kind, text } of piecesOf(source)) {
    if (kind !== "other" && ONLY_IN_ONIGURUMA.test(text)) return source;
    const { start, flags, hasLateFlags } = alternative;
    if (kind === "flags") {
      alternative.hasLateFlags ||= output.length > start + flags.length;
      alternative.flags += text;
    }
    if (kind === "bar" && hasLateFlags) {
      output = `${output.slice(0, start)}(?:${output.slice(start)})|`;
      alternative = newAlternative(output.length, flags);
      output += flags;
      continue;
    }
    output += text;
    if (kind === "open") outer.push(alternative);
    if (kind === "open" || kind === "bar") alternative = newAlternative(output.length);
    else if (kind === "close") alternative = outer.pop() ?? alternative;
  }
  return output;
}

// Escapes are read in pairs, so that `\\1` is no reference.
const ESCAPE = /\\(?:([1-9])|[^])/g;

/** The group numbers that `\1` to `\9` name in a regex. */
export function backReferencesOf(source: string): number[] {
  if (!/\\[1-9]/.test(source)) return [];
  return [...source.matchAll(ESCAPE)].flatMap(([, digit]) => (digit ? [Number(digit)] : []));
}

/** Replaces `\1` to `\9` by the texts of another match's groups. */
export function withBackReferences(source: string, groups: readonly string[]): string {
  // The group keeps a quantifier after the reference valid when the text is empty.
  return source.replace(ESCAPE, (escape, digit?: string) => {
    if (!digit) return escape;
    const text = groups[Number(digit)] ?? "";
    return text === "" ? "(?:)" : literal(text);
  });
}

/** Spaces and `#` are escaped too, because the regex may use `(?x)`. */
function literal(text: string): string {
  return text.replace(/[^\w\u0080-\uffff]/g, (character) => `\\x{${character.charCodeAt(0).toString(16)}}`);
}
