import { root } from "../../../scripts/commands.mjs";
import { chromiumPath, sublimePackagesPath } from "../../support/tiers";
import { Editor } from "../rig/editor";

export async function withEditor(settings: object, work: (editor: Editor) => Promise<void>): Promise<void> {
  const editor = new Editor();
  const sources = { "scopediff.packages": [sublimePackagesPath], "scopediff.reference": "embedded" };
  await editor.start({ root, chromiumPath, settings: { ...sources, ...settings } });
  await work(editor).finally(() => editor.stop());
}
