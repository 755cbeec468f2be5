import { otherSide, SIDES, type Side } from "../core/finding";
import type { Segment } from "./align";
import { HEREDOC, isLineComment, isSilent, meaningOf, ownLiteral, type Meaning } from "./meaning";
import { pairingOf, type Strength } from "./pairing";
import { QUOTE, Stretch } from "./stretch";
import type { Role } from "./vocabulary";

/** What the text changes about a pairing. */
interface Correction {
  readonly kind?: "lexical" | "category";
  readonly strength?: Strength | "certain";
}

/** Both editors cut the text alike, and differ only in what they call it. */
const SAME_EXTENT: Correction = { strength: "compatible" };

/** The same, but the other editor's name says so much that the user should hear of it: once, if it is a habit. */
const BORROWED_COLOUR: Correction = { kind: "category", strength: "weak" };

const COMMENT_SIGN = /^[#/;%!'"*<({=-]/;
const LINE_COMMENT_SIGN = /^(#|\/\/|--|;|%)/;
const DOCUMENTATION = /\b(documentation|docstring|heredoc)\b/;
const SHEBANG = /^#! ?\//;
const FEW_WORDS = /^\S+( \S+){0,2}$/;
const ONE_WORD = /^[^\p{L}\p{N}\s"'`]?[\p{L}\p{N}_][\p{L}\p{N}_.'?!-]*$|^[^\p{L}\p{N}\s]+$/u;

/**
 * Extent comes before names. Grammars borrow `string` and `comment` for their colours, so a disagreement is lexical
 * only if it is about where a literal starts or ends.
 *
 * @param from,to The first and the last of the segments in dispute.
 */
export function judgeExtent(text: string, segments: readonly Segment[], from: number, to: number): Correction {
  const head = segments[from];
  if (!head) return {};
  const { aspect } = pairingOf(head);
  if (aspect === "interpolation") return judgeInterpolation(head);
  const stretch = new Stretch(text, segments, from, to);
  if (aspect === "role") return judgeToken(stretch);
  if (aspect !== "literal") return {};
  const [side, second] = SIDES.filter((each) => ownLiteral(meaningOf(head[each])));
  // The tags of a heredoc in another language are inside the string to one editor only.
  if (!side) return SIDES.some((each) => HEREDOC.test(head[each].name)) ? SAME_EXTENT : {};
  return second ? judgeTwoLiterals(stretch) : judgeOneLiteral(stretch, side);
}

/**
 * One editor may read the inside of a quoted text as code, as Sublime does the tags of a Go struct. If it marks the
 * same two quotes as the start and the end of something, there is no dispute.
 *
 * @returns The segment of the closing quote.
 */
export function endOfSharedQuotes(text: string, segments: readonly Segment[], from: number): number | undefined {
  const head = segments[from];
  if (!head || !/^["'`]$/.test(text.slice(head.start, head.end))) return undefined;
  if (SIDES.some((side) => meaningOf(head[side]).literal === "comment")) return undefined;
  for (const side of SIDES) {
    const { literalFrame } = meaningOf(head[side]);
    if (!literalFrame || !/^punctuation\..*\.begin\b/.test(head[otherSide(side)].name)) continue;
    const after = segments.findIndex(
      (each, index) => index > from && meaningOf(each[side]).literalFrame !== literalFrame,
    );
    const last = (after < 0 ? segments.length : after) - 1;
    if (/^punctuation\..*\.end\b/.test(segments[last]?.[otherSide(side)].name ?? "")) return last;
  }
  return undefined;
}

/**
 * Grammars give signs whatever scope has the colour that they want, and some colour names as numbers. Of signs, only
 * brackets and escapes change what follows.
 */
function judgeToken(stretch: Stretch): Correction {
  const roles = SIDES.map((side) => stretch.meanings(side)[0]?.role);
  const has = (...wanted: Role[]) => roles.some((role) => role && wanted.includes(role));
  // A wildcard is a name, a keyword or nothing, as a grammar likes.
  if (stretch.text === "_") return SAME_EXTENT;
  if (!/[\p{L}\p{N}]/u.test(stretch.text)) return has("angle", "bracket", "escape") ? {} : { strength: "faint" };
  // An operator that is spelt with letters is as good as a keyword.
  if (has("plain") && has("operator", "comparison")) return { strength: "weak" };
  return has("number") && has("name", "type", "class") && /^\p{L}/u.test(stretch.text) ? { strength: "faint" } : {};
}

/** Many grammars do not look inside strings. One that calls the other's opening sign an escape has, and disagrees. */
function judgeInterpolation(segment: Segment): Correction {
  const roles = SIDES.map((side) => meaningOf(segment[side]).role);
  const isContradicted = roles.includes("escape") && (roles.includes("punctuation") || roles.includes("bracket"));
  return isContradicted ? { kind: "lexical", strength: "strong" } : {};
}

/** A docstring is a string to one editor and a comment to the other. A comment that starts inside a string is not. */
function judgeTwoLiterals(stretch: Stretch): Correction {
  const opensAlone = (side: Side) =>
    stretch.meanings(side).some(({ literal, delimiter }) => literal === "comment" && delimiter) &&
    !stretch.meanings(otherSide(side)).some(({ delimiter }) => delimiter);
  for (const side of SIDES) {
    const [head] = stretch.meanings(side);
    if (head?.literal !== "comment") continue;
    if (isLineComment(head) && opensAlone(side)) return { strength: "certain" };
    // What introduces documentation, such as an attribute, is inside it to one editor only.
    const isDocumentation = !isLineComment(head) && DOCUMENTATION.test(head.literalFrame?.name ?? "");
    if (isDocumentation && !opensAlone(side)) return SAME_EXTENT;
  }
  const isCutAlike = SIDES.every(
    (side) =>
      !stretch.continuesInto(side, "after") && (!stretch.continuesInto(side, "before") || stretch.followsPrefix(side)),
  );
  if (!isCutAlike) return { strength: "certain" };
  return isCommentAsString(stretch) ? { strength: "certain" } : SAME_EXTENT;
}

/** Only documentation is rightly either. Without a delimiter, this may be any line of a literal that opened above. */
function isCommentAsString(stretch: Stretch): boolean {
  const heads = SIDES.flatMap((side) => stretch.meanings(side)[0] ?? []);
  const comment = heads.find(({ literal }) => literal === "comment");
  if (!comment || !heads.some(({ literal }) => literal === "string") || /^\p{L}*("""|''')/u.test(stretch.text))
    return false;
  if (stretch.isWholeLine && QUOTE.test(stretch.text)) return false;
  if (heads.some(({ literalFrame }) => DOCUMENTATION.test(literalFrame?.name ?? ""))) return false;
  if (isLineComment(comment) && LINE_COMMENT_SIGN.test(stretch.text)) return true;
  return heads.some(({ delimiter }) => (delimiter ?? "end") !== "end");
}

function judgeOneLiteral(stretch: Stretch, side: Side): Correction {
  const other = otherSide(side);
  const own = stretch.meanings(side);
  const others = stretch.meanings(other);
  const [head] = own;
  if (head?.literal === "regex" && head.delimiter && others[0]?.role === "operator") return {};
  const literal = stretch.wholeLiteral(side);
  const renamed = judgeRenamedString(literal, side);
  if (renamed) return renamed;
  if (stretch.isAffix(side) || isCharacterConstant(literal, other)) return SAME_EXTENT;
  // No grammar borrows these for their colour.
  if (head?.literal === "raw" || head?.literal === "math") return {};

  const isWhole = !stretch.continuesInto(side, "before") && !stretch.continuesInto(side, "after");
  const isUnscoped = others.every(isSilent);
  const isOneToken = others.every(({ roleScope }) => roleScope === others[0]?.roleScope);
  const isComment = head?.literal === "comment";
  const isDelimited = own.some(({ delimiter }) => delimiter) || QUOTE.test(stretch.text);
  const isMarkedComment = isComment && (isDelimited || COMMENT_SIGN.test(stretch.text));
  if (isWhole && !isDelimited && ONE_WORD.test(stretch.text))
    return others.every(({ role }) => role === "keyword" || role === "number") ? BORROWED_COLOUR : SAME_EXTENT;
  // A character literal may be a constant, and a quoted name a name.
  if (isWhole && isOneToken && !isUnscoped && !isComment && (others[0]?.role !== "word" || ONE_WORD.test(stretch.text)))
    return SAME_EXTENT;
  const excuse = isComment ? excuseForComment(stretch, literal, side, isMarkedComment) : undefined;
  if (excuse) return excuse;
  if (!isComment && stretch.interrupts(other)) return { kind: "category", strength: "faint" };
  if (!isWhole) return { strength: isComment ? "certain" : "strong" };
  if (isMarkedComment) return { strength: "certain" };
  return isDelimited || (isComment && !isOneToken) ? {} : { kind: "category", strength: "weak" };
}

/** Many grammars call a character literal a constant, and give its quotes and its escape scopes of their own. */
function isCharacterConstant(literal: Stretch, side: Side): boolean {
  const isConstant = ({ role }: Meaning) => role === "constant" || role === "escape";
  return /^'(\\[^']*|\\'|.)'$/u.test(literal.text) && literal.meanings(side).every(isConstant);
}

/** Why a comment that only one editor sees may be no fault. */
function excuseForComment(stretch: Stretch, comment: Stretch, side: Side, isMarked: boolean): Correction | undefined {
  const [head] = stretch.meanings(side);
  const others = stretch.meanings(otherSide(side));
  if (!head) return undefined;
  // A docstring is a comment to one editor and a string to the other, which may read code in it.
  if (!isLineComment(head) && !head.delimiter && others.every(({ quoted }) => quoted)) return SAME_EXTENT;

  // Both editors start the comment, and one reads the markup or the interpolation in it as code.
  const startsInBoth = comment.meanings(otherSide(side))[0]?.literal === "comment";
  const isMarker = /^[A-Z]+$/.test(stretch.text);
  const hasMarkup = isMarker || (isLineComment(head) && DOCUMENTATION.test(head.literalFrame?.name ?? ""));
  if (startsInBoth && (hasMarkup || others.every(({ maybeQuoted, literal }) => maybeQuoted && !literal)))
    return SAME_EXTENT;

  // An attribute that only documents, with its argument.
  const isShortCode = FEW_WORDS.test(stretch.text) && !others.some(isSilent) && !stretch.continuesInto(side, "before");
  if (!isMarked && isShortCode && !isLineComment(head)) return BORROWED_COLOUR;
  // A line that is a comment to the language and an instruction to its tools.
  const isDirective = /^#\w/.test(stretch.text) && others[0]?.role === "punctuation" && others[1]?.role === "keyword";
  return SHEBANG.test(stretch.text) || isDirective ? BORROWED_COLOUR : undefined;
}

/**
 * A string that the other editor takes for one token of another class, or of which it marks only the delimiters. A name
 * may be quoted, but no keyword is.
 */
function judgeRenamedString(literal: Stretch, side: Side): Correction | undefined {
  const others = literal.meanings(otherSide(side));
  const between = others.filter(({ delimiter }) => !delimiter);
  const isText = ({ role }: Meaning) => role !== "escape";
  const inner = between.some(isText) ? between.filter(isText) : between;
  const [head] = inner;
  if (!head || literal.meanings(side)[0]?.literal !== "string") return undefined;
  if (others.some(({ maybeQuoted }) => maybeQuoted) || inner.some(({ roleScope }) => roleScope !== head.roleScope))
    return undefined;
  if (isSilent(head)) return between.length < others.length ? BORROWED_COLOUR : undefined;
  if (head.role === "word" || !/^".*"$/.test(literal.text)) return undefined;
  if (head.role === "keyword") return { strength: "certain" };
  return head.role === "function" || head.role === "call" ? {} : BORROWED_COLOUR;
}
