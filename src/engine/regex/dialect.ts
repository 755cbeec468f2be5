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

const PIECE = /\\[^]|\(\?#(?:\\[^]|[^\\)])*\)|\(\?[a-zA-Z-]+[:)]|\[\^?\]?|[^]/y;
const ANCHOR = /^(?:[$^]|\\[AbBGzZ])$/;
const QUANTIFIER = /[?*+]|\{(?:\d+,?\d*|,\d+)\}/y;
const SPACED_QUANTIFIER = new RegExp(String.raw`(?:\s|#.*\n)*(?:${QUANTIFIER.source})`, "y");

/**
 * Sublime takes a quantifier on an anchor or a lookaround, as in `(?:\n|$)?`, where Oniguruma reports an invalid target.
 * Following each such target by an empty group makes it a sequence, which Oniguruma takes and which means the same.
 */
export function repairQuantifiedAnchors(source: string): string {
  const groups: { start: number; extended: boolean }[] = [];
  let extended = false;
  let classDepth = 0;
  let output = "";

  for (let offset = 0; offset < source.length;) {
    PIECE.lastIndex = offset;
    let piece = PIECE.exec(source)?.[0] ?? "";
    let targetStart: number | undefined;

    if (piece.startsWith("[")) classDepth++;
    else if (classDepth > 0) {
      if (piece.startsWith("(")) piece = "(";
      if (piece === "]") classDepth--;
    } else if (piece === "#" && extended) piece = /.*/.exec(source.slice(offset))?.[0] ?? piece;
    else if (ANCHOR.test(piece)) targetStart = output.length;
    else if (piece === ")") {
      const group = groups.pop();
      targetStart = group?.start;
      extended = group?.extended ?? extended;
    } else if (piece.startsWith("(") && !piece.startsWith("(?#")) {
      if (!piece.endsWith(")")) groups.push({ start: output.length, extended });
      if (piece.includes("x")) extended = !/-.*x/.test(piece);
    }

    output += piece;
    offset += piece.length;
    const quantifier = extended ? SPACED_QUANTIFIER : QUANTIFIER;
    quantifier.lastIndex = offset;
    if (targetStart !== undefined && quantifier.test(source)) {
      output = `${output.slice(0, targetStart)}(?:${output.slice(targetStart)}(?:))`;
    }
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
