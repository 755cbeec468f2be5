import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Config } from "../config/config";
import type { ServiceOptions } from "../config/options";
import { DEFAULT_SEVERITIES, FINDING_KINDS } from "../core/finding";
import { DEFAULT_SECONDS_PER_FILE } from "../core/limits";
import { isFolder } from "../files/paths";
import type { Loser } from "../worker/passed-over";
import { defaultJobs } from "../worker/workers";
import type { Service } from "./service";

export interface EffectiveSetting {
  readonly name: string;
  readonly value: unknown;
  /** `default`, `detected`, what the host calls one of its options, or `file:line:column`. */
  readonly source: string;
}

export interface EffectiveSettings {
  readonly configFile: string | undefined;
  readonly settings: readonly EffectiveSetting[];
}

export interface SettingsQuery {
  /** A file or a folder. For a file, the answer also says how it would be read. */
  readonly path: string;
  readonly language?: string;
  readonly syntax?: string;
  /** What the host calls the options that its user has set, such as `--jobs`. */
  readonly given: Partial<Record<keyof ServiceOptions | "language" | "syntax", string>>;
}

/** Every setting that holds for a path, with where it comes from. */
export async function effectiveSettings(service: Service, query: SettingsQuery): Promise<EffectiveSettings> {
  const { sources } = service;
  const { options } = sources;
  const { path, given } = query;
  const folder = isFolder(path);
  const config = await (folder ? sources.configs.configFor(resolve(path)) : service.configFor(path));
  const [packages, grammars] = [
    await service.workers.run("describePackages", undefined),
    await service.workers.run("describeGrammars", undefined),
  ];

  const option = (name: string, key: keyof ServiceOptions, value: unknown, otherwise = "default") => ({
    name,
    value,
    source: given[key] ?? otherwise,
  });
  const packageSource = ({ kind, origin }: (typeof packages.sources)[number]) =>
    (origin === "given" ? given[kind === "folder" ? "packageFolders" : "packages"] : undefined) ??
    `detected (${origin})`;

  const settings = [
    option("reference", "reference", await service.reference(), "detected (auto)"),
    ...(options.workspace ?? []).map((each) => option("workspace", "workspace", each, "detected")),
    ...packages.sources.map((source) => ({ name: "packages", value: source.path, source: packageSource(source) })),
    ...grammars.origins.map(({ kind, path }) => ({
      name: "grammars",
      value: path,
      source: (kind === "folder" || kind === "file" ? given.grammarFolders : undefined) ?? `detected (${kind})`,
    })),
    ...grammars.associations.map(({ glob, id, path }) => ({
      name: `files.associations.${glob}`,
      value: id,
      source: path,
    })),
    ...[...new Set([...packages.problems.map(({ message }) => message), ...grammars.problems])].map((value) => ({
      name: "problem",
      value,
      source: "detected",
    })),
    option("encoding", "encoding", options.encoding ?? null),
    option("jobs", "jobs", options.jobs ?? defaultJobs()),
    option("timeout", "secondsPerFile", options.secondsPerFile ?? DEFAULT_SECONDS_PER_FILE),
    ...fileSettings(config),
    ...(folder ? await workspaceSettings(service) : await documentSettings(service, query, config)),
  ];
  return { configFile: config?.path, settings };
}

function fileSettings(config: Config | undefined): EffectiveSetting[] {
  const { severity = {}, syntaxes = {}, accept = [], ignore = [] } = config?.values ?? {};
  const written = (name: string, value: unknown, ...at: (string | number)[]) => ({
    name,
    value,
    source: config?.file.placeOf(at) ?? "default",
  });
  return [
    ...FINDING_KINDS.map((kind) =>
      severity[kind]
        ? written(`severity.${kind}`, severity[kind], "severity", kind)
        : { name: `severity.${kind}`, value: DEFAULT_SEVERITIES[kind], source: "default" },
    ),
    ...Object.entries(syntaxes).map(([id, syntax]) => written(`syntaxes.${id}`, syntax, "syntaxes", id)),
    ...accept.map((pair, index) => written("accept", pair, "accept", index)),
    ...ignore.map((pattern, index) => written("ignore", pattern, "ignore", index)),
  ];
}

function loserSetting({ path, origin, reason }: Loser): EffectiveSetting {
  return { name: "passed-over", value: path, source: `${origin}: ${reason}` };
}

/** Each of the workspace's own definitions, followed by what it was preferred to. */
async function workspaceSettings({ workers }: Service): Promise<EffectiveSetting[]> {
  const { used, passedOver } = await workers.run("describeOwnDefinitions", undefined);
  return [
    ...used.flatMap(({ side, scope, source, losers }) => [
      { name: side === "vscode" ? "grammar" : "syntax", value: source, source: `workspace: ${scope}` },
      ...(side === "sublime" || existsSync(source)
        ? []
        : [{ name: "problem", value: `${source} does not exist.`, source: "detected" }]),
      ...losers.map(loserSetting),
    ]),
    ...passedOver.map((each) => loserSetting({ ...each, origin: "workspace" })),
  ];
}

async function documentSettings(service: Service, query: SettingsQuery, config: Config | undefined) {
  const { path, given } = query;
  const setup = await service.setupFor(query);
  const { language, grammar, syntax } = await service.workers.run(
    "describeChoices",
    { name: path, setup },
    { subject: path },
  );
  const sources = {
    request: given.syntax ?? "request",
    setting:
      config?.file.placeOf(["syntaxes", ("status" in syntax ? undefined : syntax.settingKey) ?? ""]) ?? "setting",
    header: `${path}:1:1`,
    name: "detected (Sublime's choice for the name and the first line)",
    language: "detected (from the VS Code language)",
  };
  const ignored = config?.ignores(resolve(path)) === true;
  return [
    "status" in language
      ? { name: "language", value: null, source: language.reason }
      : { name: "language", value: language.language, source: given.language ?? "detected" },
    ...("status" in grammar
      ? [{ name: "grammar", value: null, source: grammar.reason }]
      : [{ name: "grammar", value: grammar.source, source: grammar.origin }, ...grammar.losers.map(loserSetting)]),
    ...("status" in syntax
      ? [{ name: "syntax", value: null, source: syntax.reason }]
      : [
          { name: "syntax", value: syntax.resource, source: sources[syntax.basis] },
          { name: "syntax.file", value: syntax.source ?? null, source: syntax.origin ?? "default" },
          ...syntax.losers.map(loserSetting),
        ]),
    { name: "ignored", value: ignored, source: ignored ? config.file.placeOf(["ignore"]) : "default" },
  ];
}
