import { join } from "node:path";
import { expect, test } from "vitest";
import { newFilesAt } from "../../src/extension/sources/new-files";
import { isSyntaxFile } from "../../src/packages/file-kinds";
import { temporaryFolder } from "../support/folders";

test.each([
  ["pack", ["pack/deep/A.sublime-syntax", "pack/Built.sublime-syntax"]],
  ["pack/deep/A.sublime-syntax", ["pack/deep/A.sublime-syntax"]],
  ["pack/notes.txt", []],
  ["pack/node_modules/b", []],
  ["gone", []],
])("the syntaxes that have appeared at %s", async (path, expected) => {
  const root = temporaryFolder({
    "pack/.gitignore": "Built.*\n",
    "pack/Built.sublime-syntax": "",
    "pack/deep/A.sublime-syntax": "",
    "pack/node_modules/b/B.sublime-syntax": "",
    "pack/notes.txt": "",
  });
  expect(await newFilesAt(join(root, path), isSyntaxFile)).toEqual(expected.map((file) => join(root, file)));
});
