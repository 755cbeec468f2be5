// Shared code words the next step for a command line. The editor keeps the cause, and words the step by the error's code.
import { packageToOffer } from "../../packages/known-packages";

/** A step that one command takes, for a button. */
export interface Remedy {
  readonly title: string;
  readonly command: string;
  readonly args?: readonly unknown[];
}

interface NextStep {
  /** Stands in for the advice that was meant for a command line. */
  readonly advice?: string;
  readonly remedies?: readonly Remedy[];
}

export const USE_EMBEDDED: Remedy = {
  title: "Use the Embedded Engine",
  command: "scopediff.switchReference",
  args: ["embedded"],
};

const DOWNLOAD_DEFAULTS: Remedy = {
  title: "Download Sublime's Default Packages",
  command: "scopediff.installPackages",
};
const BUILD_IMAGE: Remedy = { title: "Build Image…", command: "scopediff.buildImage" };
const INSTALL_PLUGIN: Remedy = { title: "Install Plugin", command: "scopediff.installPlugin" };

/** Failures of a real Sublime Text that no command fixes. The embedded engine can still answer. */
const BRIDGE_FAILURES = [
  "bad-mount",
  "build-failed",
  "container-start-failed",
  "container-unreachable",
  "desktop-blocked",
  "desktop-not-running",
  "hangs-sublime",
  "no-container-engine",
  "no-desktop-sublime",
  "not-in-desktop-sublime",
  "untrusted-workspace",
];

const NEXT_STEPS = new Map<string, NextStep>([
  ...BRIDGE_FAILURES.map((code): [string, NextStep] => [code, { remedies: [USE_EMBEDDED] }]),
  [
    "no-packages",
    {
      advice: "Download them, or name a folder of packages in the setting scopediff.packages.",
      remedies: [DOWNLOAD_DEFAULTS],
    },
  ],
  [
    "pin-not-installed",
    {
      advice: "Download it from Scopediff's menu in the status bar.",
      remedies: [{ title: "Download the Pinned Packages", command: "scopediff.installPinnedPackages" }],
    },
  ],
  ["no-corpus", { advice: "The download of the default packages has their tests.", remedies: [DOWNLOAD_DEFAULTS] }],
  ["no-syntax", { advice: "Scopediff's menu in the status bar can add a package or choose a syntax." }],
  ["no-grammar", { advice: "Change the language mode, or install an extension for this language." }],
  ["no-language", { advice: "Open a grammar's or a syntax's repository." }],
  ["no-repository", { advice: "Give the full path of a folder that holds the earlier version." }],
  ["no-git", { advice: "Install it, or give the full path of a folder that holds the earlier version." }],
  ["no-snapshot", { advice: "The command Update Snapshots takes one." }],
  ["bad-syntax", { advice: "Open the syntax to see all its problems." }],
  ["time-limit", { advice: "If the file is only large, raise the setting scopediff.timeout." }],
  ["download-failed", { advice: "Check the setting http.proxy, or name a folder of packages in scopediff.packages." }],
  ["no-image", { advice: "Build the image first.", remedies: [BUILD_IMAGE, USE_EMBEDDED] }],
  ["plugin-not-installed", { advice: "Install the plugin first.", remedies: [INSTALL_PLUGIN, USE_EMBEDDED] }],
  [
    "bridge-mismatch",
    {
      advice: "Build the image again, or install the plugin again and restart Sublime Text.",
      remedies: [BUILD_IMAGE, INSTALL_PLUGIN, USE_EMBEDDED],
    },
  ],
]);

/** A flag as a word of its own, or a flag or a command in backticks. */
const COMMAND_LINE = /(?<![^\s(])--[a-z]{2,}[a-z-]*(?![^\s).,;])|`(?:--[a-z]{2,}[a-z-]*`|scopediff [a-z])/;

/** Users' text, such as a regex or a CSS property, is quoted, and may look like a flag. */
const QUOTED = /"[^"]*"/g;

/** After a sentence or a semicolon. */
const CLAUSE_END = /(?<=[.;?!]) +/;

/** A message of the shared code without its advice for a command line, and with the editor's own for that code. */
export function inEditorWords(message: string, code = ""): string {
  const lines = message.split("\n").map((line) => {
    const clauses = line.split(CLAUSE_END);
    const kept = clauses.filter((clause) => !COMMAND_LINE.test(clause.replace(QUOTED, '""')));
    return kept.length === clauses.length ? line : kept.join(" ").replace(/;$/, ".");
  });
  if (lines.join("\n") === message) return message;
  const cause = lines.filter((line) => line !== "");
  const worded = [cause.join("\n"), NEXT_STEPS.get(code)?.advice].filter(Boolean).join(cause.length > 1 ? "\n" : " ");
  return worded || message;
}

/** The first line of `inEditorWords`, for where a list of searched folders would push the remedy out of sight. */
export function briefly(message: string, code?: string): string {
  return inEditorWords(message, code).replace(/( Searched:)?\n.*/s, "");
}

/** The document that an error is about. */
export interface FailedDocument {
  readonly languageId: string;
  readonly fileName: string;
}

export function remediesFor(code: string | undefined, document?: FailedDocument): readonly Remedy[] {
  const offered = code === "no-syntax" && document && packageToOffer(document.languageId, document.fileName);
  if (offered) {
    const { repository, languages } = offered;
    return [{ title: `Download ${repository}`, command: "scopediff.installCommunityPackage", args: [languages[0]] }];
  }
  return NEXT_STEPS.get(code ?? "")?.remedies ?? [];
}
