import * as vscode from "vscode";
import { showFailure, type FeatureContext } from "../common/feature";
import type { Intent } from "./content";
import { HealthView } from "./health-view";
import { InspectorView } from "./inspector-view";
import { pageHtml, Presenter, type ViewSource } from "./presenter";
import { RequestsView } from "./requests";

const COPIED_NOTICE_MS = 2_000;

/** The side panel: three views, so that the editor itself lets users fold, resize and move each. */
export function register(context: FeatureContext): vscode.Disposable {
  const inspector = new InspectorView(context);
  const health = new HealthView(context.service);
  const requests = new RequestsView(
    context.service.log,
    (text) => void copy(text),
    (request) => void vscode.commands.executeCommand("scopediff.showLog", request),
  );

  const perform = async (intent: Intent, view: string): Promise<void> => {
    switch (intent.do) {
      case "run":
        await vscode.commands.executeCommand(intent.command, ...(intent.args ?? []));
        break;
      case "copy":
        await copy(intent.text);
        break;
      case "highlight":
      case "reveal":
        inspector[intent.do](intent.range);
        break;
      default:
        requests.perform(intent);
        if (view !== "requests") await vscode.commands.executeCommand("scopediff.requests.focus");
    }
  };
  const views = Object.entries({ inspector, health, requests }).map(([view, source]) =>
    registerView(context, view, source, (intent) => {
      perform(intent, view).catch((error: unknown) => showFailure(context, error));
    }),
  );
  return vscode.Disposable.from(...views, inspector);
}

function registerView(
  { extension }: FeatureContext,
  name: string,
  source: ViewSource,
  perform: (intent: Intent) => void,
): vscode.Disposable {
  let presenter: Presenter | undefined;
  const resolveWebviewView = (view: vscode.WebviewView) => {
    const { webview } = view;
    const dist = vscode.Uri.joinPath(extension.extensionUri, "dist");
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
    const own = new Presenter(source, { post: (json) => void webview.postMessage(json), perform });
    presenter?.setVisible(false);
    presenter = own;
    const subscriptions = vscode.Disposable.from(
      webview.onDidReceiveMessage((message: unknown) => own.receive(message)),
      view.onDidChangeVisibility(() => own.setVisible(view.visible)),
    );
    view.onDidDispose(() => {
      subscriptions.dispose();
      own.setVisible(false);
    });
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    webview.html = pageHtml(name, {
      script: address("panel.js"),
      styles: address("panel.css"),
      source: webview.cspSource,
    });
    own.setVisible(view.visible);
  };
  return vscode.Disposable.from(
    vscode.window.registerWebviewViewProvider(`scopediff.${name}`, { resolveWebviewView }),
    {
      dispose: () => presenter?.setVisible(false),
    },
  );
}

async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage("$(check) Copied", COPIED_NOTICE_MS);
}
