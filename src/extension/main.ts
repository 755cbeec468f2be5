import * as vscode from "vscode";
import { Service } from "../service/service";
import * as assertions from "./authoring/assertions";
import * as lint from "./authoring/lint";
import * as navigation from "./authoring/navigation";
import * as sublimeColors from "./authoring/sublime-colors";
import * as bridgeCommands from "./bridge-commands";
import type { Feature } from "./common/feature";
import { LiveDocuments } from "./common/live-documents";
import * as ruleLinks from "./common/rule-links";
import * as downloads from "./downloads";
import * as example from "./example";
import * as audit from "./findings/audit";
import * as findings from "./findings/problems";
import * as quickFixes from "./findings/quick-fixes";
import * as hover from "./hover/provider";
import * as log from "./log";
import * as mcpServer from "./mcp-server";
import * as panel from "./panel/views";
import * as sideBySide from "./side-by-side";
import * as options from "./sources/options";
import { serviceOptions } from "./sources/options";
import * as watch from "./sources/watch";
import * as status from "./status";
import * as switches from "./switches";
import * as testing from "./testing/register";

const FEATURES: readonly { register: Feature }[] = [
  log,
  options,
  watch,
  findings,
  quickFixes,
  audit,
  hover,
  ruleLinks,
  status,
  switches,
  sideBySide,
  testing,
  panel,
  bridgeCommands,
  downloads,
  example,
  mcpServer,
  lint,
  navigation,
  assertions,
  sublimeColors,
];

let stop: (() => Promise<void>) | undefined;

export function activate(extension: vscode.ExtensionContext): void {
  const service = new Service(serviceOptions());
  const documents = new LiveDocuments(service);
  const features = FEATURES.map(({ register }) => register({ extension, service, documents }));
  documents.followVisible();
  stop = () => {
    vscode.Disposable.from(documents, ...features.toReversed()).dispose();
    return service.dispose();
  };
}

/** The editor waits for this, which it does not for subscriptions: workers and any container must be gone first. */
export async function deactivate(): Promise<void> {
  await stop?.();
}
