import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { splitLines } from "../../src/core/lines";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { testData } from "../test-data";

/** The files of one language in `real-files`. */
export interface Sample {
  readonly language: string;
  readonly extension: string;
  readonly texts: readonly string[];
}

export interface Material {
  readonly packages: string;
  readonly grammars: string;
  readonly realFiles: string;
  readonly samples: readonly Sample[];
  /** A folder for files and caches, removed afterwards. */
  readonly scratch: string;
}

export function gatherMaterial(scratch: string, languages: readonly string[]): Material {
  const realFiles = testData("real-files");
  const samples = readdirSync(realFiles)
    .filter((language) => languages.length === 0 || languages.includes(language))
    .map((language) => {
      const names = readdirSync(join(realFiles, language));
      const texts = names.map((name) => readFileSync(join(realFiles, language, name), "utf8"));
      return { language, extension: extname(names[0] ?? ""), texts };
    });
  const packages = testData("sublime-packages");
  return { packages, grammars: testData("vscode-extensions"), realFiles, samples, scratch };
}

export function openPackages({ packages }: Material): PackageSet {
  return new PackageSet(findPackageSources({ folders: [packages], discover: false }));
}

/** A document of `count` lines: the language's files one after another, as often as it takes. */
export function linesOf({ texts }: Sample, count: number): string[] {
  const all = splitLines(texts.join(""));
  return Array.from({ length: count }, (_, index) => all[index % all.length] ?? "");
}
