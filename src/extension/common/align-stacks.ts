/** One scope from each stack, or from only one. */
interface ScopeRow {
  readonly vscode?: string | undefined;
  readonly sublime?: string | undefined;
  /** Whether they are the same, apart from the label for the language, which the editors seldom share. */
  readonly same: boolean;
}

/** Lays two stacks side by side, outermost first, so that scopes that both have are level. */
export function alignStacks(vscode: readonly string[], sublime: readonly string[]): ScopeRow[] {
  const rows: ScopeRow[] = [];
  let left = 0;
  let right = 0;
  const pairUpTo = (leftEnd: number, rightEnd: number) => {
    // Level at their inner ends, since the innermost scopes are the ones to compare.
    for (let depth = Math.max(leftEnd - left, rightEnd - right); depth > 0; depth--) {
      rows.push({
        vscode: leftEnd - left === depth ? vscode[left++] : undefined,
        sublime: rightEnd - right === depth ? sublime[right++] : undefined,
        same: false,
      });
    }
  };
  const [vscodeStems, sublimeStems] = [stemsOf(vscode), stemsOf(sublime)];
  vscode.forEach((scope, index) => {
    const partner = sublime.findIndex(
      (other, at) => at >= right && (other === scope || sublimeStems[at] === vscodeStems[index]),
    );
    if (partner === -1) return;
    pairUpTo(index, partner);
    rows.push({ vscode: vscode[left++], sublime: sublime[right++], same: true });
  });
  pairUpTo(vscode.length, sublime.length);
  return rows;
}

/** Each scope without the labels at its end that name a language of the stack. Base scopes all count as one. */
function stemsOf(stack: readonly string[]): string[] {
  const bases = stack.filter((scope, index) => index === 0 || /^(source|text)\./.test(scope));
  const languages = new Set(bases.flatMap((scope) => scope.split(".").slice(1)));
  return stack.map((scope, index) => {
    if (index === 0) return "";
    const labels = scope.split(".");
    while (labels.length > 2 && languages.has(labels.at(-1) ?? "")) labels.pop();
    return labels.join(".");
  });
}
