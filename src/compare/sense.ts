import type { ScopeStack } from "../scopes/scope-stack";
import { hasPrefix } from "../scopes/selector";
import { constructsWhere, type ConstructSet } from "./constructs";
import { lookUp, REALMS, ROLES, type Realm, type Role } from "./vocabulary";

/** What a stack says about its text, whichever editor's names it uses. */
export interface Sense {
  readonly realm: Realm;
  readonly role: Role;
  /** The scopes that decided those two; empty if none did. */
  readonly realmScope: string;
  readonly roleScope: string;
  /** The scope that marks the text as an error, or empty. */
  readonly invalidScope: string;
  /** The constructs that the text is in. */
  readonly inside: ConstructSet;
  /** Those, and the ones that it may as well be in. */
  readonly maybeInside: ConstructSet;
  /** The constructs that this text is the opening delimiter of. */
  readonly opens: ConstructSet;
}

/** What one scope adds to the sense of the stack beneath it. */
interface Meaning {
  readonly scope: string;
  readonly realm: Realm | undefined;
  readonly role: Role | undefined;
  readonly invalid: boolean;
  readonly enters: ConstructSet;
  readonly resembles: ConstructSet;
  readonly opening: boolean;
}

const NOTHING: Sense = {
  realm: "text",
  role: "plain",
  realmScope: "",
  roleScope: "",
  invalidScope: "",
  inside: 0,
  maybeInside: 0,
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

function extend(below: Sense, { scope, realm, role, invalid, enters, resembles, opening }: Meaning): Sense {
  // Code quoted in a comment is still a comment.
  const keepsRealm = realm === undefined || below.realm === "comment";
  const inside = below.inside | enters;
  return {
    realm: keepsRealm ? below.realm : realm,
    role: role ?? (keepsRealm ? below.role : "plain"),
    realmScope: keepsRealm ? below.realmScope : scope,
    roleScope: role ? scope : keepsRealm ? below.roleScope : "",
    invalidScope: invalid ? scope : below.invalidScope,
    inside,
    maybeInside: below.maybeInside | enters | resembles,
    opens: opening ? inside : below.opens,
  };
}

function meaningOf(scope: string): Meaning {
  let meaning = meanings.get(scope);
  if (meaning) return meaning;
  const realm = lookUp(REALMS, scope);
  const named = (prefixes: readonly string[] = []) => prefixes.some((prefix) => hasPrefix(scope, prefix));
  meaning = {
    scope,
    realm,
    role: lookUp(ROLES, scope),
    invalid: hasPrefix(scope, "invalid") && !hasPrefix(scope, "invalid.deprecated"),
    enters: constructsWhere(({ realms, scopes }) => (realm !== undefined && realms?.includes(realm)) || named(scopes)),
    resembles: constructsWhere(({ alike }) => named(alike)),
    opening: /^comment\.line\b|^punctuation\.definition\.(string|comment)\b(?!.*\.end\b)/.test(scope),
  };
  if (meanings.size >= MAX_REMEMBERED_NAMES) meanings.clear();
  meanings.set(scope, meaning);
  return meaning;
}
