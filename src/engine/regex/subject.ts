import { charCodeAt } from "../../core/v8-tricks";
import { SPECIAL_FOLDING, zoneOf } from "./unicode";

/** To the fast matcher, a unit of text is an ASCII code or one of these. */
export const BEYOND_ASCII = 128;
/** What lies before the first character, and after the last. */
export const END = 129;
/** The second half of a surrogate pair, where no match starts. */
export const TRAIL = 130;

/** How far past the end of the text `symbols` can be read. */
const PADDING = 3;

/** Lines share buffers, since making a typed array costs more than reading a line. */
const BUFFER_SIZE = 32 * 1024;
let buffer = new Uint8Array(0);
let used = 0;

/** Thirty, so that any mask of them is a small integer. */
const MARKS = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|~";

/** By ASCII code, a bit for each punctuation mark. */
export const PUNCTUATION_BITS = Int32Array.from({ length: 128 }, (_, code) => {
  const index = MARKS.indexOf(String.fromCharCode(code));
  return index < 0 ? 0 : 1 << index;
});

/** A line with its newline, or the part of one before an escape. */
export class Subject {
  readonly length: number;
  /** The symbol at column `at` is `symbols[offset + at]`. */
  readonly symbols: Uint8Array;
  readonly offset: number;
  /** The zones of its characters beyond ASCII, as bits. */
  readonly zones: number;
  /** The marks that the text holds. */
  readonly punctuation: number;

  private specialFolding: boolean | undefined = undefined;

  constructor(readonly text: string) {
    const { length } = text;
    const size = 1 + length + PADDING;
    if (used + size > buffer.length) {
      buffer = new Uint8Array(Math.max(size, BUFFER_SIZE)).fill(END);
      used = 0;
    }
    const symbols = buffer;
    const offset = used + 1;
    used += size;

    let zones = 0;
    let punctuation = 0;
    for (let at = 0; at < length; at++) {
      const code = charCodeAt.call(text, at);
      if (code < 128) {
        symbols[offset + at] = code;
        punctuation |= PUNCTUATION_BITS[code] ?? 0;
      } else {
        symbols[offset + at] = code >= 0xdc00 && (text.codePointAt(at - 1) ?? 0) > 0xffff ? TRAIL : BEYOND_ASCII;
        zones |= zoneOf(code);
      }
    }
    this.length = length;
    this.symbols = symbols;
    this.offset = offset;
    this.zones = zones;
    this.punctuation = punctuation;
  }

  hasSpecialFolding(): boolean {
    return (this.specialFolding ??= SPECIAL_FOLDING.test(this.text));
  }
}
