import { remember } from "../../core/cache";
import type { Variable, Written } from "../parse/syntax-file";
import type { FileProblem, SourceFile } from "./source-file";

export const VARIABLE_USE = /\{\{(\w+)\}\}/g;

/** Variables can double a regex at each level. The longest in the default packages is about 30,000 characters. */
const MAX_REGEX_LENGTH = 2_000_000;

/** Keeps expansion far from the end of the call stack. */
const MAX_VARIABLE_DEPTH = 500;

export interface DefinedVariable extends Variable {
  readonly file: SourceFile;
}

type Report = (problem: FileProblem) => void;

/** A syntax's variables after inheritance. */
export class Variables {
  private readonly expanded = new Map<string, { readonly text: string; readonly problems: ReadonlySet<FileProblem> }>();
  private readonly expanding: string[] = [];

  constructor(readonly byName: ReadonlyMap<string, DefinedVariable>) {}

  /** A use that cannot be expanded is reported, and gives no text. */
  expand(regex: Written, file: SourceFile, report?: Report): string {
    if (!regex.text.includes("{{")) return regex.text;
    let length = regex.text.length;
    return regex.text.replace(VARIABLE_USE, (use, name: string) => {
      const fail = (code: string, message: string): string => {
        const offset = file.text.slice(regex.start, regex.end).indexOf(use);
        const at = offset < 0 ? regex : { start: regex.start + offset, end: regex.start + offset + use.length };
        report?.(file.error(code, at, message));
        return "";
      };
      const variable = this.byName.get(name);
      if (!variable) return fail("unknown-variable", `No variable is named "${name}". Define it under "variables".`);
      if (this.expanding.includes(name)) {
        const cycle = [...this.expanding.slice(this.expanding.indexOf(name)), name].join(" → ");
        return fail("variable-cycle", `These variables are defined by each other: ${cycle}. Break the cycle.`);
      }
      const value = this.expanding.length < MAX_VARIABLE_DEPTH ? this.valueOf(variable, report) : undefined;
      if (value !== undefined && (length += value.length) <= MAX_REGEX_LENGTH) return value;
      const limits = `${MAX_REGEX_LENGTH} characters or ${MAX_VARIABLE_DEPTH} levels`;
      return fail("regex-too-large", `This regex expands to more than ${limits}. Use fewer nested variables.`);
    });
  }

  private valueOf({ name, value, file }: DefinedVariable, report: Report | undefined): string {
    const { text, problems } = remember(this.expanded, name.text, () => {
      const found = new Set<FileProblem>();
      this.expanding.push(name.text);
      const expanded = this.expand(value, file, (problem) => found.add(problem));
      this.expanding.pop();
      return { text: expanded, problems: found };
    });
    if (report) for (const problem of problems) report(problem);
    return text;
  }
}

/** The names of the variables that a regex uses directly. */
export function variablesIn({ text }: Written): string[] {
  return [...text.matchAll(VARIABLE_USE)].map(([, name = ""]) => name);
}
