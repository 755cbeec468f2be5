import type { ScopeStack } from "../core/scope-stack";
import { hasPrefix } from "../core/selector";
import { constructsWhere, type ConstructSet } from "./constructs";
import { lookUp, REALMS, ROLES, STYLE_SCOPES, STYLES, type Realm, type Role } from "./vocabulary";

/** What a stack says about its text, whichever editor's names it uses. */
export interface Sense {
  readonly realm: Realm;
  readonly role: Role;
  /** The scopes that decided those two; empty if none did. */
  readonly realmScope: string;
  readonly roleScope: string;
  /** Whether the realm is that of the document's own scope. */
  readonly atBase: boolean;
  /** The scope that marks the text as an error, or empty. */
  readonly invalidScope: string;
  /** One bit for each index into `STYLES`. */
  readonly styles: number;
  /** The constructs that the text is in. */
  readonly inside: ConstructSet;
  /** `inside`, plus the constructs whose `alike` scopes the stack has. */
  readonly maybeInside: ConstructSet;
  /** The construct that was entered last. */
  readonly innermost: ConstructSet;
  /** `innermost`, if this text is its opening delimiter; otherwise none. */
  readonly opens: ConstructSet;
}

/** What one scope adds to the sense of the stack beneath it. */
interface Meaning {
  readonly scope: string;
  readonly realm: Realm | undefined;
  readonly role: Role | undefined;
  readonly invalid: boolean;
  readonly styles: number;
  readonly enters: ConstructSet;
  readonly resembles: ConstructSet;
  readonly opening: boolean;
}

const NOTHING: Sense = {
  realm: "code",
  role: "plain",
  realmScope: "",
  roleScope: "",
  atBase: true,
  invalidScope: "",
  styles: 0,
  inside: 0,
  maybeInside: 0,
  innermost: 0,
  opens: 0,
};

/** Some grammars put the document's own words into scope names, so there is no end to them. */
const MAX_REMEMBERED_NAMES = 50_000;

const senses = new WeakMap<ScopeStack, Sense>();
const meanings = new Map<string, Meaning>();

export function senseOf(stack: ScopeStack): Sense {
  return senses.get(stack) ?? workOut(stack);
}

function workOut(stack: ScopeStack): Sense {
  const unknown: ScopeStack[] = [];
  for (; stack.parent && !senses.has(stack); stack = stack.parent) unknown.push(stack);
  let sense = senses.get(stack) ?? NOTHING;
  for (const above of unknown.reverse()) senses.set(above, (sense = extend(sense, meaningOf(above.name))));
  return sense;
}

function extend(below: Sense, meaning: Meaning): Sense {
  const { scope, realm, role } = meaning;
  // The document's own language is not an embedded one.
  const enters = below === NOTHING ? 0 : meaning.enters;
  const invalidScope = meaning.invalid ? scope : below.invalidScope;
  // Code quoted in a comment is still a comment.
  if (below.realm === "comment")
    return { ...below, invalidScope, opens: meaning.opening ? below.innermost : below.opens };
  const innermost = enters || below.innermost;
  return {
    realm: realm ?? below.realm,
    role: role ?? (realm ? "plain" : below.role),
    realmScope: realm ? scope : below.realmScope,
    roleScope: role ? scope : realm ? "" : below.roleScope,
    atBase: below === NOTHING || (below.atBase && !realm),
    invalidScope,
    styles: below.styles | meaning.styles,
    inside: below.inside | enters,
    maybeInside: below.maybeInside | meaning.enters | meaning.resembles,
    innermost,
    opens: meaning.opening ? innermost : below.opens,
  };
}

function meaningOf(scope: string): Meaning {
  let meaning = meanings.get(scope);
  if (meaning) return meaning;
  const realm = lookUp(REALMS, scope);
  const style = lookUp(STYLE_SCOPES, scope);
  const named = (prefixes: readonly string[] = []) => prefixes.some((prefix) => hasPrefix(scope, prefix));
  meaning = {
    scope,
    realm,
    role: lookUp(ROLES, scope),
    invalid: hasPrefix(scope, "invalid") && !hasPrefix(scope, "invalid.deprecated"),
    styles: style ? 1 << STYLES.indexOf(style) : 0,
    enters: constructsWhere(({ realms, scopes }) => (realm !== undefined && realms?.includes(realm)) || named(scopes)),
    resembles: constructsWhere(({ alike }) => named(alike)),
    opening: /^comment\.line\b|^punctuation\.definition\.(string|comment)\b(?!.*\.end\b)/.test(scope),
  };
  if (meanings.size >= MAX_REMEMBERED_NAMES) meanings.clear();
  meanings.set(scope, meaning);
  return meaning;
}
