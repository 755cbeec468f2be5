import type { Convention } from "./convention";

/** Where only one editor reads text as an embedded language, so that nothing in it can be compared. */
export const EMBEDDING_CONVENTIONS: readonly Convention[] = [
  {
    vscode: "source.unknown",
    sublime: "text.html",
    reason: "VS Code has no grammar for this type of script.",
  },
  {
    vscode: "meta.element.metadata.svg - source",
    sublime: "source.css, source.js",
    reason: "Only Sublime reads the styles and scripts of inline SVG.",
  },
  {
    vscode: "markup.fenced_code - meta.embedded",
    sublime: "markup.raw.code-fence",
    reason: "Only Sublime has a syntax for this code block's language.",
  },
  {
    vscode: "markup.fenced_code meta.embedded",
    sublime: "markup.raw.code-fence - source - markup.raw.code-fence text",
    reason: "Only VS Code has a grammar for this code block's language.",
  },
  {
    vscode: "markup.fenced_code",
    sublime: "markup.raw.code-fence.shell - comment.line",
    reason: "Sublime reads a block of shell code as a terminal session, with prompts and output.",
  },
  {
    vscode: "text.tex & (markup.raw | meta.embedded)",
    sublime: "meta.environment.embedded, meta.environment.verbatim, meta.function.verb, text.tex source",
    reason: "The editors have grammars for different kinds of listing.",
  },
  {
    vscode: "text.tex source",
    sublime: "text.tex meta.group.brace - source",
    reason: "Only VS Code reads this command's argument as another language.",
  },
  {
    vscode: "string.unquoted.heredoc source, string.unquoted.heredoc text, string.unquoted.heredoc meta.embedded",
    sublime: "string.unquoted.heredoc",
    reason: "Only VS Code reads this heredoc as another language.",
  },
  {
    vscode: "meta.attribute.style",
    sublime: "source.css",
    reason: "VS Code does not read the CSS of a style attribute.",
  },
  {
    vscode: "meta.embedded.block.html text.html",
    sublime: "text.html - text.html text - source - meta.tag",
    reason: "Only VS Code reads the markup in this type of script.",
  },
];
