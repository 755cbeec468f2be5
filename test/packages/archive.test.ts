import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors";
import { Archive } from "../../src/packages/archive";
import { zip } from "./samples";

const FILES = { "a.txt": "one ".repeat(50), "sub/é.txt": "two", empty: "" };

function contents(bytes: Buffer): Record<string, string> {
  const archive = Archive.fromBytes(bytes, "P.zip");
  return Object.fromEntries(archive.entries.map((entry) => [entry.name, archive.read(entry).toString()]));
}

/** Overwrites a field of the first directory record. */
function patched(bytes: Buffer, field: number, value: number, width = 4): Buffer {
  bytes.writeUIntLE(value, bytes.indexOf("PK\x01\x02") + field, width);
  return bytes;
}

test.each([0, 6] as const)("reads entries packed at level %i, and lists no folders", (level) => {
  expect(contents(zip({ ...FILES, "sub/": "" }, level))).toEqual(FILES);
});

test("reads an archive that ends in a comment, as GitHub's do", () => {
  const bytes = zip(FILES);
  bytes.writeUInt16LE(40, bytes.length - 2);
  expect(contents(Buffer.concat([bytes, Buffer.from("c".repeat(40))]))).toEqual(FILES);
});

test("takes backslashes for separators, and sets aside paths that climb out", () => {
  const climbing = ["../up", "a/../../up", "..\\up", "/root", "C:/drive"];
  const files = { ...Object.fromEntries(climbing.map((name) => [name, ""])), "win\\a..b": "" };
  const archive = Archive.fromBytes(zip(files), "P.zip");
  expect(archive.entries.map(({ name }) => name)).toEqual(["win/a..b"]);
  expect(archive.climbingNames).toEqual(climbing);
});

test.each([
  { name: "text", bytes: Buffer.from("<html>Not found</html>"), message: "not a zip archive" },
  { name: "an empty file", bytes: Buffer.alloc(0), message: "not a zip archive" },
  { name: "half an archive", bytes: zip(FILES).subarray(0, 100), message: "cut short" },
  { name: "altered content", bytes: zip(FILES, 0).fill("x", 60, 61), message: "a.txt fails its checksum" },
  { name: "encryption", bytes: patched(zip(FILES), 8, 1, 2), message: "encrypted" },
  { name: "a bomb", bytes: patched(zip(FILES), 24, 2 ** 30), message: "more than 256 MiB" },
  { name: "an oversized entry", bytes: patched(zip(FILES), 24, 2 ** 25), message: "larger than 16 MiB" },
  { name: "a bomb that hides its size", bytes: patched(zip({ b: Buffer.alloc(2 ** 20) }), 24, 9), message: "damaged" },
])("refuses $name", ({ bytes, message }) => {
  expect(() => contents(bytes)).toThrow(InputError);
  expect(() => contents(bytes)).toThrow(message);
});

test("damage anywhere gives an InputError or sound content, never wrong content", () => {
  const sound = zip(FILES);
  const damage = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const holds = (changes: [number, number][]) => {
    const bytes = Buffer.from(sound);
    for (const [offset, value] of changes) bytes[offset] = value;
    try {
      return Object.values(contents(bytes)).every((text) => Object.values(FILES).includes(text));
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(damage, holds), { seed: 1, numRuns: 2000 });
});
