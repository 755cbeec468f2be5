import { InputError } from "../../core/errors";
import { splitLines } from "../../core/lines";
import { tokenAt, type Reading, type ResourcePath } from "../../core/reading";
import { SyntaxSet } from "../../engine/syntax-set";
import { loadOniguruma } from "../../files/installation";
import type { Reference } from "../../reference/reference";
import { PROBES, type Probe } from "./probes";
import { tokenDifferences, type TokenDifference } from "./token-differences";

export interface ProbeVerdict extends Pick<Probe, "id" | "question" | "assumption" | "text"> {
  /** `differs` if any character of the probe does, even where Sublime bears the assumption out. */
  readonly status: "same" | "differs" | "error";
  /** Whether Sublime's scopes at the probe's `shows` position are those that the assumption predicts. */
  readonly assumptionHolds?: boolean;
  readonly differences?: readonly TokenDifference[];
  readonly reason?: string;
  /** The source of the probe's syntaxes, for a probe that has found something. */
  readonly syntaxes?: Readonly<Record<ResourcePath, string>>;
}

/** The probes as one Sublime package. */
export const PROBE_FILES: ReadonlyMap<ResourcePath, string> = new Map(PROBES.flatMap(syntaxesOf));

/** Puts each open question to a Sublime that has `PROBE_FILES`. */
export async function* verifyProbes(sublime: Reference, signal?: AbortSignal): AsyncGenerator<ProbeVerdict> {
  await loadOniguruma();
  for (const probe of PROBES) {
    const { id, question, assumption, text } = probe;
    const asked = { id, question, assumption, text };
    const syntaxes = Object.fromEntries(syntaxesOf(probe));
    const lines = splitLines(text);
    try {
      const real = await sublime.read({ lines, syntax: resourceOf(scopeOf(probe)), signal });
      const differences = tokenDifferences(lines, real.tokens, embeddedReading(probe).tokens);
      const found = { assumptionHolds: bearsOut(real, probe), differences };
      yield differences.length === 0
        ? { ...asked, status: "same", ...found }
        : { ...asked, status: "differs", ...found, syntaxes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      yield { ...asked, status: "error", reason: error.message, syntaxes };
    }
  }
}

/** The probes are tiny and known to finish, so they need no worker thread. */
export function embeddedReading(probe: Probe): Reading {
  const source = {
    read: (resource: ResourcePath) => PROBE_FILES.get(resource),
    findByScope: resourceOf,
    findByFileName: () => undefined,
  };
  return new SyntaxSet({ source }).load(resourceOf(scopeOf(probe))).tokenize(splitLines(probe.text));
}

export function bearsOut({ tokens }: Reading, probe: Probe): boolean {
  const [line, column, scopes] = probe.shows;
  const expected = `${scopeOf(probe)} ${scopes.replaceAll("GUEST", guestScopeOf(probe))}`.trim();
  return tokenAt(tokens[line], column)?.stack.toString() === expected;
}

function syntaxesOf(probe: Probe): [ResourcePath, string][] {
  const syntax = (scope: string, contexts: string): [ResourcePath, string] => [
    resourceOf(scope),
    `%YAML 1.2\n---\nscope: ${scope}\nversion: ${probe.version ?? 2}\nhidden: true\n` +
      `contexts:${contexts.replaceAll("GUEST", guestScopeOf(probe))}\n`,
  ];
  const host = syntax(scopeOf(probe), probe.contexts);
  return probe.guest === undefined ? [host] : [host, syntax(guestScopeOf(probe), probe.guest)];
}

function scopeOf({ id }: Probe): string {
  return `source.probe.${id}`;
}

function guestScopeOf({ id }: Probe): string {
  return `source.guest.${id}`;
}

function resourceOf(scope: string): ResourcePath {
  return `Packages/Scopediff Probes/${scope}.sublime-syntax`;
}
