import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { InputError } from "../core/errors";
import { MAX_FILE_BYTES } from "../core/limits";
import { fileError, formatSize } from "./file-error";

export interface DecodedText {
  /** Without a byte-order mark. Line endings are as they were. */
  readonly text: string;
  readonly encoding: string;
  /** Present when the encoding is a guess. Show it with the result. */
  readonly note?: string;
}

/** Text that stands in for files, such as unsaved edits. Keys are absolute paths, or `Packages/` paths for inline syntaxes. */
export type Overlays = ReadonlyMap<string, string>;

export interface DecodeOptions {
  /** The encoding of text that is not recognisably Unicode, like Sublime's `fallback_encoding`. */
  readonly encoding?: string | undefined;
}

/** Sublime's own default for `fallback_encoding`. Every byte is one column in it, so no text is lost. */
const GUESSED_ENCODING = "windows-1252";

/** How much of a file decides whether it is text. Git looks as far. */
const SAMPLE_BYTES = 8000;

const BYTE_ORDER_MARKS = [
  { encoding: "utf-32", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-8", mark: [0xef, 0xbb, 0xbf] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];

/** Reads a file, or a pipe, as `decodeText` decodes it. Every failure is an `InputError`. */
export function readTextFile(path: string, options?: DecodeOptions): DecodedText {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const stats = fstatSync(descriptor);
    checkSize(stats.size, path);
    return decodeText(stats.isFile() ? readFileSync(descriptor) : readStream(descriptor), path, options);
  } catch (error) {
    throw fileError(error, "read", path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/**
 * Decodes text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or a legacy code page.
 * Throws `InputError` with the code `binary-file`, `file-too-large` or `bad-encoding`.
 * @param name What messages call the text, usually its path.
 */
export function decodeText(bytes: Uint8Array, name: string, options: DecodeOptions = {}): DecodedText {
  checkSize(bytes.length, name);
  const fallback = options.encoding === undefined ? undefined : checkEncoding(options.encoding);
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, index) => bytes[index] === byte))?.encoding;
  if (marked === "utf-32") throw new InputError("bad-encoding", `${name} is in UTF-32. Save it as UTF-8.`);
  if (marked) return decodeAs(marked, bytes, name);

  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (sample.includes(0)) {
    const encoding = fallback?.startsWith("utf-16") ? fallback : unmarkedUtf16(sample);
    if (!encoding) throw binaryFile(name);
    return decodeAs(encoding, bytes, name);
  }
  if (isUtf8(bytes)) {
    return { text: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(), encoding: "utf-8" };
  }
  if (fallback) return decodeAs(fallback, bytes, name);

  const guess = decodeAs(GUESSED_ENCODING, bytes, name);
  if (!looksLikeText(guess.text.slice(0, SAMPLE_BYTES))) throw binaryFile(name);
  const note = `${name} is not valid UTF-8, so it was read as Windows-1252. If that is wrong, name its encoding or save it as UTF-8.`;
  return { ...guess, note };
}

/** The standard name of an encoding. Also takes VS Code's spellings, such as `windows1251` and `shiftjis`. */
export function checkEncoding(label: string): string {
  const respelled = label.replace(/^(windows|utf|koi8|euc|shift|iso(?=8859))(?![-_])/i, "$1-");
  for (const candidate of [label, respelled]) {
    try {
      return new TextDecoder(candidate).encoding;
    } catch {
      // Not a known label in this spelling.
    }
  }
  throw new InputError(
    "bad-encoding",
    `"${label}" is not a known encoding. Use a name such as windows-1252, iso-8859-2, shift_jis, gbk or utf-16le.`,
  );
}

function decodeAs(encoding: string, bytes: Uint8Array, name: string): DecodedText {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // In one call, several releases of Node 20 and 22 decode Windows-1252 as Latin-1.
    return { text: decoder.decode(bytes, { stream: true }) + decoder.decode(), encoding };
  } catch (cause) {
    const message = `${name} is not valid ${encoding.toUpperCase()}: it is cut short or mixes encodings. Save it as UTF-8.`;
    throw new InputError("bad-encoding", message, { cause });
  }
}

/** Source text in any script is rich in ASCII, whose high bytes are zero and fall all on even or all on odd offsets. */
function unmarkedUtf16(sample: Uint8Array): string | undefined {
  const zerosAt = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  const [most, fewest] = [Math.max(even, odd), Math.min(even, odd)];
  if (sample.length % 2 !== 0 || most < sample.length / 20 || most < 3 * fewest) return undefined;
  const encoding = odd > even ? "utf-16le" : "utf-16be";
  const text = new TextDecoder(encoding).decode(sample);
  return !text.includes("\0") && looksLikeText(text) ? encoding : undefined;
}

/** About a tenth of random bytes are control characters other than whitespace and escape. */
function looksLikeText(text: string): boolean {
  let controls = 0;
  for (const character of text) if (character < " " && !"\t\n\v\f\r\x1b".includes(character)) controls++;
  return controls <= text.length / 50;
}

/** A pipe has no size to check beforehand, so this stops one byte past the limit. */
function readStream(descriptor: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(MAX_FILE_BYTES + 1);
  let length = 0;
  for (let count = 1; count > 0 && length < buffer.length; length += count) {
    count = readSync(descriptor, buffer, length, buffer.length - length, null);
  }
  return buffer.subarray(0, length);
}

export function checkSize(bytes: number, name: string): void {
  if (bytes <= MAX_FILE_BYTES) return;
  const message = `${name} is larger than ${formatSize(MAX_FILE_BYTES)}, the most that Sublime Text highlights. Use a part of it.`;
  throw new InputError("file-too-large", message);
}

function binaryFile(name: string): InputError {
  return new InputError("binary-file", `${name} holds binary data, not text.`);
}
