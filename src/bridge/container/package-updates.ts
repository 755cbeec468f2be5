// Sublime must never see a syntax that does not load. It opens a dialog (sublimehq/sublime_text#6218), and the syntaxes
// that use it can keep wrong scopes after it is fixed, until they are saved again (sublimehq/sublime_text#4867).
import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { isSyntaxFile } from "../../packages/file-kinds";
import { updateBetween, type CopiedPackages, type ResourceUpdate } from "../session/copied-packages";
import { SyntaxReferences } from "../session/syntax-references";

/** What a container has of the packages that its client wants. */
export interface SentPackages extends CopiedPackages {
  readonly wanted: CopiedPackages;
  /** The syntaxes that were held back or use one that was, and any that Sublime has rejected, with the reason. */
  readonly refusals: Map<ResourcePath, InputError>;
}

/** Lets a user ask Sublime itself about a syntax that the linter may be wrong about. */
const isLintOff = () => process.env.SCOPEDIFF_BRIDGE_LINT === "0";

export async function refuseIfBroken(syntax: ResourcePath, packages: CopiedPackages): Promise<void> {
  if (isLintOff() || !packages.files.has(syntax)) return;
  const error = (await packages.checks?.faultsIn(syntax))?.error;
  if (error !== undefined) throw notSent(`${syntax} would not load in Sublime`, error);
}

/**
 * The wanted files, except that a syntax which does not load stays as it was, or stays out.
 * @param before Absent for a new container. Only the user's own syntaxes are checked then, since there can be hundreds.
 */
export async function holdBackBroken(wanted: CopiedPackages, before?: SentPackages): Promise<SentPackages> {
  const { checks } = wanted;
  const suspects = [...wanted.files]
    .filter(([resource, text]) => (before ? before.files.get(resource) !== text : checks?.isAuthored(resource)))
    .map(([resource]) => resource)
    .filter(isSyntaxFile);
  const errors = checks && !isLintOff() ? await checks.loadErrors(suspects) : new Map<ResourcePath, string>();
  if (errors.size === 0) return { ...wanted, wanted, refusals: new Map() };

  const files = new Map(wanted.files);
  const refusals = new Map<ResourcePath, InputError>();
  for (const [resource, error] of errors) {
    const old = before?.files.get(resource);
    if (old === undefined) files.delete(resource);
    else files.set(resource, old);
    refusals.set(resource, notSent(`${resource} would not load in Sublime`, error));
  }
  // An old version must not answer for the new one. Others may know it by a scope that only the old text still has.
  const references = new SyntaxReferences(new Map([...(wanted.allFiles?.() ?? wanted.files), ...files]));
  for (const [user, used] of references.usersOf(errors.keys())) {
    refusals.set(user, notSent(`${user} uses ${used}, which would not load in Sublime`, errors.get(used) ?? ""));
  }
  return { ...wanted, files, wanted, refusals };
}

/** Also writes the unchanged users of each changed syntax, in case a broken version got past the linter. */
export function updateWithUsers(before: SentPackages, next: SentPackages): ResourceUpdate | undefined {
  const update = updateBetween(before, next);
  if (!update) return undefined;
  const users = new SyntaxReferences(next.files).usersOf(Object.keys(update.write).filter(isSyntaxFile));
  const unchanged = [...next.files].filter(([resource]) => users.has(resource));
  return { ...update, write: { ...update.write, ...Object.fromEntries(unchanged) } };
}

function notSent(cause: string, error: string): InputError {
  return new InputError(
    "broken-syntax",
    `${cause}, so it was not sent. The linter finds this: ${error}\nTo send it anyway, set SCOPEDIFF_BRIDGE_LINT=0.`,
  );
}
