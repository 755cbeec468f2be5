import { OnigScanner } from "vscode-oniguruma";
import { remember } from "../core/cache";
import { ScannerError } from "./faults";

export interface StoredScanner {
  readonly key: string;
  readonly scanner: OnigScanner;
  users: number;
}

/**
 * Compiles each list of patterns once. vscode-textmate asks for a rule's list up to four times, again whenever a
 * back-reference in its `end` changes, and again after any change to a grammar. A scanner's answers depend on its
 * patterns alone, so one serves them all.
 */
export class ScannerStore {
  private readonly stored = new Map<string, StoredScanner>();
  /** Those with no user, oldest first. */
  private readonly idle = new Set<StoredScanner>();
  private idleCharacters = 0;
  private usedCharacters = 0;
  private privateKeys = 0;

  /** @param room For idle scanners, in characters of patterns. It grows to hold all that were ever in use at once. */
  constructor(private room: number) {}

  /** Throws a `ScannerError` for an invalid pattern. */
  acquire(patterns: string[]): StoredScanner {
    // On a long line a scanner remembers its last match, which is wrong for another search if `\K` moved its start.
    const isPrivate = patterns.some((pattern) => pattern.includes("\\K"));
    const key = JSON.stringify(patterns) + (isPrivate ? String(this.privateKeys++) : "");
    const stored = remember(this.stored, key, () => ({ key, scanner: compile(patterns), users: 0 }));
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
      oldest.scanner.dispose();
      this.stored.delete(oldest.key);
      this.idle.delete(oldest);
      this.idleCharacters -= oldest.key.length;
    }
  }
}

function compile(patterns: string[]): OnigScanner {
  try {
    return new OnigScanner(patterns);
  } catch (error) {
    throw new ScannerError(patterns, error);
  }
}
