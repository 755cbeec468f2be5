import { remember } from "../../core/cache";
import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";

/** The first problem of each kind, with its place. */
export interface SyntaxFaults {
  /** Keeps Sublime from loading the syntax. */
  readonly error?: string | undefined;
  /** Lets it load, but may hang Sublime. */
  readonly hang?: string | undefined;
}

export interface FaultSearch {
  readonly syntaxes: readonly ResourcePath[];
  /** The texts that are about to be sent. By the time of the search, the user may have typed or saved others. */
  readonly texts: ReadonlyMap<ResourcePath, string>;
  /** Takes a syntax that the engine loads to be sound, which is much faster than linting it. */
  readonly quick: boolean;
}

/** Lints in a worker, under the time limit. Gives one entry for each syntax, in their order. */
export type FindFaults = (search: FaultSearch) => Promise<SyntaxFaults[]>;

const LIMITS = ["time-limit", "memory-limit"];

/** What the linter finds wrong with the syntaxes of one set of packages. */
export class SyntaxChecks {
  private readonly found = new Map<ResourcePath, Promise<SyntaxFaults>>();

  /** @param authored The files that the user is at work on, which may well be broken. */
  constructor(
    private readonly authored: ReadonlyMap<ResourcePath, string>,
    private readonly findFaults: FindFaults,
  ) {}

  isAuthored(resource: ResourcePath): boolean {
    return this.authored.has(resource);
  }

  /** In the syntax or in those that it extends. */
  faultsIn(syntax: ResourcePath): Promise<SyntaxFaults> {
    return remember(this.found, syntax, async () => (await this.search([syntax], false))[0] ?? {});
  }

  /** Those of these syntaxes that do not load, each with the reason. */
  async loadErrors(syntaxes: readonly ResourcePath[]): Promise<Map<ResourcePath, string>> {
    const faults = syntaxes.length === 0 ? [] : await this.search(syntaxes, true);
    const errors = new Map<ResourcePath, string>();
    for (const [index, syntax] of syntaxes.entries()) {
      const error = faults[index]?.error;
      if (error !== undefined) errors.set(syntax, error);
    }
    return errors;
  }

  /** A syntax that the linter cannot finish is not known to be broken, but it may stall Sublime as well. */
  private async search(syntaxes: readonly ResourcePath[], quick: boolean): Promise<SyntaxFaults[]> {
    try {
      return await this.findFaults({ syntaxes, texts: this.authored, quick });
    } catch (error) {
      if (!(error instanceof InputError) || !LIMITS.includes(error.code)) throw error;
      return syntaxes.map((syntax) => ({ hang: `${syntax} could not be checked. ${error.message}` }));
    }
  }
}
