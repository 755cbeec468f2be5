import fc from "fast-check";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import { MAX_FILE_BYTES } from "../../src/core/limits";
import { checkEncoding, decodeText, readTextFile } from "../../src/files/text";
import { temporaryFolder } from "../support/folders";

const TEXT = "naïve = '😀 e\u0301'\r\n\t// 日本語\rend";
const bytes = (...values: number[]) => Buffer.from(values);
const littleEndian = (text: string) => Buffer.from(text, "utf16le");
const bigEndian = (text: string) => littleEndian(text).swap16();
const failure = (code: string, message: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

describe("decodeText", () => {
  test.each([
    { name: "UTF-8", saved: Buffer.from(TEXT), encoding: "utf-8" },
    { name: "UTF-8 with a mark", saved: Buffer.from(`\uFEFF${TEXT}`), encoding: "utf-8" },
    { name: "UTF-16LE", saved: littleEndian(TEXT), encoding: "utf-16le" },
    { name: "UTF-16LE with a mark", saved: littleEndian(`\uFEFF${TEXT}`), encoding: "utf-16le" },
    { name: "UTF-16BE", saved: bigEndian(TEXT), encoding: "utf-16be" },
    { name: "UTF-16BE with a mark", saved: bigEndian(`\uFEFF${TEXT}`), encoding: "utf-16be" },
  ])("reads $name, whatever the fallback encoding", ({ saved, encoding }) => {
    expect(decodeText(saved, "a")).toEqual({ text: TEXT, encoding });
    expect(decodeText(saved, "a", { encoding: "shift_jis" })).toEqual({ text: TEXT, encoding });
  });

  test("reads unmarked UTF-16 that is mostly not ASCII", () => {
    const text = "# 一つ目の設定はここに書きます\n名前: 値\n".repeat(500);
    expect(decodeText(littleEndian(text), "a").text).toBe(text);
  });

  test("reads an empty file, and a view into a larger buffer", () => {
    expect(decodeText(bytes(), "a").text).toBe("");
    expect(decodeText(new TextEncoder().encode("abcd").subarray(1, 3), "a").text).toBe("bc");
  });

  test("says so when it guesses a code page", () => {
    expect(decodeText(bytes(0x93, 0x63, 0xe9, 0x80, 0x94), "old.c")).toEqual({
      text: "“cé€”",
      encoding: "windows-1252",
      note: expect.stringContaining("old.c is not valid UTF-8"),
    });
  });

  test.each([
    { encoding: "shift_jis", saved: bytes(0x95, 0x5c, 0x22), text: '表"' },
    { encoding: "windows1251", saved: bytes(0xe4, 0xe0), text: "да" },
    { encoding: "latin2", saved: bytes(0xb3, 0x61), text: "ła" },
  ])("does not guess when told $encoding", ({ encoding, saved, text }) => {
    expect(decodeText(saved, "a", { encoding })).toEqual({ text, encoding: expect.any(String) });
  });

  test.each([
    ["shiftjis", "shift_jis"],
    ["utf16le", "utf-16le"],
    ["iso88592", "iso-8859-2"],
    ["koi8r", "koi8-r"],
    ["euckr", "euc-kr"],
  ])("knows VS Code's name %s", (label, name) => expect(checkEncoding(label)).toBe(name));

  test.each([
    { name: "a PNG", saved: Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), code: "binary-file" },
    { name: "zeros", saved: Buffer.alloc(64), code: "binary-file" },
    { name: "16-bit numbers", saved: bytes(1, 0, 2, 0, 3, 0, 4, 0), code: "binary-file" },
    { name: "a long text with one NUL", saved: Buffer.from(`${"text ".repeat(99)}\0`), code: "binary-file" },
    { name: "noise without NUL", saved: bytes(0x81, 2, 0xfe, 3, 0x90, 0x11), code: "binary-file" },
    { name: "UTF-32", saved: bytes(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0), code: "bad-encoding" },
    { name: "UTF-16 that is cut short", saved: bytes(0xff, 0xfe, 0x61, 0, 0x62), code: "bad-encoding" },
    { name: "a UTF-8 mark before other bytes", saved: bytes(0xef, 0xbb, 0xbf, 0xe9, 0x20), code: "bad-encoding" },
  ])("refuses $name", ({ saved, code }) => {
    expect(() => decodeText(saved, "the.file")).toThrow(failure(code, "the.file"));
  });

  test("refuses an unknown encoding even for UTF-8 text", () => {
    expect(() => decodeText(bytes(0x61), "a", { encoding: "klingon" })).toThrow(failure("bad-encoding", "klingon"));
  });

  test("any bytes give text or an InputError", () => {
    const outcome = (input: Uint8Array) => {
      try {
        return typeof decodeText(input, "a").text === "string";
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(fc.uint8Array({ maxLength: 40 }), outcome), { seed: 1, numRuns: 1000 });
  });

  test("any text survives each Unicode encoding with a mark", () => {
    const survives = (text: string) =>
      [Buffer.from(`\uFEFF${text}`), littleEndian(`\uFEFF${text}`), bigEndian(`\uFEFF${text}`)].every(
        (saved) => decodeText(saved, "a").text === text,
      );
    fc.assert(fc.property(fc.string({ unit: "grapheme" }), survives), { seed: 1 });
  });
});

describe("readTextFile", () => {
  test("reads a path with spaces and accents", () => {
    const folder = temporaryFolder({ "é b/à.txt": littleEndian(`\uFEFF${TEXT}`) });
    expect(readTextFile(join(folder, "é b/à.txt")).text).toBe(TEXT);
  });

  test("names the cause of each failure", () => {
    const folder = temporaryFolder({ big: "" });
    truncateSync(join(folder, "big"), MAX_FILE_BYTES + 1);
    expect(() => readTextFile(join(folder, "none"))).toThrow(failure("file-not-found", "no such file"));
    expect(() => readTextFile(folder)).toThrow(failure("cannot-read", "a folder"));
    expect(() => readTextFile(join(folder, "big"))).toThrow(failure("file-too-large", "16 MiB"));
  });
});
