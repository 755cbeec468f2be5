import type { FindingKind, SelectorPair, Severity } from "../core/finding";
import type { Position } from "../core/position";
import type { ScopeStack } from "../core/scope-stack";

/** A difference that the user has decided to live with. */
export interface AcceptedPair extends SelectorPair {
  /** A VS Code language id. Without it, the pair holds in every language. */
  readonly language?: string | undefined;
  readonly reason?: string | undefined;
  /** The pair holds only on lines with this text, whatever their spacing. */
  readonly text?: string | undefined;
}

/** A syntax test vouches for Sublime's reading of some text, or presents the text as broken code. */
export type TestClaim = "asserted" | "broken";

export interface CompareOptions {
  /** The document's VS Code language id. It only picks among `accepted`. */
  readonly language?: string | undefined;
  /** What these explain becomes a `naming` divergence, like whatever a built-in convention explains. */
  readonly accepted?: readonly AcceptedPair[] | undefined;
  /** A kind that is `off` is not listed. */
  readonly severities?: Readonly<Partial<Record<FindingKind, Severity | "off" | undefined>>> | undefined;
  /** List `naming` divergences too. Most tokens have one. */
  readonly naming?: boolean | undefined;
  /** Lists the divergences, of any kind, in which this holds for some text. Asked once for each pair of stacks. */
  readonly visible?: ((vscode: ScopeStack, sublime: ScopeStack) => boolean) | undefined;
  /** Tests repeat one construct line after line, so that a fault looks like a habit. With this, it counts. */
  readonly isRepetitive?: boolean | undefined;
  /** What one of Sublime's own syntax tests says of this text. Whichever it is, Sublime is not the suspect. */
  readonly claimAt?: ((position: Position) => TestClaim | undefined) | undefined;
}
