import { dirname, join } from "node:path";
import * as vscode from "vscode";
import type { ServiceOptions } from "../config/options";
import { installedPath } from "../files/installation";
import type { FeatureContext } from "./common/feature";

/** Offers `scopediff mcp` to the editor's agents, with the sources that the extension itself uses. */
export function register({ extension, service }: FeatureContext): vscode.Disposable {
  // Some editors that are built on VS Code leave this part of the API out.
  const models = (vscode as { lm?: Partial<typeof vscode.lm> }).lm;
  const changes = new vscode.EventEmitter<void>();
  const { version } = extension.extension.packageJSON as { version: string };

  let offered = JSON.stringify(serverArguments(service.sources.options));
  const unsubscribe = service.sources.onDidChange(() => {
    const before = offered;
    offered = JSON.stringify(serverArguments(service.sources.options));
    if (offered !== before) changes.fire();
  });

  const provider = models?.registerMcpServerDefinitionProvider?.("scopediff", {
    onDidChangeMcpServerDefinitions: changes.event,
    provideMcpServerDefinitions() {
      const args = serverArguments(service.sources.options);
      const [folder] = service.sources.options.workspace ?? [];
      if (!args) return [];
      // The editor's own runtime, so that Node need not be installed.
      const environment = { ELECTRON_RUN_AS_NODE: "1" };
      const server = new vscode.McpStdioServerDefinition("Scopediff", process.execPath, args, environment, version);
      if (folder !== undefined) server.cwd = vscode.Uri.file(folder);
      return [server];
    },
  });
  return vscode.Disposable.from({ dispose: unsubscribe }, changes, ...(provider ? [provider] : []));
}

/** Undefined in an untrusted workspace, since the server could start a container. */
function serverArguments(options: ServiceOptions): string[] | undefined {
  const { trusted, packageFolders = [], reference = "auto" } = options;
  if (!trusted) return undefined;
  return [
    ...[installedPath("dist", "cli.mjs"), "mcp", `--reference=${reference}`],
    ...packageFolders.map((folder) => `--packages=${folder}`),
    ...grammarFolders(options).map((folder) => `--grammars=${folder}`),
    ...Object.entries(options.parsers ?? {}).map(([language, command]) => `--parser=${language}=${command}`),
  ];
}

/** The built-in extensions go as their one folder, since Windows limits a command line's length. */
function grammarFolders({ editorExtensions = [], fallbackGrammars }: ServiceOptions): string[] {
  if (fallbackGrammars) return [];
  const builtIn = join(vscode.env.appRoot, "extensions");
  const withGrammars = editorExtensions.filter(({ contributes }) => (contributes as { grammars?: unknown }).grammars);
  return [...new Set(withGrammars.map(({ path }) => (dirname(path) === builtIn ? builtIn : path)))];
}
