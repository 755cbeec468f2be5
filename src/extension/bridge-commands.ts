// The commands that set up and control a real Sublime Text.
import * as vscode from "vscode";
import { chosenImage, DEFAULT_SUBLIME_BUILD, LICENCE_NOTE } from "../bridge/container/image-settings";
import { describePluginChange, installPlugin, uninstallPlugin } from "../bridge/desktop/plugin";
import type { BridgeId } from "../bridge/session/status";
import { REFERENCE_CHOICES, type ReferenceChoice } from "../config/options";
import { InputError } from "../core/errors";
import { registerCommand, withProgress, type FeatureContext } from "./common/feature";
import type { Remedy } from "./common/next-steps";
import { notificationText, shortened } from "./common/plain-text";
import { changeSetting } from "./common/settings";

/** What fits on one line of a notification. */
const MAX_PROGRESS_LENGTH = 60;

const CONNECT: Remedy = { title: "Connect", command: "scopediff.connectToDesktop" };

const REFERENCE_DETAILS: Record<ReferenceChoice, string> = {
  auto: "The container once its image is built and Docker or Podman runs; otherwise the embedded engine.",
  embedded: "Scopediff's own engine, running Sublime's syntax files.",
  container: "Real Sublime Text, in a container that Scopediff starts.",
  desktop: "Your running Sublime Text, through Scopediff's plugin.",
};

export function register(context: FeatureContext): vscode.Disposable {
  const { container } = context.service.bridge;
  let building: AbortController | undefined;
  const command = (id: string, handler: (argument: unknown) => unknown) =>
    registerCommand(context, `scopediff.${id}`, handler);
  const checkContainerIsFree = () => {
    checkTrust();
    if (building) throw new InputError("building", "The image is being built. Wait for that, or cancel it.");
  };

  return vscode.Disposable.from(
    command("buildImage", async () => {
      checkContainerIsFree();
      if (!(await acceptsLicenceNote())) return;
      checkContainerIsFree();
      building = new AbortController();
      await buildImage(context, building.signal).finally(() => (building = undefined));
    }),
    command("startContainer", async () => {
      checkContainerIsFree();
      await withProgress("Starting Sublime Text in a container", async (_, signal) => {
        // Cancelling a request only ends the wait for it.
        signal.addEventListener("abort", () => void container.stop());
        await container.start(signal);
      });
      await announce(context, "container", "The container is running.");
    }),
    command("restartContainer", async () => {
      checkContainerIsFree();
      await withProgress("Restarting Sublime Text in its container", (_, signal) => container.restart(signal));
      retryFailures(context);
    }),
    command("stopContainer", () => (building ? building.abort() : container.stop())),
    command("connectToDesktop", async () => {
      checkTrust();
      await withProgress("Connecting to Sublime Text", (_, signal) => context.service.bridge.desktop.restart(signal));
      await announce(context, "desktop", "Your Sublime Text answers.");
    }),
    command("installPlugin", () => {
      checkTrust();
      void offerSwitch(context, "desktop", describePluginChange(installPlugin()), CONNECT);
    }),
    command("uninstallPlugin", async () => {
      await context.service.bridge.desktop.stop();
      void vscode.window.showInformationMessage(notificationText(describePluginChange(uninstallPlugin())));
    }),
    command("switchReference", (given) => switchReference(context, given)),
    { dispose: () => building?.abort() },
  );
}

/** The bridge checks this too, but only after the user has been asked to accept a licence. */
function checkTrust(): void {
  if (vscode.workspace.isTrusted) return;
  throw new InputError(
    "untrusted-workspace",
    "In Restricted Mode only the embedded engine answers. Trust the workspace to use real Sublime Text.",
  );
}

async function acceptsLicenceNote(): Promise<boolean> {
  const question = `Build an image with Sublime Text ${DEFAULT_SUBLIME_BUILD}?`;
  const options = { modal: true, detail: LICENCE_NOTE };
  return (await vscode.window.showInformationMessage(question, options, "Build")) !== undefined;
}

async function buildImage(context: FeatureContext, stopped: AbortSignal): Promise<void> {
  const { service } = context;
  const { image } = await withProgress("Building the Sublime Text image", (report, cancelled) =>
    service.bridge.container.build({
      signal: AbortSignal.any([cancelled, stopped]),
      onProgress: ({ line, step }) => report(shortened(line, MAX_PROGRESS_LENGTH), step && (step.index - 1) / step.of),
    }),
  );
  // `auto` now chooses the container, so earlier results are out of date.
  service.sources.filesChanged();
  void offerSwitch(context, "container", `Built ${image}.`);
}

/** Success needs no notification, unless the Sublime that now runs is not the one that is asked. */
async function announce(context: FeatureContext, id: BridgeId, news: string): Promise<void> {
  if ((await context.service.reference()) === id) retryFailures(context);
  else void offerSwitch(context, id, news);
}

/** The news, with a button that makes this Sublime the reference. If it is already, the button is `next`. */
async function offerSwitch({ service }: FeatureContext, id: BridgeId, news: string, next?: Remedy): Promise<void> {
  const use: Remedy = { title: "Use as the Reference", command: "scopediff.switchReference", args: [id] };
  const offer = (await service.reference()) === id ? next : use;
  const chosen = await vscode.window.showInformationMessage(notificationText(news), ...(offer ? [offer] : []));
  if (chosen) await vscode.commands.executeCommand(chosen.command, ...(chosen.args ?? []));
}

/** Files that could not be compared, painted or tested would otherwise stay so until their next edit. */
function retryFailures({ service, documents }: FeatureContext): void {
  const hasFailed = (document: vscode.TextDocument) => documents.followed(document)?.comparison?.status === "error";
  if (vscode.workspace.textDocuments.some(hasFailed)) service.sources.filesChanged();
}

async function switchReference({ service }: FeatureContext, given: unknown): Promise<void> {
  const { reference: current = "auto" } = service.sources.options;
  const noteOn = (choice: ReferenceChoice) => {
    if (choice === current) return "current";
    if (!vscode.workspace.isTrusted && (choice === "container" || choice === "desktop"))
      return "needs a trusted workspace";
    return choice === "container" && chosenImage() === undefined ? "its image is not built yet" : undefined;
  };
  const items = REFERENCE_CHOICES.map((label) => ({
    label,
    description: noteOn(label),
    detail: REFERENCE_DETAILS[label],
  }));
  const picked =
    items.find(({ label }) => label === given) ??
    (await vscode.window.showQuickPick(items, { placeHolder: "What should answer for Sublime?" }));
  if (picked) await changeSetting("reference", picked.label);
}
