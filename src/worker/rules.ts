import { remember } from "../core/cache";
import { groupFindings, type BySide, type Finding, type Side } from "../core/finding";
import type { Lines } from "../core/lines";
import { decidingRule, type Explanation, type LineTokens } from "../core/reading";
import { explainedAt } from "../core/results";
import type { SideReading } from "./sides";

/**
 * To name a rule, a side tokenizes the finding's line again. This many characters cover thousands of findings in
 * ordinary code, and keep a minified file from being tokenized once for each of its own.
 */
const MAX_EXPLAINED_CHARACTERS = 200_000;

/** A line that an edit leaves alone keeps its token array, and so its explanations. */
const known = new WeakMap<LineTokens, Map<number, Explanation>>();

/** The divergences, with the rule behind each side. Where there are too many, `naming` ones and repeats go without. */
export async function withRules(
  divergences: readonly Finding[],
  lines: Lines,
  sides: BySide<SideReading<unknown>>,
): Promise<Finding[]> {
  const firsts = new Set(groupFindings(divergences).map(([first]) => first));
  const rank = (divergence: Finding) => (divergence.kind === "naming" ? 2 : 0) + (firsts.has(divergence) ? 0 : 1);
  let characters = 0;
  const chosen = divergences
    .toSorted((a, b) => rank(a) - rank(b))
    .filter(({ start }) => (characters += lines[start.line]?.length ?? 0) <= MAX_EXPLAINED_CHARACTERS);

  const [vscode, sublime] = [await explain(chosen, "vscode", sides), await explain(chosen, "sublime", sides)];
  const rules = new Map(chosen.map((each, index) => [each, { vscode: vscode[index], sublime: sublime[index] }]));
  const ruleOf = (side: Side, explanation: Explanation | undefined) => {
    const rule = decidingRule(explanation);
    return rule && { ...rule, file: sides[side].fileOf(rule.source) };
  };
  return divergences.map((finding) => {
    const explanations = rules.get(finding);
    const [vscode, sublime] = [ruleOf("vscode", explanations?.vscode), ruleOf("sublime", explanations?.sublime)];
    return { ...finding, explanations, rules: { vscode, sublime } };
  });
}

async function explain(divergences: readonly Finding[], name: Side, sides: BySide<SideReading<unknown>>) {
  const side = sides[name];
  const slots = divergences.map((divergence) => {
    const position = explainedAt(divergence, name);
    const tokens = side.reading.tokens[position.line] ?? [];
    const byColumn = remember(known, tokens, () => new Map<number, Explanation>());
    return { position, byColumn };
  });
  const missing = slots.filter(({ position, byColumn }) => !byColumn.has(position.column));
  const answers = missing.length > 0 ? await side.explain(missing.map(({ position }) => position)) : [];
  missing.forEach(({ position, byColumn }, index) => byColumn.set(position.column, answers[index] ?? { contexts: [] }));
  return slots.map(({ position, byColumn }) => byColumn.get(position.column));
}
