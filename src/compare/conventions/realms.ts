import type { Convention } from "./convention";

/** Why the editors can differ on comment, string, regex or code while both are right. The first that fits decides. */
export const REALM_CONVENTIONS: readonly Convention[] = [
  // The edges of strings
  {
    vscode: "string storage.type.string, meta.fstring storage.type.string",
    sublime: "storage.type.string",
    reason: "VS Code counts a string's prefix as part of it.",
  },
  {
    vscode: "string.unquoted punctuation, string.unquoted keyword, string.definition",
    sublime: "keyword.operator.heredoc, punctuation.definition.heredoc, meta.tag.heredoc, entity.name.tag.heredoc",
    reason: "VS Code counts the operator and the tags of a heredoc as part of it.",
  },
  {
    vscode: "punctuation.definition.string.end source",
    sublime: "punctuation.definition.string.end",
    reason: "VS Code gives the closing quote of embedded code the code's scope too.",
  },
  {
    vscode: "punctuation.definition.string",
    sublime: "punctuation.definition.string, punctuation.definition.quoted, punctuation.definition.identifier",
    reason: "Both see a quote, and only one counts it as part of a string.",
  },

  // What lies inside strings
  {
    vscode: "string.quoted.docstring",
    sublime: "comment.block.documentation",
    reason: "A docstring is a string to VS Code and a comment to Sublime.",
  },
  {
    vscode: "string & (variable | punctuation.definition.variable | punctuation.section | keyword.operator) - comment",
    sublime: "meta.string meta.interpolation - comment",
    reason: "Sublime clears the string scope from interpolated code, which a TextMate grammar cannot do.",
  },
  {
    vscode: "meta.fstring - comment",
    sublime: "meta.string meta.interpolation - comment",
    reason: "VS Code does not mark the fields of an f-string as embedded code.",
  },
  {
    vscode: "(string, meta.fstring) - comment",
    sublime: "meta.string source - meta.interpolation",
    reason: "Only Sublime reads this string as another language.",
  },
  {
    vscode: "(string source, string text, string meta.embedded) - comment - meta.template.expression",
    sublime: "string - meta.string source",
    reason: "Only VS Code reads this string as another language.",
  },
  {
    vscode: "string - comment",
    sublime: "meta.string - meta.interpolation - meta.string.glob - comment - string.regexp",
    reason: "Both see a string. One of them also says what it holds, such as a pattern or a name.",
  },
  {
    vscode: "string.regexp - comment",
    sublime: "(string - string.regexp, source.regexp, meta.mode.extended comment, string.regexp meta.interpolation)",
    reason: "Both see a literal. They differ in how much of a pattern's own syntax they read.",
  },

  // Embedded languages
  {
    vscode: "meta.embedded source",
    sublime: "comment.block.html punctuation.definition.comment",
    reason: "Sublime marks the HTML comment signs that old pages put round scripts and styles.",
  },
  {
    vscode: "string.unquoted.heredoc source, string.unquoted.heredoc text, string.unquoted.heredoc meta.embedded",
    sublime: "string.unquoted.heredoc",
    reason: "Only VS Code reads this heredoc as another language.",
  },
  {
    vscode: "meta.element.metadata.svg - source",
    sublime: "source.css, source.js",
    reason: "Only Sublime reads the styles and scripts of inline SVG.",
  },
  {
    vscode: "meta.embedded.block meta.tag - comment - string",
    sublime: "meta.tag - comment - string",
    reason: "VS Code counts the tags round embedded code as part of it.",
  },
  {
    vscode: "markup.fenced_code - meta.embedded",
    sublime: "markup.raw.code-fence",
    reason: "Only Sublime has a syntax for this code block's language.",
  },
  {
    vscode: "markup.fenced_code meta.embedded",
    sublime: "markup.raw.code-fence - source - markup.raw.code-fence text, markup.raw.code-fence comment.other.shell",
    reason: "Only VS Code has a grammar for this code block, or Sublime takes it for a terminal session.",
  },

  // Batch files
  {
    vscode: "comment keyword.command.rem",
    sublime: "keyword.declaration.rem",
    reason: "VS Code counts REM as part of its comment.",
  },
  {
    vscode: "source.batchfile string.quoted",
    sublime: "meta.string, meta.command.set, meta.function-call.identifier",
    reason: "Quotes are ordinary characters to cmd.exe, so Sublime reads on through them.",
  },

  // C, C++ and Objective-C
  {
    vscode: "meta.preprocessor string",
    sublime: "meta.preprocessor - comment - keyword - meta.preprocessor.macro",
    reason: "Sublime does not mark the operands of directives.",
  },

  // Go
  {
    vscode: "source.go string",
    sublime: "meta.annotation, source.go meta.type punctuation.definition.string",
    reason: "Only Sublime reads the tags of struct fields.",
  },
  {
    vscode: "source.go string",
    sublime: "meta.string meta.interpolation, source.go.template",
    reason: "Only Sublime reads templates inside Go strings.",
  },

  // LaTeX
  {
    vscode: "text.tex - comment - meta.math",
    sublime: "meta.function.textsc, meta.function.texttt, meta.function.textsf",
    reason: "The editors differ on which fonts count as verbatim.",
  },
  {
    vscode: "text.tex source",
    sublime: "text.tex meta.group.brace - source",
    reason: "Only VS Code reads this command's argument as another language.",
  },

  // Makefiles
  {
    vscode: "string.interpolated.makefile",
    sublime: "meta.interpolation, meta.function-call",
    reason: "VS Code calls a variable reference a string, and marks no quotes round or inside it.",
  },
  {
    vscode: "meta.scope.recipe - comment, source.makefile string.interpolated",
    sublime: "source.shell, meta.function.body.makefile",
    reason: "Only Sublime reads recipes as shell code.",
  },

  // Perl
  {
    vscode: "source.perl string & (punctuation.definition.string | support.function | keyword.control.regexp-option)",
    sublime: "punctuation.section, punctuation.separator, support.function, constant.language.flags",
    reason: "VS Code counts the operator, delimiters and flags of a quote-like form as part of the string.",
  },
  {
    vscode: "source.perl string",
    sublime: "meta.string meta.interpolation",
    reason: "VS Code marks only plain variables inside Perl strings.",
  },
  {
    vscode: "source.perl - string - comment",
    sublime: "string.quoted.angle",
    reason: "Sublime calls a file handle in angle brackets a string.",
  },

  // reStructuredText
  {
    vscode: "source.rst",
    sublime: "text.restructuredtext",
    reason: "The two grammars mark different parts of directives, literal text and the code in them.",
  },

  // Shell
  {
    vscode: "source.shell string.quoted",
    sublime:
      "meta.quoted, variable.function, variable.parameter.option, meta.function-call.identifier meta.interpolation",
    reason: "Sublime keeps the scope of a command or an option on its quoted parts.",
  },

  // SQL
  {
    vscode: "source.sql string.quoted.double",
    sublime: "source.sql - string - comment - keyword",
    reason: "A name in double quotes is a string to VS Code.",
  },
  {
    vscode: "source.sql string.quoted",
    sublime: "meta.table-name, meta.column-name, meta.other-name, meta.type-name, entity.name",
    reason: "A quoted name is a string to VS Code and a name to Sublime.",
  },

  // XML
  {
    vscode: "string.unquoted.cdata punctuation",
    sublime: "meta.tag.sgml.cdata",
    reason: "VS Code counts the delimiters of character data as part of it.",
  },
  {
    vscode: "meta.tag.sgml - string - comment",
    sublime: "meta.tag.sgml string",
    reason: "VS Code does not mark the strings of a document type declaration.",
  },
];
