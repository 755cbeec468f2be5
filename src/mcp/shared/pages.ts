import { InputError } from "../../core/errors";

/** About 8,000 tokens, which leaves an agent room to think. One larger item still gets a page of its own. */
const PAGE_CHARACTERS = 30_000;

/** An agent pages through one answer at a time, with a few other calls between. */
const KEPT_ANSWERS = 8;

type Structured = Record<string, unknown>;

/** A tool's whole answer, as a list of items and a way to put any stretch of them into the tool's JSON. */
export interface PagedAnswer<Item = unknown> {
  readonly summary: string;
  /** Nothing of what was asked could be done. */
  readonly failed?: boolean;
  readonly items: readonly Item[];
  assemble(items: readonly Item[]): Structured;
}

interface AnswerPage {
  readonly summary: string;
  readonly structured: Structured;
  readonly failed: boolean;
}

/** Cuts answers into pages, and keeps the latest long ones, so that all pages come from the same run. */
export class Pages {
  private readonly kept = new Map<string, PagedAnswer>();
  private count = 0;

  first(tool: string, answer: PagedAnswer): AnswerPage {
    return this.page(`${tool}-${++this.count}`, answer, 0);
  }

  next(tool: string, cursor: string): AnswerPage {
    const [, id = "", start] = /^(.+):(\d+)$/.exec(cursor) ?? [];
    const answer = id.startsWith(`${tool}-`) ? this.kept.get(id) : undefined;
    if (answer && Number(start) < answer.items.length) return this.page(id, answer, Number(start));
    throw new InputError("bad-cursor", `The cursor is not one of ${tool}'s, or is too old. Call it again without one.`);
  }

  private page(id: string, answer: PagedAnswer, start: number): AnswerPage {
    const { items, summary, failed = false } = answer;
    let end = start;
    for (let size = 0; end < items.length; end++) {
      size += JSON.stringify(items[end]).length;
      if (size > PAGE_CHARACTERS && end > start) break;
    }
    const structured = answer.assemble(items.slice(start, end));
    if (start === 0 && end === items.length) return { summary, structured, failed };

    this.kept.set(id, answer);
    for (const old of [...this.kept.keys()].slice(0, -KEPT_ANSWERS)) this.kept.delete(old);
    const nextCursor = end < items.length ? `${id}:${end}` : undefined;
    const more = nextCursor ? ` For more, call again with only cursor: "${nextCursor}".` : "";
    return {
      summary: `${summary}\nThis page has items ${start + 1} to ${end} of ${items.length}.${more}`,
      structured: { page: { first: start + 1, last: end, total: items.length, nextCursor }, ...structured },
      failed,
    };
  }
}

/**
 * For answers of the shape `{ files: [{ …, [key]: […] }] }`. An item is a file or one entry of its list, so a file may
 * go on over several pages. Files with something to say come first in an answer that is too long for one.
 */
export function byFile<Key extends string>(
  report: { readonly files: readonly Record<Key, readonly unknown[]>[] },
  key: Key,
): Pick<PagedAnswer<{ file: number; head?: object; entry?: unknown }>, "items" | "assemble"> {
  const isLong = JSON.stringify(report.files).length > PAGE_CHARACTERS;
  const files = isLong
    ? report.files.toSorted((a, b) => Math.sign(b[key].length) - Math.sign(a[key].length))
    : report.files;
  return {
    items: files.flatMap((one, file) => {
      const [entry, ...others] = one[key];
      return [{ file, head: { ...one, [key]: [] }, entry }, ...others.map((other) => ({ file, entry: other }))];
    }),
    assemble: (items) => ({
      ...report,
      files: [...new Set(items.map(({ file }) => file))].map((file) => ({
        ...files[file],
        [key]: items.flatMap((item) => (item.file === file && item.entry !== undefined ? [item.entry] : [])),
      })),
    }),
  };
}
