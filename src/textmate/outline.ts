import { YAMLException } from "js-yaml";
import { visit } from "jsonc-parser";
import { LineIndex, type Position, type Range } from "../core/position";
import { readYaml, type YamlNode } from "../engine/parse/yaml";
import type { GrammarFormat } from "./file-kinds";

/** Keys and indexes from the top of a grammar file. */
export type RulePath = readonly (string | number)[];

interface Offsets {
  readonly start: number;
  readonly end: number;
}

interface Key extends Offsets {
  readonly name: string;
}

/** A mapping or a list spans only its first character. */
interface Node extends Offsets {
  readonly isList: boolean;
  readonly children: Map<string, { readonly key: Key | undefined; readonly node: Node }>;
  /** The key whose value comes next, in a mapping. */
  pendingKey?: Key;
}

/** Where each part of a grammar file is written. Parsers give values only, so this reads the text again. */
export class Outline {
  /** The keys whose values are lost, because their mapping has the same key again further down. */
  readonly overriddenKeys: { readonly name: string; readonly range: Range }[] = [];
  private readonly top = newNode(0, 0, true);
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
    const { value, exact } = this.rangesOf(path);
    return { position: value.start, exact };
  }

  /** That part's key and value. An item of a list is its own key. */
  rangesOf(path: RulePath): { readonly key: Range; readonly value: Range; readonly exact: boolean } {
    let entry = this.top.children.get("0") ?? { key: undefined, node: this.top };
    let exact = true;
    for (const step of path) {
      const child = childOf(entry.node, String(step));
      exact = child !== undefined;
      if (!child) break;
      entry = child;
    }
    return { key: this.index.rangeAt(entry.key ?? entry.node), value: this.index.rangeAt(entry.node), exact };
  }

  private get current(): Node {
    return this.open.at(-1) ?? this.top;
  }

  private add(node: Node): Node {
    const { children, pendingKey: key, isList } = this.current;
    const name = isList ? String(children.size) : (key?.name ?? "");
    const earlier = children.get(name)?.key;
    if (earlier) this.overriddenKeys.push({ name, range: this.index.rangeAt(earlier) });
    children.set(name, { key, node });
    this.current.pendingKey = undefined;
    return node;
  }

  private enter(offset: number, isList: boolean): Node {
    const node = this.add(newNode(offset, offset + 1, isList));
    this.open.push(node);
    return node;
  }

  private readJson(text: string): void {
    visit(text, {
      onObjectBegin: (offset) => void this.enter(offset, false),
      onArrayBegin: (offset) => void this.enter(offset, true),
      onObjectEnd: () => void this.open.pop(),
      onArrayEnd: () => void this.open.pop(),
      onObjectProperty: (name, start, length) => void (this.current.pendingKey = { name, start, end: start + length }),
      onLiteralValue: (_, start, length) => void this.add(newNode(start, start + length)),
    });
  }

  private readYaml(text: string): void {
    const { root, problem } = readYaml(text);
    if (!root) YAMLException.throwAt(text, problem.start, problem.message);
    // An alias is the same node as its anchor.
    const known = new Map<YamlNode, Node>();
    const read = (yaml: YamlNode): void => {
      const aliased = known.get(yaml);
      if (aliased) return void this.add(aliased);
      if (yaml.kind === "scalar") return void this.add(newNode(yaml.start, yaml.end));
      known.set(yaml, this.enter(yaml.start, yaml.kind === "list"));
      if (yaml.kind === "list") yaml.items.forEach(read);
      for (const { key, value } of yaml.kind === "map" ? yaml.entries : []) {
        this.current.pendingKey = { name: key.text, start: key.start, end: key.end };
        read(value);
      }
      this.open.pop();
    };
    read(root);
  }

  private readPlist(text: string): void {
    for (const tag of text.matchAll(/<!--[^]*?-->|<(\/?)(\w+)\s*(\/?)>([^<]*)/g)) {
      const [whole, closes, name, isEmpty, content = ""] = tag;
      const end = tag.index + whole.length;
      const start = end - content.length;
      if (name === "dict" || name === "array") {
        if (!closes) this.enter(tag.index, name === "array");
        if (closes || isEmpty) this.open.pop();
      } else if (name !== undefined && name !== "plist" && !closes) {
        if (name === "key") this.current.pendingKey = { name: content, start, end };
        else this.add(isEmpty ? newNode(tag.index, start) : newNode(start, end));
      }
    }
  }
}

function newNode(start: number, end: number, isList = false): Node {
  return { start, end, isList, children: new Map() };
}

/** Looks through one of YAML's merge keys too. */
function childOf({ children }: Node, name: string) {
  return children.get(name) ?? children.get("<<")?.node.children.get(name);
}
