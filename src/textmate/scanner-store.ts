import { loadWASM, OnigScanner, OnigString } from "editor-oniguruma";
import type { IOnigLib, OnigScanner as LentScanner } from "vscode-textmate";
import { remember } from "../core/cache";
import { wasmFile } from "../files/installation";
import { invalidPatternsOf } from "./internals";

let loading: Promise<void> | undefined;

/** The release of vscode-oniguruma that VS Code runs, which is older than the one that the embedded engine needs. */
export function loadEditorOniguruma(): Promise<void> {
  return (loading ??= loadWASM(wasmFile("editor-onig.wasm")));
}

export interface StoredScanner {
  readonly key: string;
  readonly scanner: OnigScanner;
  /** The patterns that did not compile. */
  readonly invalid: readonly string[];
  users: number;
}

/**
 * Compiles each list of patterns once. vscode-textmate asks for a rule's list up to four times, again whenever a
 * back-reference in its `end` changes, and again after any change to a grammar. A scanner's answers depend on its
 * patterns alone, so one serves them all.
 */
export class ScannerStore {
  private readonly stored = new Map<string, StoredScanner>();
  /** The scanners that nothing uses, oldest first. */
  private readonly idle = new Set<StoredScanner>();
  private idleCharacters = 0;
  private usedCharacters = 0;
  private privateKeys = 0;

  /** @param room For idle scanners, in characters of patterns. It grows to hold all that were ever in use at once. */
  constructor(private room: number) {}

  acquire(patterns: string[]): StoredScanner {
    // On a long line a scanner remembers its last match, which is wrong for another search if `\K` moved its start.
    const isPrivate = patterns.some((pattern) => pattern.includes("\\K"));
    const key = JSON.stringify(patterns) + (isPrivate ? String(this.privateKeys++) : "");
    const stored = remember(this.stored, key, () => {
      const scanner = new OnigScanner(patterns);
      return { key, scanner, invalid: invalidPatternsOf(scanner, patterns), users: 0 };
    });
    if (this.idle.delete(stored)) this.idleCharacters -= key.length;
    if (stored.users++ === 0) this.room = Math.max(this.room, (this.usedCharacters += key.length));
    return stored;
  }

  release(stored: StoredScanner): void {
    if (--stored.users > 0) return;
    this.idle.add(stored);
    this.usedCharacters -= stored.key.length;
    this.idleCharacters += stored.key.length;
    for (const oldest of this.idle) {
      if (this.idleCharacters <= this.room) return;
      // Freeing the others would follow null pointers.
      if (oldest.invalid.length === 0) oldest.scanner.dispose();
      this.stored.delete(oldest.key);
      this.idle.delete(oldest);
      this.idleCharacters -= oldest.key.length;
    }
  }
}

/** Enough for several languages. Compiled, a character of a pattern takes some tens of bytes. */
const IDLE_CHARACTERS = 500_000;

/** One for each thread, like Oniguruma itself. */
const store = new ScannerStore(IDLE_CHARACTERS);

/** vscode-oniguruma for one set of grammars. */
export class RegexLibrary {
  private readonly lent = new Set<LentScanner>();

  /** @param onInvalid Called at each search with a scanner that has patterns that did not compile. */
  forGrammar(onInvalid: (patterns: readonly string[], column: number) => void): IOnigLib {
    return {
      createOnigScanner: (patterns) => this.lend(patterns, onInvalid),
      createOnigString: (text) => new OnigString(text),
    };
  }

  private lend(patterns: string[], onInvalid: (patterns: readonly string[], column: number) => void): LentScanner {
    const stored = store.acquire(patterns);
    const { scanner, invalid } = stored;
    const loan: LentScanner = {
      findNextMatchSync: (text, start, options) => {
        if (invalid.length > 0) onInvalid(invalid, start);
        return scanner.findNextMatchSync(text as OnigString, start, options);
      },
      dispose: () => {
        if (this.lent.delete(loan)) store.release(stored);
      },
    };
    this.lent.add(loan);
    return loan;
  }

  /** Gives all scanners back. They live outside the garbage collector's reach. */
  dispose(): void {
    for (const loan of this.lent) loan.dispose?.();
  }
}
