// What a built checkout offers to its users, as flat lists of facts. An addition adds facts, and a removal loses one.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

export interface Build {
  /** The root of a built checkout. */
  readonly root: string;
  readonly cwd: string;
  readonly env: Record<string, string>;
}

interface Schema {
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
}

function run({ root, cwd, env }: Build, args: readonly string[]) {
  return spawnSync(process.execPath, [join(root, "dist/cli.mjs"), ...args], { cwd, env, encoding: "utf8" });
}

export function runForJson(build: Build, args: readonly string[]) {
  const { stdout, stderr, status } = run(build, [...args, "--format", "json"]);
  if (stdout === "") throw new Error(`scopediff ${args.join(" ")} gave no result: ${stderr}`);
  return { status, json: JSON.parse(stdout) };
}

/** The path and type of each value, such as `compare: .files[].path is string`. */
export function fieldsOf(label: string, value: unknown, path = ""): string[] {
  if (value === null || value === undefined) return [];
  if (Array.isArray(value)) {
    return [`${label}: ${path || "."} is array`, ...value.flatMap((item) => fieldsOf(label, item, `${path}[]`))];
  }
  if (typeof value !== "object") return [`${label}: ${path} is ${typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => fieldsOf(label, field, `${path}.${name}`));
}

function schemaFacts(label: string, schema: Schema | boolean | undefined, path = ""): string[] {
  if (typeof schema !== "object") return [];
  const values = schema.enum ?? ("const" in schema ? [schema.const] : []);
  return [
    ...[schema.type ?? []].flat().map((type) => `${label}: ${path || "."} may be ${type}`),
    ...values.map((value) => `${label}: ${path || "."} may be ${JSON.stringify(value)}`),
    ...(schema.anyOf ?? schema.oneOf ?? []).flatMap((option) => schemaFacts(label, option, path)),
    ...schemaFacts(label, schema.items, `${path}[]`),
    ...schemaFacts(label, schema.additionalProperties, `${path}.*`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => schemaFacts(label, field, `${path}.${name}`)),
  ];
}

/** Commands, flags and their choices, as `--help` lists them. */
export function commandLineFacts(build: Build, command: string[] = []): string[] {
  const name = ["scopediff", ...command].join(" ");
  const help = run(build, [...command, "--help"]).stdout.replace(/\n {3,}/g, " ");
  if (!help.startsWith(`Usage: ${name} `)) return [];
  const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( [<[]\S+)?(.*)/gm)].flatMap(
    ([, short, long, value, description]) => [
      `${name} ${long}${value ? " VALUE" : ""}`,
      ...(short ? [`${name} ${short} is ${long}`] : []),
      ...(/choices: ((?:"[^"]*"(?:, )?)+)/.exec(description)?.[1].match(/"[^"]*"/g) ?? []).map(
        (choice) => `${name} ${long} ${JSON.parse(choice)}`,
      ),
    ],
  );
  const children = /^Commands:\n((?: {2}.*\n)+)/m.exec(help)?.[1].match(/(?<=^ {2})[\w-]+/gm) ?? [];
  return [
    name,
    ...flags,
    ...children.filter((child) => child !== "help").flatMap((child) => commandLineFacts(build, [...command, child])),
  ];
}

/** The tools with their schemas, and the fields that these calls get back. */
export async function mcpFacts({ root, cwd, env }: Build, calls: [string, object][]): Promise<string[]> {
  const client = new Client({ name: "test", version: "1" });
  const args = [join(root, "dist/cli.mjs"), "mcp"];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd, env, stderr: "ignore" }));
  try {
    const facts = (await client.listTools()).tools.flatMap(({ name, inputSchema, outputSchema }) => [
      ...schemaFacts(`${name} arguments`, inputSchema as Schema),
      ...schemaFacts(`${name} result schema`, outputSchema as Schema),
    ]);
    for (const [name, input] of calls) {
      const { isError, content, structuredContent } = await client.callTool({ name, arguments: { ...input } });
      if (isError) throw new Error(`${name} failed: ${JSON.stringify(content)}`);
      facts.push(...fieldsOf(`${name} result`, structuredContent));
    }
    return facts;
  } finally {
    await client.close();
  }
}

/** The extension's contributions, and the settings of the configuration file. */
export function editorFacts({ root }: Build): string[] {
  const read = (file: string) => JSON.parse(readFileSync(join(root, file), "utf8"));
  const { commands, configuration, views, languages } = read("package.json").contributes;
  const settings = [configuration].flat().flatMap((section) => Object.entries<Schema>(section.properties));
  return [
    ...commands.map(({ command }: { command: string }) => `command ${command}`),
    ...settings.flatMap(([name, schema]) => schemaFacts(`setting ${name}`, schema)),
    ...Object.values<{ id: string }[]>(views).flatMap((group) => group.map(({ id }) => `view ${id}`)),
    ...languages.map(({ id }: { id: string }) => `language ${id}`),
    ...schemaFacts("scopediff.config.json", read("schemas/scopediff.config.schema.json")),
  ];
}

/** The exports of both module formats, the declared types, and the members of what the functions return. */
export async function libraryFacts({ root, cwd }: Build): Promise<string[]> {
  const entries = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports["."];
  const formats = {
    import: await import(pathToFileURL(join(root, entries.import.default)).href),
    require: createRequire(import.meta.url)(join(root, entries.require.default)),
  };
  const declarations = readFileSync(join(root, entries.require.types), "utf8");
  const packages = await formats.require.loadPackages([], { packages: [cwd], matcher: "oniguruma", cache: false });
  const syntax = await packages.syntaxForFile("a.kiln");
  return [
    ...Object.entries(formats).flatMap(([format, exports]) => fieldsOf(format, { ...exports })),
    ...[...declarations.matchAll(/^export (?:interface|type) (\w+)/gm)].map(([, name]) => `type ${name}`),
    ...fieldsOf("loadPackages()", packages),
    ...fieldsOf("syntaxes()", packages.syntaxes()),
    ...fieldsOf("syntaxForFile()", syntax),
    ...fieldsOf("tokenize()", syntax.tokenize("let a = 1")),
  ];
}
