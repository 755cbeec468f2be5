import { EVENT_ID, getScalarValue, parseEvents } from "js-yaml";
import { visit } from "jsonc-parser";
import { LineIndex, type Position } from "../core/position";
import type { GrammarFormat } from "./catalog";

/** Keys and indexes from the top of a grammar file. */
export type RulePath = readonly (string | number)[];

interface Node {
  readonly offset: number;
  readonly isList: boolean;
  readonly children: Map<string, Node>;
  /** Values so far, in a list. */
  count: number;
  /** The key whose value comes next, in a mapping. */
  key?: string;
}

/** Where each mapping and list of a grammar file starts. Parsers give values only, so this reads the text again. */
export class Outline {
  private readonly top = newNode(0, true);
  private readonly open: Node[] = [];
  private readonly index: LineIndex;

  constructor(text: string, format: GrammarFormat) {
    this.index = new LineIndex(text);
    if (format === "json") this.readJson(text);
    else if (format === "yaml") this.readYaml(text);
    else this.readPlist(text);
  }

  /** The position of the deepest part of the path that is written in the file. */
  locate(path: RulePath): { readonly position: Position; readonly exact: boolean } {
    let node = this.top.children.get("0") ?? this.top;
    for (const key of path) {
      const child = node.children.get(String(key));
      if (!child) return { position: this.index.positionAt(node.offset), exact: false };
      node = child;
    }
    return { position: this.index.positionAt(node.offset), exact: true };
  }

  private get current(): Node {
    return this.open.at(-1) ?? this.top;
  }

  /** Returns the key or index of the value. */
  private addValue(): string {
    const { current } = this;
    const key = current.isList ? String(current.count++) : (current.key ?? "");
    current.key = undefined;
    return key;
  }

  private enter(offset: number, isList: boolean): Node {
    const node = newNode(offset, isList);
    this.current.children.set(this.addValue(), node);
    this.open.push(node);
    return node;
  }

  private readJson(text: string): void {
    visit(text, {
      onObjectBegin: (offset) => void this.enter(offset, false),
      onArrayBegin: (offset) => void this.enter(offset, true),
      onObjectEnd: () => void this.open.pop(),
      onArrayEnd: () => void this.open.pop(),
      onObjectProperty: (key) => void (this.current.key = key),
      onLiteralValue: () => void this.addValue(),
    });
  }

  private readYaml(text: string): void {
    const anchors = new Map<string, Node>();
    for (const event of parseEvents(text, {})) {
      const { current } = this;
      if (event.type === EVENT_ID.POP) {
        this.open.pop();
      } else if (event.type === EVENT_ID.MAPPING || event.type === EVENT_ID.SEQUENCE) {
        const node = this.enter(event.start, event.type === EVENT_ID.SEQUENCE);
        if (event.anchorStart >= 0) anchors.set(text.slice(event.anchorStart, event.anchorEnd), node);
      } else if (event.type === EVENT_ID.ALIAS) {
        const key = this.addValue();
        const target = anchors.get(text.slice(event.anchorStart, event.anchorEnd));
        if (target) current.children.set(key, target);
      } else if (event.type === EVENT_ID.SCALAR) {
        if (!current.isList && current.key === undefined) current.key = getScalarValue(text, event);
        else this.addValue();
      }
    }
  }

  private readPlist(text: string): void {
    for (const tag of text.matchAll(/<!--[^]*?-->|<(\/?)(\w+)\s*(\/?)>([^<]*)/g)) {
      const [, closes, name, isEmpty, content = ""] = tag;
      if (name === "dict" || name === "array") {
        if (!closes) this.enter(tag.index, name === "array");
        if (closes || isEmpty) this.open.pop();
      } else if (name !== undefined && name !== "plist" && !closes) {
        if (name === "key") this.current.key = content;
        else this.addValue();
      }
    }
  }
}

function newNode(offset: number, isList: boolean): Node {
  return { offset, isList, children: new Map(), count: 0 };
}
