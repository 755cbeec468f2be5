import { OnigScanner, OnigString } from "vscode-oniguruma";
import type { IOnigLib, OnigScanner as Scanner } from "vscode-textmate";
import { remember } from "../base/remember";
import { ScannerError } from "./faults";

/** Compiled regexes take tens of times the memory of their text. This is room for a few hundred usual scanners. */
const MAX_IDLE_CHARACTERS = 200_000;

interface Compiled {
  readonly scanner: OnigScanner;
  users: number;
}

/**
 * vscode-textmate compiles a rule's patterns up to four times, and again whenever a back-reference in its `end` changes.
 * Nine in ten of these lists were compiled before. A scanner's answers depend on its patterns alone, so one serves all.
 */
export class SharedScanners implements IOnigLib {
  private readonly compiled = new Map<string, Compiled>();
  /** Those with no user, oldest first. */
  private readonly idle = new Set<string>();
  private idleCharacters = 0;

  createOnigScanner(patterns: string[]): Scanner {
    const key = JSON.stringify(patterns);
    const compiled = remember(this.compiled, key, () => ({ scanner: compile(patterns), users: 0 }));
    if (this.idle.delete(key)) this.idleCharacters -= key.length;
    return new Lease(compiled, () => this.retire(key));
  }

  createOnigString(text: string): OnigString {
    return new OnigString(text);
  }

  /** Frees all scanners, in use or not. They live outside the garbage collector's reach. */
  dispose(): void {
    for (const { scanner } of this.compiled.values()) scanner.dispose();
    this.compiled.clear();
    this.idle.clear();
    this.idleCharacters = 0;
  }

  private retire(key: string): void {
    this.idle.add(key);
    this.idleCharacters += key.length;
    for (const oldest of this.idle) {
      if (this.idleCharacters <= MAX_IDLE_CHARACTERS) return;
      this.compiled.get(oldest)?.scanner.dispose();
      this.compiled.delete(oldest);
      this.idle.delete(oldest);
      this.idleCharacters -= oldest.length;
    }
  }
}

class Lease implements Scanner {
  constructor(
    private readonly compiled: Compiled,
    private readonly onUnused: () => void,
  ) {
    compiled.users++;
  }

  findNextMatchSync(text: string | OnigString, start: number, options: number) {
    return this.compiled.scanner.findNextMatchSync(text, start, options as never);
  }

  dispose(): void {
    if (--this.compiled.users === 0) this.onUnused();
  }
}

function compile(patterns: string[]): OnigScanner {
  try {
    return new OnigScanner(patterns);
  } catch (error) {
    throw new ScannerError(patterns, error);
  }
}
