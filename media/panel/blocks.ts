import type { Block, Button, Choice, Fact, Intent, LogEntry, Mark, Row } from "../../src/extension/panel/content";
import { element, visible } from "../report/dom";

const CHART = { bars: 40, height: 16 };

type Attributes = Record<string, string | boolean | undefined>;

export function drawBlock(block: Block): HTMLElement {
  return withAttributes(contentOf(block), { "data-key": block.key });
}

function contentOf(block: Block): HTMLElement {
  switch (block.kind) {
    case "heading": {
      const { text, detail = "", buttons = [] } = block;
      const described = withAttributes(element("span", "description", visible(detail)), { title: detail });
      return element("div", "heading", element("h2", "", visible(text)), described, ...buttons.map(button));
    }
    case "notice":
      return element("p", "notice", ...(block.mark ? [icon(block.mark)] : []), element("span", "", prose(block.text)));
    case "facts":
      return element("dl", "facts", ...block.facts.map(fact));
    case "buttons":
      return element("div", "buttons", ...block.buttons.map(button));
    case "choices":
      return element("div", "choices", ...block.choices.map(choice));
    case "list": {
      const attributes = { role: "grid", "aria-label": block.label, hidden: block.rows.length === 0 ? "" : undefined };
      return withAttributes(element("div", "list", ...block.rows.map(row)), attributes);
    }
    case "log": {
      // A screen reader must not read out each line that a keystroke logs.
      const attributes = { role: "log", "aria-label": "Log", "aria-live": "off", tabindex: "0" };
      const log = element("div", "log", ...block.entries.map(logLine));
      return withAttributes(log, { ...attributes, "data-when-cramped": json(block.whenCramped) });
    }
  }
}

function button({ label, intent, icon: name, primary, pressed }: Button): HTMLElement {
  const node = name
    ? element("button", `tool codicon codicon-${name}`)
    : element("button", primary ? "primary" : "secondary", label);
  return withAttributes(node, {
    "data-key": label,
    "data-intent": json(intent),
    "aria-pressed": pressed,
    ...(name && { title: label, "aria-label": label }),
  });
}

function icon({ icon: name, tone, label }: Mark): HTMLElement {
  const node = element("span", `mark ${tone} codicon codicon-${name}`);
  return withAttributes(node, label ? { role: "img", "aria-label": label, title: label } : { "aria-hidden": true });
}

function fact({ label, value, mark, bars }: Fact): HTMLElement {
  const text = element("span", "value", prose(value));
  const definition = element("dd", "", ...(mark ? [icon(mark)] : []), text, ...(bars ? [chart(bars)] : []));
  // Facts with a mark are states, whose changes are worth announcing.
  if (mark) text.role = "status";
  return withAttributes(element("div", "", element("dt", "", label), definition), { "data-key": label });
}

function choice({ label, tooltip, options }: Choice): HTMLElement {
  const nodes = options.map(({ label, intent, chosen }) => new Option(label, json(intent), chosen, chosen));
  const select = withAttributes(element("select", "", ...nodes), { "aria-label": label });
  return withAttributes(element("label", "", label, select), { title: tooltip });
}

function row(content: Row): HTMLElement {
  const { mark, swatch, label, description, figure, buttons = [], style = "plain" } = content;
  const name = style === "scope" ? breakableAtDots(visible(label)) : [prose(label)];
  const text = element("span", "text", element("span", "label", ...name));
  if (description) text.append(" ", element("span", "description", visible(description)));
  const lead = swatch ? colourSwatch(swatch) : mark ? icon(mark) : element("span", "mark");
  const cell = element("div", "cell", lead, text, ...(figure ? [element("span", "figure", figure)] : []));
  cell.append(...buttons.map(button));
  cell.role = "gridcell";
  return withAttributes(element("div", `row ${style}`, cell), {
    role: "row",
    title: content.tooltip,
    "aria-selected": content.selected,
    "data-key": content.key,
    "data-intent": json(content.intent),
    "data-preview": json(content.preview),
  });
}

function logLine({ key, time, level, component, message, isContext, isAnchor }: LogEntry): HTMLElement {
  const classes = ["line", level.toLowerCase(), isContext && "context", isAnchor && "anchor"].filter(Boolean);
  const node = element("div", classes.join(" "), element("span", "time", visible(time)), " ");
  if (level !== "INFO") node.append(element("span", "level", level), " ");
  node.append(element("span", "component", `[${visible(component)}]`), ` ${visible(message)}`);
  return withAttributes(node, { "data-key": key });
}

// The page's policy forbids inline styles, so sizes and colours that come from data are drawn in SVG.
function chart(values: readonly number[]): SVGElement {
  const highest = Math.max(1, ...values);
  const bars = values.map((value, index) => {
    const height = Math.max(1, Math.round((CHART.height * value) / highest));
    return shape("rect", { x: String(index), y: String(CHART.height - height), width: "0.7", height: String(height) });
  });
  const viewBox = `0 0 ${CHART.bars} ${CHART.height}`;
  return shape("svg", { class: "chart", viewBox, preserveAspectRatio: "none", "aria-hidden": true }, ...bars);
}

function colourSwatch(colour: string): SVGElement {
  const fill = /^#[\da-f]{3,8}$/i.test(colour) ? colour : "none";
  const square = shape("rect", { x: "3.5", y: "6.5", width: "9", height: "9", fill });
  return shape("svg", { class: "mark swatch", viewBox: "0 0 16 22", "aria-hidden": true }, square);
}

function shape(tag: "svg" | "rect", attributes: Attributes, ...children: SVGElement[]): SVGElement {
  const node = withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  node.append(...children);
  return node;
}

function withAttributes<Node extends Element>(node: Node, attributes: Attributes): Node {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) node.setAttribute(name, String(value));
  return node;
}

function breakableAtDots(scope: string): (Node | string)[] {
  return scope.split(/(?=\.)/).flatMap((part) => [part, element("wbr", "")]);
}

function prose(text: string): string {
  return text.split("\n").map(visible).join("\n");
}

function json(intent: Intent | undefined): string | undefined {
  return intent && JSON.stringify(intent);
}
