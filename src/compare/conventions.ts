import { hasPrefix, matchesSelector, parseSelector } from "../core/selector";
import type { Stacks } from "./align";
import { lookUp, REGIONS } from "./vocabulary";

/** A difference that comes from how two grammars of one language are written. The hover shows the reason. */
type Row = readonly [vscode: string, sublime: string, reason: string];

/** By the selector of a language in VS Code. Whatever holds in any language belongs in the general rules instead. */
export const CONVENTIONS: Readonly<Record<string, readonly Row[]>> = {
  "source.batchfile": [
    ["keyword.other.special-method", "entity.name.label, variable.label", "VS Code calls a label a keyword."],
    ["comment keyword.command.rem", "keyword.declaration.rem", "VS Code counts REM as a part of its comment."],
    [
      "string.quoted",
      "meta.string, meta.command.set, meta.function-call.identifier - support.function",
      "Quotes are ordinary characters to cmd.exe, so Sublime reads on through them.",
    ],
  ],
  "source.c, source.cpp, source.objc, source.objcpp": [
    [
      "meta.preprocessor, entity.name.function.preprocessor",
      "meta.preprocessor - comment - string - variable - (meta.preprocessor.macro keyword)",
      "Sublime does not mark the operands of directives.",
    ],
    [
      "entity.name.function, entity.other.attribute",
      "storage.modifier",
      "Only Sublime knows the attributes of compilers, which look like calls.",
    ],
    [
      "storage.type, keyword.other.operator",
      "entity.name.function",
      "VS Code calls the fixed name of a constructor or an operator a keyword.",
    ],
  ],
  "source.clojure": [
    [
      "storage, keyword, meta.symbol",
      "variable.function, entity.name.function",
      "To Sublime, the head of any form is a call.",
    ],
  ],
  "source.css": [
    [
      "entity.other.keyframe-offset, entity.other.attribute-name",
      "constant.numeric",
      "VS Code has a name of its own for the offset of a keyframe.",
    ],
    ["meta.selector - entity", "entity.name.tag.other", "VS Code marks only the element names that it knows."],
  ],
  "source.diff, text.git-commit, text.git-rebase, source.ignore, source.ini": [
    [
      "- markup.inserted - markup.deleted - comment",
      "(source.diff, text.git) - markup.inserted - markup.deleted",
      "VS Code marks only the outline of Git's files and of the headers of a diff.",
    ],
    ["invalid.illegal.line-too-long", "text.git", "Only VS Code enforces a length for the subject of a commit."],
  ],
  "source.ini, source.yaml": [
    [
      "keyword.other.definition, entity.name.tag",
      "meta.mapping.key",
      "VS Code calls a key a keyword or a tag, to give it a colour.",
    ],
  ],
  "source.js, source.ts, source.css": [
    [
      "source",
      "comment.block.html punctuation.definition.comment",
      "Sublime marks the comment signs that old pages put round scripts and styles.",
    ],
  ],
  "source.js, source.jsx, source.tsx": [
    [
      "punctuation.section.embedded",
      "comment punctuation.section.interpolation",
      "Sublime counts the braces round a comment in JSX as a part of it.",
    ],
  ],
  "source.makefile": [
    ["- keyword - comment", "entity.name.function", "VS Code marks only the plainer parts of a target."],
  ],
  "source.perl": [
    [
      "string.quoted.other, string.regexp",
      "punctuation.section, punctuation.separator, support.function, constant.language.flags, meta.string",
      "VS Code counts all of a quote-like form as one string.",
    ],
    ["- string - comment", "string.quoted.angle", "Sublime calls a file handle in angle brackets a string."],
    [
      "- constant - keyword - variable - entity - string - comment",
      "constant.numeric, constant.language",
      "VS Code's Perl grammar does not mark numbers or file handles.",
    ],
  ],
  "source.rst": [
    [
      "source.rst",
      "comment.line.double-dot, meta.raw.block, markup.raw, markup.other, string.other.footnote",
      "Sublime reads directives as comments, and only Sublime marks literal text.",
    ],
    [
      "string, keyword, entity, constant, variable, comment.line.number-sign",
      "text.restructuredtext - markup.bold - markup.italic",
      "VS Code marks reStructuredText with the scopes of code, and Sublime with those of prose.",
    ],
  ],
  "source.ruby": [["support.class", "variable.other.constant", "Every class is a constant in Ruby."]],
  "source.rust": [
    [
      "meta.attribute entity.name.type",
      "meta.annotation.parameters",
      "Sublime does not mark the names in an attribute.",
    ],
  ],
  "source.shell": [
    [
      "string.regexp.character-class",
      "meta.string, meta.clause.patterns, meta.set",
      "Only VS Code calls the character set of a pattern a regex.",
    ],
    [
      "constant.numeric, constant.language, string.unquoted.argument, variable.other.assignment",
      "string.unquoted, constant.numeric, constant.language",
      "Outside arithmetic, a number is a word like any other.",
    ],
    [
      "string.unquoted",
      "meta.interpolation.brace, meta.string.regexp",
      "Only Sublime reads brace expansions and patterns.",
    ],
    [
      "meta.parameter-expansion",
      "meta.interpolation.parameter",
      "Only Sublime reads the operators and numbers inside a parameter expansion.",
    ],
    [
      "- comment",
      "meta.path constant.language, meta.redirection constant",
      "Only Sublime marks special files and file descriptors.",
    ],
    [
      "string.quoted",
      "meta.quoted, variable.function, variable.parameter.option",
      "Sublime keeps the scope of a command or an option on its quoted parts.",
    ],
  ],
  "source.sql": [
    [
      "text.bracketed",
      "invalid.illegal.stray",
      "VS Code reads SQL as T-SQL, which has square brackets. Sublime reads it as MySQL, which has none.",
    ],
    [
      "string.quoted.double, string.quoted.other.backtick",
      "- string - comment - keyword",
      "A quoted name is a string to VS Code.",
    ],
    [
      "keyword.other, storage.type, support.function",
      "- keyword - constant.numeric - string - comment - invalid",
      "VS Code marks the reserved words of every dialect, wherever they stand.",
    ],
    [
      "- keyword - variable - entity - text.bracketed - string - comment",
      "storage, constant.language, entity.name, keyword.other.ddl",
      "VS Code knows fewer of SQL's types, values and schema words.",
    ],
  ],
  "source.tcl": [
    [
      "- comment",
      "- keyword.control - comment - invalid",
      "Every Tcl word is a string, and each grammar picks out different ones.",
    ],
  ],
  "text.html, text.xml": [
    [
      "meta.tag.metadata.doctype, meta.tag.sgml - comment - meta.internalsubset",
      "meta.tag.sgml",
      "Only Sublime reads the keywords and strings of a document type declaration.",
    ],
    [
      "meta.tag invalid.illegal.character-not-allowed-here",
      "punctuation.definition.tag.end",
      "Only VS Code objects to XHTML's self-closing tags.",
    ],
  ],
  "text.html.markdown": [
    [
      "markup.fenced_code",
      "markup.raw.code-fence.shell - comment.line",
      "Sublime reads a block of shell code as a terminal session, with prompts and output.",
    ],
    [
      "meta.paragraph.markdown",
      "(markup.heading.1, markup.heading.2) - punctuation.definition.heading.begin",
      "A TextMate grammar cannot look ahead to the line that underlines a heading.",
    ],
    [
      "meta.link.reference, meta.image.reference",
      "meta.link.reference.metadata, meta.image.reference.metadata",
      "Sublime marks the label of a reference as a link.",
    ],
    [
      "- markup.underline.link",
      "meta.link.inet, meta.link.email",
      "Only Sublime links bare addresses, as GitHub does.",
    ],
  ],
  "text.tex": [
    [
      "- comment - meta.math",
      "meta.function.textsc, meta.function.texttt, meta.function.textsf",
      "The editors differ on which fonts count as verbatim.",
    ],
    [
      "- keyword - comment - meta.math",
      "constant.numeric, storage.modifier, keyword.other, markup.italic.footnote",
      "Sublime marks more of the arguments of commands.",
    ],
  ],
};

const BY_LANGUAGE = Object.entries(CONVENTIONS).map(([language, rows]) => ({
  language: parseSelector(language),
  rows: rows.map(([vscode, sublime, reason]) => ({
    vscode: parseSelector(vscode),
    sublime: parseSelector(sublime),
    names: `${vscode} ${sublime}`,
    reason,
  })),
}));

/**
 * Why both readings are right, if a convention says so. Only the innermost language counts, so that the conventions of
 * HTML do not reach into a script. A row excuses a comment or invalid text only if it names them.
 */
export function conventionFor({ vscode, sublime }: Stacks): string | undefined {
  const innermost = vscode.names.findLast((name) => lookUp(REGIONS, name) === "prose" || name.startsWith("source."));
  const grave = ["comment", "invalid"].filter((prefix) =>
    [...vscode.names, ...sublime.names].some((name) => hasPrefix(name, prefix)),
  );
  return BY_LANGUAGE.filter(({ language }) => matchesSelector(language, [innermost ?? ""]))
    .flatMap(({ rows }) => rows)
    .find(
      (row) =>
        matchesSelector(row.vscode, vscode.names) &&
        matchesSelector(row.sublime, sublime.names) &&
        grave.every((prefix) => row.names.includes(prefix)),
    )?.reason;
}
