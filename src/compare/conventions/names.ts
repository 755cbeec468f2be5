import type { Convention } from "./convention";

/** Why the editors use other names for the same reading. These only give the hover its reason. */
export const NAMING_CONVENTIONS: readonly Convention[] = [
  {
    vscode: "entity.name.function, entity.name.command, meta.function-call.generic",
    sublime: "variable.function, support.function, support.macro",
    reason: "Sublime keeps entity.name for definitions; VS Code uses it for calls too.",
  },
  {
    vscode: "entity.name.type, storage.type",
    sublime: "support.class, support.type, variable.type, variable.parameter.generic",
    reason: "Sublime keeps entity.name for definitions, and has other names for a type where it is used.",
  },
  {
    vscode: "entity.name.type",
    sublime: "entity.name.class, entity.name.interface, entity.name.enum, entity.name.struct, entity.name.namespace",
    reason: "VS Code files every kind of type under entity.name.type.",
  },
  {
    vscode: "storage.type, storage.modifier, keyword - keyword.declaration",
    sublime: "keyword.declaration",
    reason: "Sublime calls a word that introduces a definition keyword.declaration; TextMate has no such name.",
  },
  {
    vscode: "entity.name.function.decorator, storage.type.annotation, meta.decorator",
    sublime: "variable.annotation, punctuation.definition.annotation",
    reason: "Sublime has one name for decorators and annotations in all languages.",
  },
  {
    vscode: "punctuation.separator, punctuation.other, keyword.operator",
    sublime: "punctuation.accessor",
    reason: "Sublime has one name for member access in all languages.",
  },
  {
    vscode: "keyword.operator",
    sublime: "punctuation.separator",
    reason: "Sublime keeps keyword.operator for what computes a value.",
  },
  {
    vscode: "punctuation.definition, punctuation.brackets, meta.brace",
    sublime: "punctuation.section",
    reason: "Sublime calls brackets that enclose code punctuation.section.",
  },
  {
    vscode: "constant.numeric, keyword.other.unit, storage.type.number",
    sublime: "meta.number",
    reason: "Sublime splits a number into base, value and suffix, and puts its kind in meta.number.",
  },
  {
    vscode: "variable.other.constant, variable.other.enummember",
    sublime: "variable.other.readwrite",
    reason: "VS Code guesses from a declaration or from capitals that a name is constant.",
  },
  {
    vscode: "support.type.property-name, meta.object-literal.key",
    sublime: "meta.mapping.key",
    reason: "Sublime marks keys with meta.mapping.key, and leaves their own scope as it is.",
  },
  {
    vscode: "constant.character.format.placeholder",
    sublime: "constant.other.placeholder",
    reason: "These are the two editors' names for a format placeholder.",
  },
  {
    vscode: "variable.other",
    sublime: "- variable - entity - support - constant - keyword - storage - punctuation - string - comment",
    reason: "Sublime leaves an ordinary identifier without a scope of its own.",
  },
];
