// What the language features of syntaxes and of tests share.
import * as vscode from "vscode";
import type { Completion } from "../../core/completion";
import { InputError, isCancellation, messageOf } from "../../core/errors";
import type { RuleLocation } from "../../core/reading";
import type { Service } from "../../service/service";
import { commandLink, markdownText, placeName } from "../common/plain-text";

const { Property, Value, Function, Variable, Constant, Module } = vscode.CompletionItemKind;

const KINDS: Readonly<Record<Completion["kind"], vscode.CompletionItemKind>> = {
  key: Property,
  value: Value,
  context: Function,
  variable: Variable,
  scope: Constant,
  syntax: Module,
};

const SUGGEST = { title: "Suggest", command: "editor.action.triggerSuggest" };

/** They keep their order wherever what has been typed fits them equally well. */
export function completionItems(completions: readonly Completion[], cursor: vscode.Position): vscode.CompletionItem[] {
  return completions.map(({ label, kind, text = label, start, end, detail, documentation, continues }, index) => {
    const from = cursor.with({ character: start });
    return Object.assign(new vscode.CompletionItem({ label, description: detail }, KINDS[kind]), {
      insertText: text,
      range: {
        inserting: new vscode.Range(from, cursor),
        replacing: new vscode.Range(from, cursor.with({ character: end })),
      },
      sortText: String(index).padStart(5, "0"),
      documentation,
      command: continues ? SUGGEST : undefined,
    });
  });
}

export const OPEN_RULE = "scopediff.openRule";

/** A Markdown link, for Markdown that is trusted with `OPEN_RULE`. */
export function ruleLink({ source, file, position }: Omit<RuleLocation, "name">): string {
  const place = { source, file, position };
  return commandLink(markdownText(placeName(place)), OPEN_RULE, [place], source);
}

/** Where a syntax cannot be read there is no answer: the diagnostics say why. */
export async function orNothing<Result>({ log }: Service, answer: Promise<Result>): Promise<Result | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (!(error instanceof InputError || isCancellation(error))) throw error;
    log.write("DEBUG", "editor", messageOf(error));
    return undefined;
  }
}
