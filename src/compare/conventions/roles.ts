import type { Convention } from "./convention";

/** Why the editors can give a token clashing roles while both are right. The first that fits decides. */
export const ROLE_CONVENTIONS: readonly Convention[] = [
  // Any language
  {
    vscode: "variable",
    sublime: "meta.path storage.type",
    reason: "Sublime guesses from its place that a name is a type.",
  },
  {
    vscode: "string.unquoted, variable.parameter.url",
    sublime:
      "punctuation.separator, punctuation.definition, punctuation.section.interpolation, meta.string punctuation",
    reason: "Sublime marks the parts of a bare word, such as the slashes of a path.",
  },
  {
    vscode: "source, text",
    sublime: "support.function - source.shell - source.dosbatch",
    reason: "Each grammar has its own list of built-in functions.",
  },
  {
    vscode: "storage.type, keyword.other.operator",
    sublime: "entity.name.function.constructor, entity.name.function.c++",
    reason: "VS Code calls the fixed name of a constructor or an operator a keyword.",
  },
  {
    vscode: "storage.type.annotation",
    sublime: "variable.annotation",
    reason: "VS Code names an annotation as a type.",
  },
  {
    vscode: "meta.preprocessor, meta.template.definition storage.type.template",
    sublime: "(meta.preprocessor, meta.template) - keyword - constant - storage - variable",
    reason: "Sublime does not mark the operands of directives and template heads.",
  },
  {
    vscode: "string",
    sublime: "constant.character.escape.url",
    reason: "Only Sublime marks the escapes of a URL.",
  },

  // Batch files
  {
    vscode: "keyword.other.special-method.batchfile",
    sublime: "entity.name.label, variable.label",
    reason: "VS Code calls a label a keyword.",
  },

  // C, C++ and Objective-C
  {
    vscode: "(source.c, source.cpp, source.objc, source.objcpp) & (entity.name.function | entity.other.attribute)",
    sublime: "storage.modifier",
    reason: "Only Sublime knows the attributes of compilers, which look like calls.",
  },
  {
    vscode: "(source.cpp, source.objcpp) & (keyword.operator.comparison, punctuation.section.angle-brackets)",
    sublime: "punctuation.definition.generic, keyword.operator.comparison",
    reason: "Only a compiler can tell a C++ template's brackets from comparisons, so each grammar guesses.",
  },
  {
    vscode: "entity.name.function",
    sublime: "meta.preprocessor keyword.control.c, meta.preprocessor keyword.control.c++",
    reason: "The defined operator looks like a call.",
  },
  {
    vscode: "(source.objc, source.objcpp) & (storage, keyword.other.in)",
    sublime: "- variable - entity - constant",
    reason: "VS Code knows more of Objective-C's qualifiers.",
  },

  // Clojure
  {
    vscode: "source.clojure & (storage | keyword | entity.name.function | meta.symbol)",
    sublime: "variable.function, entity.name.function, keyword.operator.macro",
    reason: "To Sublime, the head of any form is a call.",
  },

  // CSS
  {
    vscode: "entity.other.keyframe-offset",
    sublime: "constant.numeric",
    reason: "VS Code has a name of its own for the offset of a keyframe.",
  },
  {
    vscode: "meta.selector - entity",
    sublime: "entity.name.tag.other",
    reason: "VS Code marks only the element names that it knows.",
  },

  // Git and diffs
  {
    vscode:
      "source.diff - markup.inserted - markup.deleted, text.git-commit, text.git-rebase, source.ini, source.ignore",
    sublime: "(source.diff, text.git) - markup.inserted - markup.deleted",
    reason: "VS Code marks only the outline of Git's files and of the headers of a diff.",
  },

  // Groovy
  {
    vscode: "source.groovy - keyword - constant.numeric",
    sublime: "storage.type.class",
    reason: "Sublime takes any dotted path that ends in a capital for a class.",
  },

  // HTML and XML
  {
    vscode: "meta.tag.metadata.doctype, meta.tag.sgml",
    sublime: "meta.tag.sgml",
    reason: "Sublime reads a document type declaration as keywords, and VS Code as a tag.",
  },

  // Java
  {
    vscode: "source.java storage.type",
    sublime: "variable.parameter.type, variable.parameter.generic, variable.namespace",
    reason: "To VS Code, type parameters and the packages of a qualified name are types.",
  },

  // LaTeX
  {
    vscode: "text.tex - keyword",
    sublime: "text.tex & (constant.numeric | storage.modifier | keyword.other | punctuation | markup.italic.footnote)",
    reason: "Sublime marks more of the arguments of commands.",
  },

  // Lua
  {
    vscode: "source.lua meta.parameter, source.lua keyword.operator",
    sublime: "constant.language",
    reason: "Sublime calls the dots of variable arguments a value.",
  },

  // Makefiles
  {
    vscode: "source.makefile - keyword - string",
    sublime: "entity.name.function",
    reason: "VS Code marks only the plainer parts of a target.",
  },
  {
    vscode: "meta.scope.recipe, string.interpolated.makefile",
    sublime: "source.shell, meta.function.body.makefile, meta.interpolation, meta.function-call",
    reason: "Only Sublime reads recipes and the arguments of functions as code.",
  },

  // Markdown
  {
    vscode: "meta.paragraph.markdown",
    sublime: "(markup.heading.1, markup.heading.2) - punctuation.definition.heading.begin",
    reason: "A TextMate grammar cannot look ahead to the line that underlines a heading.",
  },
  {
    vscode: "meta.link.reference, meta.image.reference",
    sublime: "meta.link.reference.metadata, meta.image.reference.metadata",
    reason: "Sublime marks the label of a reference as a link.",
  },
  {
    vscode: "text.html.markdown - markup.underline.link",
    sublime: "meta.link.inet, meta.link.email",
    reason: "Only Sublime links bare addresses, as GitHub does.",
  },

  // Perl
  {
    vscode: "source.perl variable, source.perl constant.character.escape",
    sublime: "keyword.operator.dereference, source.perl string - constant",
    reason: "VS Code counts a dereference as part of its variable, and marks more escapes.",
  },
  {
    vscode: "source.perl - constant - keyword - variable - entity - support",
    sublime: "constant.numeric, constant.language",
    reason: "VS Code's Perl grammar does not mark numbers or file handles.",
  },

  // Properties and YAML
  {
    vscode: "keyword.other.definition.ini, source.yaml entity.name.tag",
    sublime: "meta.mapping.key",
    reason: "VS Code calls a key a keyword or a tag, to give it a colour.",
  },

  // reStructuredText
  {
    vscode: "source.rst",
    sublime: "text.restructuredtext - markup.bold - markup.italic",
    reason: "VS Code marks reStructuredText with the scopes of code, and Sublime with those of prose.",
  },

  // Rust
  {
    vscode: "source.rust & (entity.name.function | variable.other | keyword.operator.macro)",
    sublime: "storage.type.rust, variable, keyword.declaration.macro",
    reason: "Sublime calls capitalized names types, and has its own names for the parts of a macro.",
  },
  {
    vscode: "source.rust - keyword",
    sublime: "meta.macro.matchers storage.type, meta.enum storage.type, storage.type.inference",
    reason: "Sublime also calls variants, fragment specifiers and the placeholder for a type types.",
  },

  // Shell
  {
    vscode: "source.shell variable.other.assignment",
    sublime: "meta.assignment.r-value constant, meta.assignment.l-value entity.name.function",
    reason: "Only Sublime marks the name of an alias, and words such as true in an assignment.",
  },
  {
    vscode: "source.shell - keyword",
    sublime: "meta.string.regexp",
    reason: "Only Sublime reads the syntax of the patterns in a test.",
  },
  {
    vscode: "source.shell constant.numeric, source.shell constant.language",
    sublime: "string.unquoted",
    reason: "Outside arithmetic, a number is a word like any other to Sublime.",
  },
  {
    vscode: "string.unquoted.argument",
    sublime: "variable.function, meta.interpolation.brace",
    reason: "Only Sublime reads brace expansions, and knows which commands run their argument.",
  },
  {
    vscode: "meta.scope.logical-expression & (keyword.operator | constant.numeric)",
    sublime: "variable.parameter.option, string.unquoted",
    reason: "The flags and operands of a test are words to Sublime, as they are for any command.",
  },
  {
    vscode: "meta.parameter-expansion",
    sublime: "meta.interpolation.parameter",
    reason: "Only Sublime reads the operators and numbers inside a parameter expansion.",
  },
  {
    vscode: "source.shell, source.batchfile",
    sublime: "meta.path constant.language, meta.redirection constant",
    reason: "Only Sublime marks special files and file descriptors.",
  },
  {
    vscode: "source.shell string.unquoted.heredoc",
    sublime: "string.unquoted.heredoc",
    reason: "The editors mark different escapes in a heredoc.",
  },

  // SQL
  {
    vscode: "source.sql & (keyword.other | storage | support.function)",
    sublime: "source.sql - keyword - constant.numeric",
    reason: "VS Code marks the reserved words of every SQL dialect, wherever they stand.",
  },
  {
    vscode: "source.sql - keyword - variable - entity - text.bracketed",
    sublime: "storage, constant.language, entity.name, keyword.other.ddl",
    reason: "VS Code knows fewer of SQL's types, values and schema words, and marks few of its names.",
  },

  // Tcl
  {
    vscode: "source.tcl",
    sublime: "source.tcl - keyword.control",
    reason: "Every Tcl word is a string, and each grammar picks out different ones.",
  },
];
