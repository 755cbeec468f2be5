import type { BridgeId } from "../bridge/session/status";
import { InputError, messageOf } from "../core/errors";
import type { Side } from "../core/finding";
import type { LogLevel } from "../core/log-line";
import type { Position } from "../core/position";
import type { Explanation, ReadingNote } from "../core/reading";
import type { SublimeProvenance } from "../core/results";
import type { ReadRequest, TestRequest } from "../reference/reference";
import type { TestOutcome } from "../syntax-test/test-file";
import type { PackageExtras } from "./settings";

/** What a worker asks of a real Sublime, which lives on the host thread. */
export type ReferenceCall =
  | { readonly method: "read"; readonly request: ReadRequest }
  | { readonly method: "explain"; readonly request: ReadRequest; readonly positions: readonly Position[] }
  | { readonly method: "runSyntaxTest"; readonly request: TestRequest };

/** Which real Sublime, with which packages. */
export interface ReferenceTarget {
  readonly id: BridgeId;
  readonly extras: PackageExtras;
}

export interface ReferenceAnswers {
  read: PackedReading & { readonly provenance: SublimeProvenance };
  explain: Explanation[];
  runSyntaxTest: TestOutcome & SublimeProvenance;
}

export type ReferenceAnswer = ReferenceAnswers[keyof ReferenceAnswers];

export interface WorkerFunctions<Settings> {
  configure(settings: Settings): Promise<Settled<void>>;
  run(operation: string, input: unknown): Promise<Settled<unknown>>;
}

export interface HostFunctions {
  ask(target: ReferenceTarget, call: ReferenceCall): Promise<Settled<ReferenceAnswer>>;
  log(level: LogLevel, message: string): void;
  /**
   * A grammar can have any name, and so can a folder, so the host has to be told which paths matter.
   * @param gaps Why the search of the workspace may have missed some.
   */
  foundSources(side: Side, files: readonly string[], gaps: readonly string[]): void;
}

/** A result or an exception as plain data: cloning an `InputError` would lose its class and code. */
export type Settled<T> =
  | { readonly kind: "value"; readonly value: T }
  | { readonly kind: "refused"; readonly code: string; readonly message: string }
  | { readonly kind: "crashed"; readonly message: string; readonly stack?: string };

export async function settle<T>(work: () => T | Promise<T>): Promise<Settled<T>> {
  try {
    return { kind: "value", value: await work() };
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", code: error.code, message: error.message };
    return { kind: "crashed", message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
  }
}

export function unwrap<T>(settled: Settled<T>): T {
  if (settled.kind === "value") return settled.value;
  if (settled.kind === "refused") throw new InputError(settled.code, settled.message);
  throw Object.assign(new Error(settled.message), { stack: settled.stack });
}

/** A reading as plain data. Stack 0 is the empty one; stack `n` is `stacks[n - 1]`, and follows its parent. */
export interface PackedReading {
  readonly stacks: readonly (readonly [parent: number, name: string])[];
  /** For each line, its number of tokens, then each token's end and stack. */
  readonly runs: Uint32Array;
  readonly notes: readonly ReadingNote[];
}
