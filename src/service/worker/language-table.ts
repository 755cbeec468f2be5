/**
 * The base scope of Sublime's syntax for a VS Code language id. Only languages whose grammar has another scope are
 * listed: every other one is paired with the syntax that shares its scope.
 */
export const SYNTAX_SCOPES: ReadonlyMap<string, string> = new Map([
  ["bat", "source.dosbatch"],
  ["cpp", "source.c++"],
  ["git-commit", "text.git.commit"],
  ["git-rebase", "text.git.rebase"],
  ["html", "text.html.basic"],
  ["ignore", "text.git.ignore"],
  ["javascriptreact", "source.jsx"],
  ["jsonc", "source.json"],
  ["jsonl", "source.json"],
  ["objective-cpp", "source.objc++"],
  ["php", "embedding.php"],
  ["restructuredtext", "text.restructuredtext"],
  ["shellscript", "source.shell.bash"],
  ["snippets", "source.json"],
  ["xsl", "text.xml"],
]);
