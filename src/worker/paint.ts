import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import type { ResourcePath, TokenStyle } from "../core/reading";
import type { WorkerContext } from "./context";
import { Document, type DocumentUpdate } from "./document";

/** The text that has one style. */
export interface PaintLayer extends Pick<TokenStyle, "foreground" | "fontStyle"> {
  /** Three numbers for each stretch: its line, and its start and end columns. */
  readonly spans: number[];
}

export interface Painting {
  readonly syntax: ResourcePath;
  readonly layers: readonly PaintLayer[];
  /** The lines that were painted, which are fewer than those asked for if they have too many tokens. */
  readonly lines: readonly number[];
}

/** The editor's host handles each span, and this many take it a few milliseconds. A screen of code has about 500. */
export const MAX_SPANS = 4_000;

/** So that one minified line does not use them all. Its start is what is in sight. */
const MAX_LINE_SPANS = 1_000;

/**
 * Some lines as Sublime reads them, in the theme's colours. Text in the default colour is listed too, since it has to
 * cover whatever VS Code paints there.
 * @param request Its `lines` are in falling order of importance.
 */
export async function paintDocument(
  context: WorkerContext,
  request: DocumentUpdate & { readonly lines: readonly number[] },
): Promise<Painting> {
  const document = Document.updated(context, request);
  const { tokens, provenance } = await document.sublime();
  const theme = await context.theme();
  if (!theme) {
    const message = "The colour theme's file is not on this machine. Install a theme here, and choose it.";
    throw new InputError("no-theme", message);
  }

  const layers = new Map<string, PaintLayer>();
  const lines: number[] = [];
  let count = 0;
  for (const line of request.lines) {
    if (count >= MAX_SPANS) break;
    const length = document.lines[line]?.length ?? 0;
    const limit = count + MAX_LINE_SPANS;
    let previous: PaintLayer | undefined;
    for (const { start, end, stack } of tokens[line] ?? []) {
      if (start >= length || count >= limit) break;
      const { foreground, fontStyle } = theme.styleOf(stack);
      const layer = remember(layers, `${foreground} ${fontStyle}`, () => ({ foreground, fontStyle, spans: [] }));
      if (layer === previous) layer.spans.pop();
      else {
        layer.spans.push(line, start);
        count++;
      }
      layer.spans.push(Math.min(end, length));
      previous = layer;
    }
    lines.push(line);
  }
  return { syntax: provenance.syntax, layers: [...layers.values()], lines };
}
