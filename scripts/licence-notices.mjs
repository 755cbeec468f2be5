import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licence and notice files of every package that went into the bundles, as one text. */
export function licenceNotices(metafiles) {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap((output) => Object.keys(output.inputs)),
  );
  const folders = new Set(inputs.flatMap((input) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = new Set([...folders].map(noticeOf));
  const introduction = "Scopediff's bundles contain the following packages, each under its own licence.";
  return `${[introduction, ...[...notices].sort()].join(`\n\n${"=".repeat(80)}\n`)}\n`;
}

function noticeOf(folder) {
  const { name, version, license, licenses, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice|third-?party-?notices)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  const declared = license?.type ?? license ?? licenses?.[0]?.type ?? "see below";
  const credit = texts.length === 0 && author ? `, by ${author.name ?? author}` : "";
  return [`${name} ${version} (${declared})${credit}`, ...texts].join("\n\n");
}
