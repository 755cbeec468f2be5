import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { ParserOptions } from "prettier";
import { parsers } from "prettier/plugins/markdown";
import { expect, test } from "vitest";
import { projectRoot } from "../support/processes";

/** The part of a Markdown syntax tree that links and headings need. */
interface MarkdownNode {
  readonly type: string;
  readonly url?: string;
  readonly value?: string;
  readonly children?: readonly MarkdownNode[];
}

const FOLDERS = [".github", "bench", "container", "docs", "examples", "media", "schemas", "scripts", "src", "test"];
const ABSOLUTE_URL = /^[a-z][a-z\d+.-]*:/i;
const MANUAL_PATH = /(?<![\w./-])docs\/[\w/-]+\.\w+(?:#[\w-]+)?/g;

const files = [
  ...readdirSync(projectRoot),
  ...FOLDERS.flatMap((folder) =>
    readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" }).map((path) => join(folder, path)),
  ),
].filter((path) => !path.split(sep).includes("fixtures") && statSync(join(projectRoot, path)).isFile());

const read = (path: string) => readFileSync(join(projectRoot, path), "utf8");
const flatten = (node: MarkdownNode): MarkdownNode[] => [node, ...(node.children ?? []).flatMap(flatten)];

const pages = new Map<string, MarkdownNode[]>();
for (const path of files.filter((file) => file.endsWith(".md"))) {
  pages.set(path, flatten((await parsers.markdown.parse(read(path), {} as ParserOptions)) as MarkdownNode));
}

/** GitHub's anchors: the heading in lower case without punctuation, numbered if it repeats. */
function anchorsOf(page: string): string[] {
  const slugs = (pages.get(page) ?? [])
    .filter(({ type }) => type === "heading")
    .map((heading) => flatten(heading).reduce((text, { value = "" }) => text + value, ""))
    .map((text) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats === 0 ? slug : `${slug}-${repeats}`;
  });
}

function linksOf(page: string): string[] {
  return (pages.get(page) ?? []).flatMap(({ url }) => (url === undefined || ABSOLUTE_URL.test(url) ? [] : [url]));
}

function resolves(link: string, from: string): boolean {
  const [path, anchor] = decodeURI(link).split("#");
  const target = path ? join(dirname(from), path) : from;
  if (!existsSync(join(projectRoot, target))) return false;
  return anchor === undefined || !target.endsWith(".md") || anchorsOf(target).includes(anchor);
}

test("every relative link and anchor in the Markdown files resolves", () => {
  const links = [...pages.keys()].flatMap((page) => linksOf(page).map((link) => ({ page, link })));
  expect(links).not.toHaveLength(0);
  expect(links.filter(({ page, link }) => !resolves(link, page))).toEqual([]);
});

test("every page of the manual that the source mentions exists", () => {
  // Tests are left out, because their sample projects have docs folders of their own.
  const sources = files.filter(
    (path) => /\.(m?[jt]s|json|py|yml|md)$|Dockerfile$/.test(path) && !path.startsWith(`test${sep}`),
  );
  const mentions = sources.flatMap((file) => (read(file).match(MANUAL_PATH) ?? []).map((link) => ({ file, link })));
  expect(mentions).not.toHaveLength(0);
  expect(mentions.filter(({ link }) => !resolves(link, "README.md"))).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const manual = [...pages.keys()].filter((page) => dirname(page) === "docs").map((page) => page.replaceAll(sep, "/"));
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(manual));
});
