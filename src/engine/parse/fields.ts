import type { Span, SyntaxProblem, Written, WrittenRegex } from "./syntax-file";
import type { YamlEntry, YamlMap, YamlNode } from "./yaml";

const TRUE = /^(?:true|yes|on|y)$/i;
const FALSE = /^(?:false|no|off|n)$/i;

export class ProblemList {
  readonly list: SyntaxProblem[] = [];

  error(code: string, { start, end }: Span, message: string): void {
    this.list.push({ code, severity: "error", message, start, end });
  }

  warning(code: string, { start, end }: Span, message: string): void {
    this.list.push({ code, severity: "warning", message, start, end });
  }
}

export function written({ text, start, end }: Written): Written {
  return { text, start, end };
}

/** A key with nothing after it. */
export function isBlank(node: YamlNode): boolean {
  return node.kind === "scalar" && node.text === "";
}

/**
 * Typed access to a YAML mapping. A value of the wrong type is read as absent. It gets only a warning, since Sublime
 * itself shipped a Makefile syntax with one for eight years.
 */
export class YamlFields {
  private readonly byKey = new Map<string, YamlEntry>();

  constructor(
    map: YamlMap,
    private readonly problems: ProblemList,
  ) {
    for (const entry of map.entries) {
      const { key } = entry;
      if (this.byKey.has(key.text)) {
        problems.warning("duplicate-key", key, `"${key.text}" is given twice, and only the last counts. Remove one.`);
      }
      this.byKey.set(key.text, entry);
    }
  }

  get entries(): YamlEntry[] {
    return [...this.byKey.values()];
  }

  entry(key: string): YamlEntry | undefined {
    return this.byKey.get(key);
  }

  text(key: string): Written | undefined {
    const value = this.entry(key)?.value;
    if (value?.kind === "scalar") return written(value);
    if (value) this.wrongType(key, value, "text; quote it if it starts with [ or {");
    return undefined;
  }

  regex(key: string): WrittenRegex | undefined {
    const value = this.text(key);
    return value && { ...value, key: this.entry(key)?.key.start };
  }

  /** One text, or a list of them. */
  texts(key: string): Written[] {
    const value = this.entry(key)?.value;
    if (!value || isBlank(value)) return [];
    return (value.kind === "list" ? value.items : [value]).flatMap((item) => {
      if (item.kind === "scalar") return [written(item)];
      this.wrongType(key, item, "text or a list of texts");
      return [];
    });
  }

  flag(key: string): boolean | undefined {
    const value = this.text(key);
    if (!value) return undefined;
    if (TRUE.test(value.text) || FALSE.test(value.text)) return TRUE.test(value.text);
    this.wrongType(key, value, "true or false");
    return undefined;
  }

  /** A whole number or `true`; `false` and 0 are read as absent. */
  count(key: string): number | true | undefined {
    const value = this.text(key);
    if (!value || FALSE.test(value.text)) return undefined;
    if (TRUE.test(value.text)) return true;
    if (/^\d{1,9}$/.test(value.text)) return Number(value.text) || undefined;
    this.wrongType(key, value, "true or a whole number");
    return undefined;
  }

  map(key: string): YamlFields | undefined {
    const value = this.entry(key)?.value;
    if (value?.kind === "map") return new YamlFields(value, this.problems);
    if (value && !isBlank(value)) this.wrongType(key, value, "a mapping");
    return undefined;
  }

  private wrongType(key: string, at: Span, expected: string): void {
    this.problems.warning("bad-value", at, `"${key}" must be ${expected}.`);
  }
}
