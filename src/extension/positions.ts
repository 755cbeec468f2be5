import * as vscode from "vscode";
import type { Position, Range } from "../core/position";

export function toEditorPosition({ line, column }: Position): vscode.Position {
  return new vscode.Position(line, column);
}

export function toEditorRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.column, end.line, end.column);
}

export function fromEditorPosition({ line, character }: vscode.Position): Position {
  return { line, column: character };
}
