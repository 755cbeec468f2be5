import { posix } from "node:path";
import { remember } from "../../core/cache";
import type { ResourcePath } from "../../core/reading";
import { findSyntax, type SyntaxSource } from "../../engine/link/reference";
import { isSyntaxFile } from "../../packages/file-kinds";

/** A YAML scalar that names a syntax file. The first alternative passes over a comment or a regex. */
const PATH =
  /^[ \t-]*(?:#|(?:match|escape|first_line_match):).*|(?<=(?:[:-][ \t]|[[,])[ \t]{0,9}["']?)([^\s"'#:,[\]][^\n"':,[\]]{0,255}?\.(?:sublime-syntax|tmLanguage))(?![\w.-])/gm;

/** As a `.sublime-syntax` and a `.tmLanguage` write it. */
const SCOPE = /(?:\bscope:|<key>include<\/key>\s*<string>)([\w.+-]+)/g;
const OWN_SCOPE = /(?:^scope:[ \t]+["']?|<key>scopeName<\/key>\s*<string>)([\w.+-]+)/m;

/** Which syntaxes name which. It searches their texts, because a file that is being edited often does not parse. */
export class SyntaxReferences {
  private readonly source: SyntaxSource;
  private readonly syntaxes: readonly ResourcePath[];
  private readonly paths = new Map<ResourcePath, ResourcePath[]>();

  /** @param texts In load order. */
  constructor(private readonly texts: ReadonlyMap<ResourcePath, string>) {
    const syntaxes = (this.syntaxes = [...texts.keys()].filter(isSyntaxFile));
    // A `.sublime-syntax` hides the `.tmLanguage` of the same name beside it.
    const isHidden = (each: string) =>
      /\.tmLanguage$/i.test(each) && texts.has(each.replace(/[^.]+$/, "sublime-syntax"));
    const loaded = syntaxes.filter((each) => !isHidden(each));
    const byScope = new Map(loaded.map((resource) => [OWN_SCOPE.exec(this.textOf(resource))?.[1], resource]));
    this.source = {
      read: (resource) => texts.get(resource),
      findByScope: (scope) => byScope.get(scope),
      findByFileName: (name) => syntaxes.findLast((resource) => posix.basename(resource) === name),
    };
  }

  /** The syntax, and then all that it reaches by naming their files. */
  reachedByPath(syntax: ResourcePath): ResourcePath[] {
    const reached = new Set([syntax]);
    for (const resource of reached) for (const named of this.pathsIn(resource)) reached.add(named);
    return [...reached];
  }

  /**
   * For each syntax that extends, includes or embeds one of these, however indirectly, that one.
   * @param isFollowed Whether the users of a user count too.
   */
  usersOf(
    used: Iterable<ResourcePath>,
    isFollowed: (user: ResourcePath) => boolean = () => true,
  ): Map<ResourcePath, ResourcePath> {
    const reached = new Map(Array.from(used, (resource) => [resource, resource]));
    const named = new Map(reached.size === 0 ? [] : this.syntaxes.map((each) => [each, this.namedIn(each)]));
    for (const [resource, origin] of reached) {
      if (resource !== origin && !isFollowed(resource)) continue;
      for (const [user, names] of named) if (names.has(resource) && !reached.has(user)) reached.set(user, origin);
    }
    return new Map([...reached].filter(([user, origin]) => user !== origin));
  }

  /** The syntax's text with every file named by its `Packages/` path, so that it means the same in any folder. */
  withFullPaths(syntax: ResourcePath): string {
    return this.textOf(syntax).replace(PATH, (whole, written: string | undefined) => {
      if (written === undefined) return whole;
      const isRelative = written.includes("/") && !written.startsWith("Packages/");
      return this.find(written, syntax) ?? (isRelative ? posix.join(posix.dirname(syntax), written) : whole);
    });
  }

  pathsIn(syntax: ResourcePath): readonly ResourcePath[] {
    return remember(this.paths, syntax, () =>
      [...this.textOf(syntax).matchAll(PATH)].flatMap(([, written]) => (written && this.find(written, syntax)) || []),
    );
  }

  private namedIn(syntax: ResourcePath): Set<ResourcePath> {
    const scopes = [...this.textOf(syntax).matchAll(SCOPE)].flatMap(
      ([, scope = ""]) => this.source.findByScope(scope) ?? [],
    );
    return new Set([...this.pathsIn(syntax), ...scopes]);
  }

  private find(written: string, from: ResourcePath): ResourcePath | undefined {
    return findSyntax(this.source, { kind: "path", syntax: written }, from);
  }

  private textOf(resource: ResourcePath): string {
    return this.texts.get(resource) ?? "";
  }
}
