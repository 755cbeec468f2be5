import type { ResourcePath } from "../../core/reading";

/** A small syntax and a text whose scopes answer one question that Sublime's documentation and tests leave open. */
export interface Probe {
  readonly id: string;
  readonly question: string;
  /** The answer that the embedded engine is built on. */
  readonly assumption: string;
  readonly text: string;
  /**
   * The character that shows the answer, and the scopes that the assumption gives it above the base scope.
   * `refusal` assumes that the syntax does not load.
   */
  readonly shows: readonly [line: number, column: number, scopes: string] | "refusal";
  readonly version?: 1;
  /** Stands in place of the `%YAML` directive and the `---` after it. */
  readonly preamble?: string;
  /** The body of `contexts`. `GUEST` stands for the scope of a second syntax, whose contexts are `guest`. */
  readonly contexts: string;
  readonly guest?: string;
  /** The contexts of the syntaxes that it extends, each of which extends the guest. */
  readonly parents?: readonly string[];
}

export function syntaxesOf(probe: Probe): [ResourcePath, string][] {
  const { preamble = "%YAML 1.2\n---\n", version = 2, guest, parents = [] } = probe;
  const guestScope = guestScopeOf(probe);
  const syntax = (scope: string, contexts: string, bases: readonly ResourcePath[] = []): [ResourcePath, string] => [
    resourceOf(scope),
    `${preamble}scope: ${scope}\nversion: ${version}\nhidden: true\n` +
      (bases.length === 0 ? "" : `extends:\n${bases.map((base) => `  - ${base}\n`).join("")}`) +
      `contexts:${contexts.replaceAll("GUEST", guestScope)}\n`,
  ];
  const parentFiles = parents.map((contexts, index) =>
    syntax(`source.parent-${index + 1}.${probe.id}`, contexts, [resourceOf(guestScope)]),
  );
  const bases = parentFiles.map(([resource]) => resource);
  const guestFiles = guest === undefined ? [] : [syntax(guestScope, guest)];
  return [syntax(baseScopeOf(probe), probe.contexts, bases), ...parentFiles, ...guestFiles];
}

export function baseScopeOf({ id }: Probe): string {
  return `source.probe.${id}`;
}

export function guestScopeOf({ id }: Probe): string {
  return `source.guest.${id}`;
}

export function resourceOf(scope: string): ResourcePath {
  return `Packages/Scopediff Probes/${scope}.sublime-syntax`;
}
