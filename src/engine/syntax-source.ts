import type { ResourcePath } from "../core/reading";

/** Where the engine gets syntax files. Synchronous, because a syntax is loaded when a document first enters it. */
export interface SyntaxSource {
  /** The decoded text, or undefined if there is no such resource. */
  read(resource: ResourcePath): string | undefined;
  /** The syntax that `scope:` references mean. */
  findByScope(scope: string): ResourcePath | undefined;
  /** A syntax with this base name, in any package. */
  findByFileName(fileName: string): ResourcePath | undefined;
}
