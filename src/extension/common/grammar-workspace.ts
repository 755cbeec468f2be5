import { isDeepStrictEqual } from "node:util";
import { InputError, isCancellation } from "../../core/errors";
import type { Service } from "../../service/service";

/** Knows whether the workspace has a grammar or a syntax of its own, and asks again when its files may have changed. */
export class GrammarWorkspace {
  private known: { readonly searches: unknown; readonly answer: Promise<boolean> } | undefined;

  constructor(private readonly service: Service) {}

  hasDefinitions(): Promise<boolean> {
    const { sublime, vscode } = this.service.sources.settings;
    const searches = [sublime.search, vscode.search];
    if (!this.known || !isDeepStrictEqual(this.known.searches, searches)) this.known = { searches, answer: this.ask() };
    return this.known.answer;
  }

  /** The documents' thread is asked, because it has searched the workspace already. */
  private async ask(): Promise<boolean> {
    const { workers } = this.service;
    try {
      return await workers.documentPool.schedule({}, async (thread) => {
        const { origins } = await workers.runOn(thread, "describeGrammars", undefined, {});
        if (origins.some(({ kind }) => kind === "workspace")) return true;
        const { packages } = await workers.runOn(thread, "describePackages", undefined, {});
        return packages.some(({ origin, syntaxes }) => origin === "workspace" && syntaxes > 0);
      });
    } catch (error) {
      // A comparison fails for the same cause, and reports it.
      if (error instanceof InputError || isCancellation(error)) return false;
      throw error;
    }
  }
}
