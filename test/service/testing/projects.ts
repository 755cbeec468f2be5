import { basename } from "node:path";
import { onTestFinished } from "vitest";
import type { ServiceOptions } from "../../../src/config/options";
import { Service } from "../../../src/service/service";
import { findTests, runTests, type TestOptions } from "../../../src/service/tests";
import { toyExtension } from "../../textmate/grammars";

export const TOY_GRAMMAR = {
  scopeName: "source.toy",
  patterns: [{ include: "#number" }, { include: "#string" }, { include: "#style" }],
  repository: {
    number: { match: "\\d+", name: "constant.toy" },
    string: { begin: '"', end: '"', name: "string.toy", patterns: [{ match: "\\\\.", name: "escape.toy" }] },
    // vscode-textmate drops a rule whose only include leads nowhere.
    style: { begin: "<", end: ">", name: "style.toy", patterns: [{ include: "source.css" }] },
  },
};

export const TOY_EXTENSION = toyExtension(TOY_GRAMMAR);

export const unitTest = (...lines: string[]) => ['# SYNTAX TEST "source.toy"', ...lines].join("\n");

export function serviceFor(folder: string, options: ServiceOptions = {}): Service {
  const service = new Service({ workspace: [folder], reference: "embedded", jobs: 1, ...options });
  onTestFinished(() => service.dispose());
  return service;
}

/** Each test's status, and its code if it has one, by the file's name. */
export async function statusesIn(service: Service, folder: string, options?: TestOptions) {
  const { files } = await runTests(service, await findTests([folder]), options);
  return Object.fromEntries(
    files.map(({ path, status, code }) => [basename(path), code ? `${status} ${code}` : status]),
  );
}
