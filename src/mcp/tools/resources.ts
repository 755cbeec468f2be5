import * as z from "zod";
import { MODELLED_BUILD } from "../../engine/syntax-set";
import { missingDefaults } from "../../packages/sources";
import { plural } from "../../report/wording";
import type { Service } from "../../service/service";
import { resourcesOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

export function addResourcesTool(tools: ReadingTools): void {
  tools.add({
    name: "find_resources",
    title: "List Sublime resources",
    description:
      "Lists `Packages/` paths in load order. Use it to get the exact path of a syntax for a test header or `extends`, " +
      "or to check that your own package is seen.",
    input: { pattern: z.string().optional().describe("A glob for the base name alone. Default: `*.sublime-syntax`.") },
    output: resourcesOutput,
    async run({ pattern = "*.sublime-syntax" }, { service }) {
      const { resources, ...provenance } = await findResources(service, pattern);
      return {
        summary: `${plural(resources.length, "resource matches", "resources match")} ${pattern}.`,
        items: resources,
        assemble: (page) => ({ version: 1, ...provenance, resources: page }),
      };
    },
  });
}

async function findResources(service: Service, pattern: string) {
  const reference = await service.reference();
  if (reference !== "embedded") {
    const resources = await (await service.bridge.reference(reference)).findResources(pattern);
    return { reference, build: service.bridge.get(reference).status.build, resources };
  }
  const packages = await service.packages();
  const resources = packages.findResources(pattern);
  const missing = resources.length === 0 && missingDefaults(packages.sources, `Nothing matches ${pattern}.`);
  if (missing) throw missing;
  return { reference, build: MODELLED_BUILD, resources };
}
