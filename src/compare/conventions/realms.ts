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

  // What counts as a string
  {
    vscode: "string.quoted - comment",
    sublime: "constant.character - constant.character.escape - string",
    reason: "A character literal is a string to VS Code and a constant to Sublime.",
  },
  {
    vscode: "constant.character - constant.character.escape - string",
    sublime: "string.quoted.single",
    reason: "A character literal is a constant to VS Code and a string to Sublime.",
  },
  {
    vscode: "variable.other.key, support.type.property-name",
    sublime: "string.quoted",
    reason: "Sublime calls a quoted key a string.",
  },

  // What lies inside strings
  {
    vscode: "string.quoted.docstring",
    sublime: "comment.block.documentation",
    reason: "A docstring is a string to VS Code and a comment to Sublime.",
  },
  {
    vscode:
      "string & (variable | punctuation.definition.variable | punctuation.section | keyword.operator | constant.numeric) - comment",
    sublime: "meta.interpolation - comment",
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
    vscode: "string.unquoted meta.embedded",
    sublime: "source.php meta.embedded",
    reason: "Both read this heredoc as another language, and only VS Code also calls it a string.",
  },
  {
    vscode: "meta.embedded punctuation.section.embedded punctuation.definition.string",
    sublime: "meta.string.heredoc, keyword.operator.heredoc, entity.name.tag.heredoc",
    reason: "VS Code counts the operator and the tags of a heredoc as part of the code in it.",
  },
  {
    vscode: "meta.embedded source",
    sublime: "comment.block.html punctuation.definition.comment",
    reason: "Sublime marks the HTML comment signs that old pages put round scripts and styles.",
  },
  {
    vscode: "meta.embedded.block meta.tag - comment - string",
    sublime: "meta.tag - comment - string",
    reason: "VS Code counts the tags round embedded code as part of it.",
  },
  {
    vscode: "markup.fenced_code meta.embedded - string - comment",
    sublime: "markup.raw.code-fence text - string - comment",
    reason: "VS Code does not say that a code block holds markup.",
  },

  // Batch files
  {
    vscode: "comment keyword.command.rem",
    sublime: "keyword.declaration.rem",
    reason: "VS Code counts REM as part of its comment.",
  },
  {
    vscode: "source.batchfile string.quoted",
    sublime: "meta.string, meta.command.set, meta.function-call.identifier - support.function",
    reason: "Quotes are ordinary characters to cmd.exe, so Sublime reads on through them.",
  },

  // BibTeX
  {
    vscode: "text.bibtex - comment",
    sublime: "string.quoted.other",
    reason: "Only Sublime calls a value in braces a string.",
  },

  // C, C++ and Objective-C
  {
    vscode: "meta.preprocessor string",
    sublime: "meta.preprocessor - comment - keyword - meta.preprocessor.macro",
    reason: "Sublime does not mark the operands of directives.",
  },

  // Clojure
  {
    vscode: "source.clojure",
    sublime: "comment.punctuation.comma",
    reason: "Commas are white space in Clojure, and Sublime dims them as comments.",
  },
  {
    vscode: "punctuation.definition.regexp.begin",
    sublime: "keyword.operator.macro",
    reason: "VS Code counts the hash sign of a regex as part of it.",
  },

  // Git and diffs
  {
    vscode: "source.diff, text.git-rebase - comment",
    sublime: "comment.line.diff, source.diff comment, source.shell",
    reason: "Only Sublime reads the mail round a patch, and the commands of a rebase.",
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

  // JSX
  {
    vscode: "punctuation.section.embedded",
    sublime: "comment punctuation.section.interpolation",
    reason: "Sublime counts the braces round a comment as part of it.",
  },

  // LaTeX
  {
    vscode: "text.tex - comment - meta.math",
    sublime: "meta.function.textsc, meta.function.texttt, meta.function.textsf",
    reason: "The editors differ on which fonts count as verbatim.",
  },

  // Makefiles
  {
    vscode: "string.interpolated.makefile",
    sublime: "meta.interpolation, meta.function-call, keyword.other.block, punctuation.separator",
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
    sublime: "comment.line.double-dot, meta.raw.block, markup.raw, markup.other, string.other.footnote",
    reason: "Sublime reads directives as comments, and only Sublime marks literal text.",
  },
  {
    vscode: "source.rst & (string | comment.line.number-sign)",
    sublime: "meta.paragraph.restructuredtext",
    reason: "Only VS Code reads the code in a directive.",
  },

  // Ruby
  {
    vscode: "constant.language.symbol",
    sublime: "string.quoted.other, meta.string",
    reason: "The symbols of a percent literal are strings to Sublime.",
  },

  // Shell
  {
    vscode: "meta.statement.command.name string.quoted, constant.other.option string.quoted",
    sublime:
      "variable.function, variable.parameter.option, meta.function-call.identifier meta.interpolation, meta.parameter.option",
    reason: "Sublime keeps the scope of a command or an option on its quoted parts.",
  },
  {
    vscode: "source.shell string.quoted",
    sublime: "meta.quoted",
    reason: "Only Sublime reads the quoted arguments of commands such as trap as code.",
  },

  // SQL
  {
    vscode: "source.sql string.quoted.double, source.sql string.quoted.other.backtick",
    sublime: "source.sql - string - comment - keyword",
    reason: "A name in double quotes or backticks is a string to VS Code.",
  },
  {
    vscode: "source.sql string.quoted",
    sublime:
      "meta.table-name, meta.column-name, meta.other-name, meta.type-name, meta.constraint-name, meta.alias, entity.name",
    reason: "A quoted name is a string to VS Code and a name to Sublime.",
  },

  // Tcl
  {
    vscode: "source.tcl - comment",
    sublime: "string.quoted.brace, meta.substitution",
    reason: "Braces quote both code and text in Tcl, so each grammar guesses.",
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
