// What the language features of syntaxes and of tests share.
import * as vscode from "vscode";
import type { Completion } from "../../core/completion";
import { InputError, isCancellation, messageOf } from "../../core/errors";
import type { Service } from "../../service/service";

const { Property, Value, Function, Variable, Constant, Module } = vscode.CompletionItemKind;

const ITEM_KINDS: Readonly<Record<Completion["kind"], vscode.CompletionItemKind>> = {
  key: Property,
  value: Value,
  context: Function,
  variable: Variable,
  scope: Constant,
  syntax: Module,
};

const SUGGEST = { title: "Suggest", command: "editor.action.triggerSuggest" };

/** The editor keeps the order of those that match the typed text equally well. */
export function completionItems(completions: readonly Completion[], cursor: vscode.Position): vscode.CompletionItem[] {
  return completions.map(({ label, kind, text = label, start, end, detail, documentation, continues }, index) => {
    const from = cursor.with({ character: start });
    return Object.assign(new vscode.CompletionItem({ label, description: detail }, ITEM_KINDS[kind]), {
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
