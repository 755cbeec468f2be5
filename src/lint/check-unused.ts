import { reachedContexts } from "../engine/link/check";
import { variablesIn } from "../engine/link/variables";
import type { Written } from "../engine/parse/syntax-file";
import { reachable } from "./graph";
import { problemAt, type Problem } from "./problem";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

type Used = Pick<ReadonlySet<string>, "has">;

/** Contexts and variables that neither this syntax, nor one that extends it, nor one that refers to it has a use for. */
export function checkUnused(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const { file } = syntax;
  // Looking through the other syntaxes is the costly part, and most files need none of it.
  const unused = (defined: readonly { name: Written }[], here: Used, inMember: (member: LintedSyntax) => Used) => {
    const left = defined.map(({ name }) => name).filter(({ text }) => !here.has(text));
    const uses = left.length > 0 ? syntaxes.familyOf(syntax).map(inMember) : [];
    return left.filter(({ text }) => !uses.some((used) => used.has(text)));
  };
  const contexts = unused(file.parsed.contexts, reachedContexts(syntax.definition, ["main"]), (member) =>
    reachedContexts(member.definition, ["main", ...syntaxes.usesOf(member).contexts]),
  );
  const variables = unused(file.parsed.variables, usedVariables(syntax), usedVariables);
  return [
    ...contexts.map((name) => problemAt(file, name, "unused-context", `Nothing leads to the context "${name.text}".`)),
    ...variables.map((name) => problemAt(file, name, "unused-variable", `No rule uses the variable "${name.text}".`)),
    ...problemsOfUnused(syntax, variables),
  ];
}

function usedVariables({ definition, regexes }: LintedSyntax): Used {
  const direct = regexes.flatMap(({ regex }) => variablesIn(regex));
  return reachable(direct, (name) => {
    const variable = definition.variables.byName.get(name);
    return variable ? variablesIn(variable.value) : [];
  });
}

/** The engine expands only the variables that rules use. Packages that Sublime loads have unknown names in others. */
function problemsOfUnused({ definition, file }: LintedSyntax, names: readonly Written[]): Problem[] {
  const problems: Problem[] = [];
  const report = (found: Problem) =>
    problems.push({ ...found, severity: found.code === "unknown-variable" ? "info" : "warning" });
  for (const name of names) definition.variables.expand({ ...name, text: `{{${name.text}}}` }, file, report);
  return problems.filter((problem) => problem.file === file);
}
