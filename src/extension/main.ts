import * as vscode from "vscode";
import { Service } from "../service/service";
import type { Feature } from "./context";
import { LiveDocuments } from "./documents/live-documents";
import * as output from "./output";
import * as ruleLinks from "./rule-links";
import * as options from "./sources/options";
import * as watch from "./sources/watch";

const FEATURES: readonly { register: Feature }[] = [output, options, watch, ruleLinks];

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
