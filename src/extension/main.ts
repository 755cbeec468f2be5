import * as vscode from "vscode";
import { Service } from "../service/service";
import * as lint from "./authoring/lint";
import * as navigation from "./authoring/navigation";
import * as bridgeCommands from "./bridge-commands";
import * as chooseSyntax from "./choose-syntax";
import type { Feature } from "./context";
import { LiveDocuments } from "./documents/live-documents";
import * as example from "./example";
import * as quickFixes from "./findings/quick-fixes";
import * as findings from "./findings/workspace";
import * as hover from "./hover/provider";
import * as mcpServer from "./mcp-server";
import * as output from "./output";
import * as packagesDownload from "./packages-download";
import * as panel from "./panel/views";
import * as ruleLinks from "./rule-links";
import * as sideBySide from "./side-by-side";
import * as options from "./sources/options";
import * as watch from "./sources/watch";
import * as status from "./status/item";
import * as switches from "./switches";
import * as testing from "./testing/register";

const FEATURES: readonly { register: Feature }[] = [
  output,
  options,
  watch,
  findings,
  quickFixes,
  hover,
  ruleLinks,
  status,
  switches,
  chooseSyntax,
  sideBySide,
  testing,
  panel,
  bridgeCommands,
  packagesDownload,
  example,
  mcpServer,
  lint,
  navigation,
];

let stop: (() => Promise<void>) | undefined;

export function activate(extension: vscode.ExtensionContext): void {
  const service = new Service(options.serviceOptions());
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
