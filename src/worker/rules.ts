import { meaningAt } from "../compare/meaning";
import { remember } from "../core/cache";
import { groupFindings, otherSide, type BySide, type Finding, type Side } from "../core/finding";
import type { Position } from "../core/position";
import { decidingRule, type Explanation, type LineTokens, type RuleLocation } from "../core/reading";
import type { SideReading } from "../reference/reference";
import type { Document } from "./document";

/**
 * To name a rule, a side tokenizes the finding's line again. This many characters cover thousands of findings in
 * ordinary code, and keep a minified file from being tokenized once for each of its own.
 */
const MAX_EXPLAINED_CHARACTERS = 200_000;

/** A line that an edit leaves alone keeps its token array, and so its explanations. */
const cache = new WeakMap<LineTokens, Map<number, Explanation>>();

/** The findings, with the rule behind each side. Where there are too many, `naming` ones and repeats go without. */
export async function withRules(
  findings: readonly Finding[],
  document: Document,
  sides: BySide<SideReading>,
): Promise<Finding[]> {
  const firsts = new Set(groupFindings(findings).map(([first]) => first));
  const rank = (finding: Finding) => (finding.kind === "naming" ? 2 : 0) + (firsts.has(finding) ? 0 : 1);
  let characters = 0;
  const chosen = findings
    .toSorted((a, b) => rank(a) - rank(b))
    .filter(({ start }) => (characters += document.lines[start.line]?.length ?? 0) <= MAX_EXPLAINED_CHARACTERS);

  const explainSide = async (side: Side) => {
    const fileOf = await document.fileFinder(side);
    const positions = chosen.map((finding) => explainedAt(finding, side, sides));
    return (await explain(sides[side], positions)).map((explanation) => {
      const rule = decidingRule(explanation);
      const location: RuleLocation | undefined = rule && {
        source: rule.source,
        position: rule.position,
        name: rule.name,
        file: fileOf(rule.source),
      };
      return { explanation, location };
    });
  };
  const [vscode, sublime] = [await explainSide("vscode"), await explainSide("sublime")];
  const indexes = new Map(chosen.map((finding, index) => [finding, index]));
  return findings.map((finding) => {
    const index = indexes.get(finding);
    if (index === undefined) return { ...finding, rules: {} };
    return {
      ...finding,
      rules: { vscode: vscode[index]?.location, sublime: sublime[index]?.location },
      explanations: { vscode: vscode[index]?.explanation, sublime: sublime[index]?.explanation },
    };
  });
}

/** Where to ask a side for its rule: where it opened what runs away, or closed a literal that the other goes on with. */
function explainedAt({ start, runaway }: Finding, side: Side, sides: BySide<SideReading>): Position {
  if (runaway?.side === side) return runaway.opened;
  const [own, other] = [sides[side].tokens, sides[otherSide(side)].tokens];
  const before = { line: start.line, column: start.column - 1 };
  const literal = meaningAt(other, start)?.literalFrame;
  const endsEarly =
    literal !== undefined &&
    literal === meaningAt(other, before)?.literalFrame &&
    meaningAt(own, before)?.literal !== undefined &&
    !meaningAt(own, start)?.maybeQuoted;
  return endsEarly ? before : start;
}

async function explain(reading: SideReading, positions: readonly Position[]): Promise<(Explanation | undefined)[]> {
  const slots = positions.map((position) => ({
    position,
    byColumn: remember(cache, reading.tokens[position.line] ?? [], () => new Map<number, Explanation>()),
  }));
  const missing = slots.filter(({ position, byColumn }) => !byColumn.has(position.column));
  const answers = missing.length > 0 ? await reading.explain(missing.map(({ position }) => position)) : [];
  missing.forEach(({ position, byColumn }, index) => byColumn.set(position.column, answers[index] ?? { contexts: [] }));
  return slots.map(({ position, byColumn }) => byColumn.get(position.column));
}
