import type { Side } from "../core/finding";
import { memoizeOnPairs, pairFinder, type Stacks } from "./align";
import { LEXICAL_CONSTRUCTS, SUBLIME_CONSTRUCTS, type ConstructSet } from "./constructs";
import { CONTRASTS, STRING_CONTRASTS, type Contrast } from "./contrasts";
import type { Convention } from "./conventions/convention";
import { EMBEDDING_CONVENTIONS } from "./conventions/embedding";
import { INVALID_CONVENTIONS } from "./conventions/invalid";
import { REALM_CONVENTIONS } from "./conventions/realms";
import { ROLE_CONVENTIONS } from "./conventions/roles";
import { senseOf, type Sense } from "./sense";

/** How two stacks for the same text differ. Equal stacks count as `naming` too. */
export interface Classification {
  readonly kind: "lexical" | "category" | "naming";
  /** What the stacks differ in. */
  readonly aspect: "validity" | "realm" | "style" | "role" | "name";
  /** What made a more severe difference a matter of naming. */
  readonly convention?: Convention;
  /** The constructs that only one editor is in, unless a convention explains that. */
  readonly onlyVscode: ConstructSet;
  readonly onlySublime: ConstructSet;
}

const AGREEMENT: Classification = { kind: "naming", aspect: "name", onlyVscode: 0, onlySublime: 0 };

const findInvalidConvention = pairFinder([...INVALID_CONVENTIONS, ...EMBEDDING_CONVENTIONS]);
const findRealmConvention = pairFinder([...EMBEDDING_CONVENTIONS, ...REALM_CONVENTIONS]);
const findRoleConvention = pairFinder([...EMBEDDING_CONVENTIONS, ...ROLE_CONVENTIONS]);

/** The constructs that only this editor is in, or only either one. */
export function unshared(
  classification: Pick<Classification, "onlyVscode" | "onlySublime">,
  side?: Side,
): ConstructSet {
  return (side === "sublime" ? 0 : classification.onlyVscode) | (side === "vscode" ? 0 : classification.onlySublime);
}

export const classify = memoizeOnPairs(judge);

function judge(stacks: Stacks): Classification {
  const vscode = senseOf(stacks.vscode);
  const sublime = senseOf(stacks.sublime);
  const onlyVscode = vscode.inside & ~sublime.maybeInside;
  const onlySublime = sublime.inside & ~vscode.maybeInside & SUBLIME_CONSTRUCTS;
  const classification = (
    kind: Classification["kind"],
    aspect: Classification["aspect"],
    convention?: Convention,
  ): Classification =>
    convention ? { ...AGREEMENT, convention, onlyVscode, onlySublime } : { kind, aspect, onlyVscode, onlySublime };

  if (!vscode.invalidScope !== !sublime.invalidScope)
    return classification("lexical", "validity", findInvalidConvention(stacks));
  // Whether a whole language is `source` or `text` is its author's taste.
  const shareRealm = vscode.realm === sublime.realm || (vscode.atBase && sublime.atBase);
  if (!shareRealm || (onlyVscode | onlySublime) & LEXICAL_CONSTRUCTS) {
    const convention = findRealmConvention(stacks);
    return convention ? { ...AGREEMENT, convention } : classification("lexical", "realm");
  }
  if ((vscode.realm === "text" || vscode.atBase) && vscode.styles !== sublime.styles)
    return classification("category", "style", findRoleConvention(stacks));
  const kind = contrastOf(vscode, sublime, (onlyVscode | onlySublime) !== 0);
  if (kind) return classification(kind, "role", findRoleConvention(stacks));
  return onlyVscode | onlySublime ? classification("naming", "name") : AGREEMENT;
}

function contrastOf(vscode: Sense, sublime: Sense, acrossConstructs: boolean): Contrast["kind"] | undefined {
  const { realm } = vscode;
  if (vscode.role === sublime.role) return undefined;
  const rows = realm === "code" || realm === "text" ? CONTRASTS : realm === "string" ? STRING_CONTRASTS : [];
  return rows.find(
    (row) =>
      row.vscode.includes(vscode.role) &&
      row.sublime.includes(sublime.role) &&
      (acrossConstructs || !row.acrossConstructs),
  )?.kind;
}
