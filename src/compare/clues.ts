// What the text round a difference says about who has misread it. Each clue rests on how programs are written in
// nearly any language, and none knows a language's words.
import { hasPrefix } from "../core/selector";
import { isBareWord, isSilent, ownLiteral, type Meaning } from "./meaning";
import type { Role } from "./vocabulary";

/** A difference from the point of view of one editor. */
interface View {
  readonly own: Meaning;
  readonly other: Meaning;
  /** How the other editor reads the token after it. */
  readonly next: Meaning | undefined;
  readonly text: string;
  /** The rest of the line on either side. */
  readonly before: string;
  readonly after: string;
}

interface Clue {
  /** A clause that follows "is probably wrong: ". */
  readonly reason: string;
  readonly holds: (view: View) => boolean;
}

const KEYWORDS: readonly Role[] = ["keyword", "storage"];
const NAMES: readonly Role[] = ["identifier", "variable", "property"];
const CALLS: readonly Role[] = ["call", "function", "definition", "builtin"];

const WHOLE_BLOCK_COMMENT = /^(\/\*.*\*\/|\(\*.*\*\)|<!--.*-->|\{-.*-\}|<#.*#>)$/;
const LINE_COMMENT = /^(#+|\/\/+|--|;+|%+) ?\p{L}/u;
const WHOLE_STRING = /^(["'])((?!\1).)*\1$/;
const WHOLE_EMPHASIS = /^(\*\*|__|~~|\*|_)[^\s*_].*[^\s*_]\1$/;

/** The first that holds for either editor decides. Seeing what is not there comes before passing over what is. */
export const CLUES: readonly Clue[] = [
  {
    reason: "it marks as invalid what the other reads as ordinary text",
    holds: ({ own, other }) => own.invalidScope !== "" && other.invalidScope === "",
  },
  {
    reason: "a word after a member access is a name",
    holds: ({ own, other, before }) =>
      KEYWORDS.includes(own.role) && is(other, NAMES, CALLS) && /[\p{L}\p{N}_)\]](\.|->)$/u.test(before),
  },
  {
    reason: "a member before an argument list is a call",
    holds: ({ own, other, before, after }) =>
      is(own, ["constant"]) && is(other, CALLS) && /\w\.$/.test(before) && after.startsWith("("),
  },
  {
    reason: "a word that is given a value is a name",
    holds: ({ own, other, before, after }) =>
      own.role === "keyword" &&
      is(other, NAMES) &&
      (/^\s*=\s/.test(after) || (/[(,{]\s*$/.test(before) && /^:\s/.test(after))),
  },
  {
    reason: "it finds a keyword inside a longer word",
    holds: ({ own, other, before, after }) =>
      own.role === "keyword" && isBareWord(other) && (/\w[\\/.-]$|:\\$/.test(before) || /^[\\/.-]\w/.test(after)),
  },
  {
    reason: "its comment starts in the middle of a word",
    holds: ({ own, other, before }) => isComment(own) && isBareWord(other) && /[\p{L}\p{N}]$/u.test(before),
  },
  {
    reason: "it takes an apostrophe for a quote",
    holds: ({ own, other, before, text }) =>
      ownLiteral(own) === "string" &&
      (isBareWord(other) || isComment(other)) &&
      /\p{L}{2}$/u.test(before) &&
      /^'\p{L}{1,2}\b/u.test(text),
  },
  {
    reason: "its comment starts between a pair of quotes",
    holds: ({ own, other, before, text, after }) => {
      const quotes = { string: /(["'`])[^"'`\s]+$/, regex: /(\/)[^/\s]+$/ }[ownLiteral(other) as string];
      const quote = (quotes ?? /^[^"`]*(["`])[^"`]*$/).exec(before)?.[1];
      return (
        isComment(own) &&
        (quotes !== undefined || !other.maybeQuoted) &&
        !other.delimiter &&
        !!quote &&
        (text + after).includes(quote)
      );
    },
  },
  {
    reason: "a shebang line names a program by its path",
    holds: ({ own, other, before, text }) =>
      own.regionScope.includes("shebang") && !isSilent(other) && /^#![^\s\w/]/.test(before + text),
  },
  {
    reason: "it takes an escaped sign for a delimiter",
    holds: ({ own, other, before, text }) =>
      ownLiteral(own) !== undefined && !other.literal && /(^|[^\\])\\$/.test(before) && /^[$`]/.test(text),
  },
  {
    reason: "it misses a comment that has both its delimiters",
    holds: ({ own, other, text }) => !own.maybeQuoted && isComment(other) && WHOLE_BLOCK_COMMENT.test(text),
  },
  {
    reason: "it reads the words of a comment as code",
    holds: ({ own, other, text, before }) =>
      !own.maybeQuoted &&
      !own.prose &&
      !isBareWord(own) &&
      isComment(other) &&
      // A line of disabled code may start with `#` too.
      !hasPrefix(other.literalFrame?.name ?? "", "comment.block") &&
      LINE_COMMENT.test(text) &&
      (before.trim() === "" || (/^[^"'`]*\s$/.test(before) && /^\S+ /.test(text))),
  },
  {
    reason: "it misses a string that has both its quotes",
    holds: ({ own, other, text, before }) =>
      !own.maybeQuoted &&
      !isBareWord(own) &&
      ownLiteral(other) === "string" &&
      WHOLE_STRING.test(text) &&
      !/[\p{L}\p{N}\\)\]]$/u.test(before) &&
      !/["']/.test(before.replace(/"[^"]*"|'[^']*'/g, "")),
  },
  {
    reason: "it gives no scope to the name before an argument list",
    holds: ({ own, other, after }) => isSilent(own) && is(other, CALLS) && after.startsWith("("),
  },
  {
    reason: "it gives no scope to the word that starts a statement",
    holds: ({ own, other, before, after }) =>
      isSilent(own) &&
      !own.prose &&
      /(^|[;&|])\s*$/.test(before) &&
      (is(other, ["builtin"]) || (is(other, KEYWORDS) && before.trim() === "" && !/^\s*[-+:]?[=.,)]/.test(after))),
  },
  {
    reason: "a word before a colon and a value is a property",
    holds: ({ own, other, after }) =>
      (own.role === "tag" || isSilent(own)) && is(other, ["property"]) && /^: [^{]*;/.test(after),
  },
  {
    reason: "it gives no scope to the name of a definition",
    holds: ({ own, other, before }) =>
      isSilent(own) && is(other, ["class", "definition"]) && /^[\s\w]*\w\s+$/.test(before),
  },
  {
    reason: "it gives a number no scope",
    holds: ({ own, other, text, before, after }) =>
      isSilent(own) &&
      other.role === "number" &&
      /^\d/.test(text) &&
      !/[\p{L}\p{N}_.$%&-]$/u.test(before) &&
      !/^[\p{L}\p{N}_]/u.test(after),
  },
  {
    reason: "it stops in the middle of a number",
    holds: ({ own, other, before, after }) =>
      (isSilent(own) || is(own, NAMES)) &&
      other.role === "number" &&
      /(^|\W)\d[\w.']*$/.test(before) &&
      !/^\w/.test(after),
  },
  {
    reason: "it gives no scope to a word with a sigil",
    holds: ({ own, other, text }) =>
      isSilent(own) && is(other, ["keyword", "variable", "identifier", "self"]) && /^[@$#][\p{L}_]/u.test(text),
  },
  {
    reason: "it misses a keyword or a type that stands before a name",
    holds: ({ own, other, next, text, after }) =>
      (isSilent(own) || is(own, ["identifier"])) &&
      !own.prose &&
      is(other, KEYWORDS) &&
      /^\p{Ll}+$/u.test(text) &&
      /^ [\p{L}_$]/u.test(after) &&
      next !== undefined &&
      !is(next, ["keyword", "operator", "word"]),
  },
  {
    reason: "it misses verbatim text that has both its delimiters",
    holds: ({ own, other, text, before }) =>
      own.prose &&
      !own.literal &&
      other.literal === "raw" &&
      /^(`+)[^`]+\1$/.test(text) &&
      /^[^`]*$/.test(before.replace(/`[^`]+`/g, "")),
  },
  {
    reason: "it takes a pair of angle brackets for comparisons",
    holds: ({ own, other, before, text, after }) =>
      own.role === "comparison" && other.role === "angle" && /\w$/.test(before) && /^<\w[^;|]*\S>/.test(text + after),
  },
  {
    reason: "its angle bracket has a space on both sides",
    holds: ({ own, other, before, text, after }) =>
      own.role === "angle" && other.role === "comparison" && /\w $/.test(before) && /^< \w/.test(text + after),
  },
  {
    reason: "it misses emphasis that has both its delimiters",
    holds: ({ own, other, text, before }) =>
      own.styles === 0 && other.styles !== 0 && !own.literal && WHOLE_EMPHASIS.test(text) && /(^|\s)$/.test(before),
  },
];

function is(meaning: Meaning, ...roles: (readonly Role[])[]): boolean {
  return !ownLiteral(meaning) && roles.some((list) => list.includes(meaning.role));
}

function isComment(meaning: Meaning): boolean {
  return ownLiteral(meaning) === "comment";
}
