import { InputError } from "../../core/errors";
import { splitLines } from "../../core/lines";
import { tokenAt, type Reading, type ResourcePath } from "../../core/reading";
import { SyntaxSet } from "../../engine/syntax-set";
import { loadOniguruma } from "../../files/installation";
import type { Reference } from "../../reference/reference";
import { LOADING_PROBES } from "./loading-probes";
import { guestScopeOf, resourceOf, baseScopeOf, syntaxesOf, type Probe } from "./probe";
import { tokenDifferences, type TokenDifference } from "./token-differences";
import { TOKENIZING_PROBES } from "./tokenizing-probes";

export interface ProbeVerdict extends Pick<Probe, "id" | "question" | "assumption" | "text"> {
  /** `differs` if any character of the probe does, even where Sublime bears the assumption out. */
  readonly status: "same" | "differs" | "error";
  /** Whether Sublime gives what the probe's `shows` predicts. */
  readonly assumptionHolds?: boolean;
  readonly differences?: readonly TokenDifference[];
  /** Why there is no answer, or why Sublime's is that the syntax does not load. */
  readonly reason?: string;
  /** The source of the probe's syntaxes, for a probe that has found something. */
  readonly syntaxes?: Readonly<Record<ResourcePath, string>>;
}

export const PROBES: readonly Probe[] = [...TOKENIZING_PROBES, ...LOADING_PROBES];

/** Sublime does not list a file that it cannot parse, and reads plain text with one that it cannot compile. */
const REFUSALS = ["syntax-not-found", "plain-text-fallback"];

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
      const real = await sublime.read({ lines, syntax: resourceOf(baseScopeOf(probe)), signal });
      const assumptionHolds = bearsOut(real, probe);
      const differences =
        probe.shows === "refusal" ? [] : tokenDifferences(lines, real.tokens, embeddedReading(probe).tokens);
      const found = { assumptionHolds, differences };
      yield assumptionHolds && differences.length === 0
        ? { ...asked, status: "same", ...found }
        : { ...asked, status: "differs", ...found, syntaxes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const failed = { ...asked, reason: error.message, syntaxes };
      if (!REFUSALS.includes(error.code)) yield { ...failed, status: "error" };
      else if (probe.shows === "refusal") yield { ...asked, status: "same", assumptionHolds: true, differences: [] };
      else yield { ...failed, status: "differs", assumptionHolds: false, differences: [] };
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
  return new SyntaxSet({ source }).load(resourceOf(baseScopeOf(probe))).tokenize(splitLines(probe.text));
}

export function bearsOut({ tokens }: Reading, probe: Probe): boolean {
  if (probe.shows === "refusal") return false;
  const [line, column, scopes] = probe.shows;
  const expected = `${baseScopeOf(probe)} ${scopes.replaceAll("GUEST", guestScopeOf(probe))}`.trim();
  return tokenAt(tokens[line], column)?.stack.toString() === expected;
}
