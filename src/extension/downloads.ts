// The commands that download Sublime packages: the default ones, a language's community package, and a project's pins.
import * as vscode from "vscode";
import { remember } from "../core/cache";
import type { DownloadOptions } from "../packages/download";
import { KNOWN_PACKAGES } from "../packages/known-packages";
import { plural } from "../report/wording";
import { registerCommand, withProgress, type FeatureContext } from "./common/feature";
import { inEditorWords } from "./common/next-steps";
import { notificationText } from "./common/plain-text";

/** Kept across windows and restarts: whoever declines is not asked again. The status item keeps the offer. */
const OFFERED_KEY = "packagesOffered";

const MEGABYTE = 1024 * 1024;

export function register(context: FeatureContext): vscode.Disposable {
  const running = new Map<string, Promise<void>>();
  /** A second click on a button waits for the download that the first one started. */
  const command = (id: string, install: (context: FeatureContext, argument?: string) => Promise<void>) =>
    registerCommand(context, `scopediff.${id}`, (given: unknown) => {
      const argument = typeof given === "string" ? given : undefined;
      const key = `${id} ${argument ?? ""}`;
      return remember(running, key, () => install(context, argument).finally(() => running.delete(key)));
    });
  return vscode.Disposable.from(
    command("installPackages", installDefaults),
    command("installCommunityPackage", installCommunity),
    command("installPinnedPackages", installPins),
    context.documents.onDidChange(({ comparison }) => {
      if (comparison?.status === "error" && comparison.code === "no-packages") void offerOnce(context);
    }),
  );
}

async function offerOnce({ extension: { globalState } }: FeatureContext): Promise<void> {
  if (globalState.get(OFFERED_KEY)) return;
  void globalState.update(OFFERED_KEY, true);
  const accept = "Download";
  const choice = await vscode.window.showInformationMessage(
    "Scopediff found no Sublime Text syntaxes to compare with. Download the default ones from GitHub?",
    accept,
    "No Thanks",
  );
  if (choice === accept) await vscode.commands.executeCommand("scopediff.installPackages");
}

async function installDefaults(context: FeatureContext): Promise<void> {
  const { installDefaultPackages } = await import("../packages/install-defaults");
  const { status, tag } = await download(context, "Sublime's default packages", installDefaultPackages);
  const outcome = `Sublime's default packages (${tag}) ${status === "present" ? "were already" : "are"} installed.`;
  announce(context, outcome);
}

/** @param given A language, or `OWNER/REPO[@REF]`. */
async function installCommunity(context: FeatureContext, given?: string): Promise<void> {
  const name = given ?? (await pickLanguage());
  if (name === undefined) return;
  const { installCommunityPackage } = await import("../packages/install-community");
  const { repository, status, syntaxes, warning } = await download(context, `the package for ${name}`, (options) =>
    installCommunityPackage(name, options),
  );
  const outcome = `${repository} ${status === "present" ? "was already" : "is"} installed, with ${plural(syntaxes, "syntax", "syntaxes")}.`;
  announce(context, `${outcome} ${inEditorWords(warning ?? "")}`.trim());
}

function announce({ service }: FeatureContext, outcome: string): void {
  const isUnused = Boolean(service.sources.options.packageFolders?.length);
  const caveat = isUnused ? " Downloads are not used while the setting scopediff.packages names a folder." : "";
  void vscode.window.showInformationMessage(notificationText(outcome + caveat));
}

async function pickLanguage(): Promise<string | undefined> {
  const items = KNOWN_PACKAGES.map(({ languages: [label = ""], repository }) => ({ label, description: repository }));
  const placeHolder = "The language whose Sublime syntaxes to download from GitHub. No code is installed.";
  return (await vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.label;
}

async function installPins(context: FeatureContext): Promise<void> {
  const { readPins } = await import("../config/pins");
  const { installPin } = await import("../packages/install-community");
  const pins = await readPins(context.service.sources.projectConfigFiles);
  for (const pin of pins) await download(context, pin.repository, (options) => installPin(pin, options));
  const names = pins.map(({ repository }) => repository).join(", ");
  void vscode.window.showInformationMessage(notificationText(`The pinned packages are installed: ${names}.`));
}

/** With progress and the editor's proxy. Open files are then compared again. */
async function download<Result>(
  { service }: FeatureContext,
  what: string,
  install: (options: DownloadOptions) => Promise<Result>,
): Promise<Result> {
  const proxy = vscode.workspace.getConfiguration("http").get<string>("proxy") || undefined;
  const result = await withProgress(notificationText(`Downloading ${what}`), (report, signal) =>
    install({
      proxy,
      signal,
      onProgress: (received, total) => report(`${(received / MEGABYTE).toFixed(1)} MB`, total && received / total),
    }),
  );
  service.sources.filesChanged();
  return result;
}
