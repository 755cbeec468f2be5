import { isDictionary } from "../core/plist";
import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import type { CommentTokens } from "./header";
import type { Preferences } from "./preferences";

/** For a language without comments. Any token will do, since assertions that disturb the parse are left out. */
const FALLBACK: CommentTokens = { token: "#", endToken: "" };

/** The comment tokens that "Toggle Comment" would use on most lines: PHP's in a file of PHP, though it starts as HTML. */
export function commentTokensFor(tokens: readonly LineTokens[], preferences: Preferences): CommentTokens {
  const votes = new Map<string, { readonly comment: CommentTokens; count: number }>();
  for (const line of tokens) {
    const stack = line.at(-1)?.stack;
    const comment = stack && commentTokensAt(stack, preferences);
    if (!comment) continue;
    const vote = votes.get(comment.token) ?? { comment, count: 0 };
    vote.count++;
    votes.set(comment.token, vote);
  }
  return [...votes.values()].sort((a, b) => b.count - a.count)[0]?.comment ?? FALLBACK;
}

/** A line comment if there is one, since it cannot close a block comment that it stands in. */
function commentTokensAt(stack: ScopeStack, preferences: Preferences): CommentTokens | undefined {
  const value = preferences.find("shellVariables", stack)?.value;
  const variables = new Map(
    (Array.isArray(value) ? value : [])
      .filter(isDictionary)
      .map(({ name, value }) => [name, typeof value === "string" ? value.trim() : ""]),
  );
  const styles = ["", "_2", "_3", "_4"]
    .map((suffix) => ({
      token: variables.get(`TM_COMMENT_START${suffix}`) ?? "",
      endToken: variables.get(`TM_COMMENT_END${suffix}`) ?? "",
    }))
    .filter(({ token }) => token !== "");
  return styles.find(({ endToken }) => endToken === "") ?? styles[0];
}
