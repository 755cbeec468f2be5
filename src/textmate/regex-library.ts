import { OnigString } from "vscode-oniguruma";
import type { IOnigLib, OnigScanner } from "vscode-textmate";
import { ScannerStore } from "./scanner-store";

/** Enough for several languages. Compiled, a character of a pattern takes some tens of bytes. */
const IDLE_CHARACTERS = 500_000;

/** One for each thread, like Oniguruma itself. */
const store = new ScannerStore(IDLE_CHARACTERS);

/** vscode-oniguruma for one set of grammars. */
export class RegexLibrary implements IOnigLib {
  private readonly lent = new Set<OnigScanner>();

  createOnigScanner(patterns: string[]): OnigScanner {
    const stored = store.acquire(patterns);
    const { scanner } = stored;
    const loan: OnigScanner = {
      findNextMatchSync: (text, start, options) =>
        scanner.findNextMatchSync(text as OnigString, start, options as never),
      dispose: () => {
        if (this.lent.delete(loan)) store.release(stored);
      },
    };
    this.lent.add(loan);
    return loan;
  }

  createOnigString(text: string): OnigString {
    return new OnigString(text);
  }

  /** Gives all scanners back. They live outside the garbage collector's reach. */
  dispose(): void {
    for (const loan of this.lent) loan.dispose?.();
  }
}
