import { Registry } from "vscode-textmate";
import type { ThemeRule, TokenStyle } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import type { ScopePath, ThemeMatcher } from "./internals";

export interface ThemeData {
  readonly name: string;
  readonly foreground: string;
  readonly background: string;
  /** Of two rules that fit equally well, the later wins. */
  readonly rules: readonly ThemeRule[];
}

const FONT_STYLES = ["italic", "bold", "underline", "strikethrough"];

interface Resolved {
  readonly path: ScopePath | null;
  readonly style: TokenStyle;
}

/**
 * Resolves stacks with the editor's own matcher. That matcher gives colours and not rules, so it is handed a theme in
 * which each rule has a colour of its own: as foreground if it sets one, and as background if it sets a font style.
 */
export class Theme {
  private readonly matcher: ThemeMatcher;
  private readonly rulesByColorId: readonly (ThemeRule | undefined)[];
  private readonly resolved = new WeakMap<ScopeStack, Resolved>();

  constructor(readonly data: ThemeData) {
    const settings = data.rules.map(({ selector, foreground, fontStyle }, index) => {
      const marker = `#${index.toString(16).padStart(8, "0")}`;
      return {
        scope: [selector],
        settings: { foreground: foreground && marker, background: fontStyle === undefined ? undefined : marker },
      };
    });
    const registry = new Registry({
      theme: { settings },
      onigLib: new Promise(() => undefined),
      loadGrammar: () => Promise.resolve(null),
    });
    this.matcher = (registry as unknown as { _syncRegistry: ThemeMatcher })._syncRegistry;
    this.rulesByColorId = registry.getColorMap().map((marker) => data.rules[parseInt(marker.slice(1), 16)]);
  }

  styleOf(stack: ScopeStack): TokenStyle {
    const pending: ScopeStack[] = [];
    let known: Resolved | undefined;
    for (let inner = stack; inner.parent && !(known = this.resolved.get(inner)); inner = inner.parent) {
      pending.push(inner);
    }
    known ??= { path: null, style: { foreground: this.data.foreground, fontStyle: "" } };
    for (const inner of pending.reverse()) this.resolved.set(inner, (known = this.push(known, inner.name)));
    return known.style;
  }

  /** Whether the two stacks would be painted differently. */
  differs(a: ScopeStack, b: ScopeStack): boolean {
    const [first, second] = [this.styleOf(a), this.styleOf(b)];
    return first.foreground !== second.foreground || first.fontStyle !== second.fontStyle;
  }

  private push(outer: Resolved, scopeName: string): Resolved {
    const path = { parent: outer.path, scopeName };
    const match = this.matcher.themeMatch(path);
    const rule = this.rulesByColorId[match?.foregroundId ?? 0];
    const fontStyleRule = this.rulesByColorId[match?.backgroundId ?? 0];
    let { style } = outer;
    if (rule?.foreground) style = { ...style, foreground: rule.foreground, rule };
    if (fontStyleRule) {
      const words = fontStyleRule.fontStyle?.split(" ") ?? [];
      style = { ...style, fontStyle: FONT_STYLES.filter((word) => words.includes(word)).join(" "), fontStyleRule };
    }
    return { path, style };
  }
}
