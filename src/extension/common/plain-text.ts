// Text for the editor's own controls: escaped, since each gives a meaning to some characters, and shortened to fit.
import { posix, win32 } from "node:path";

export function markdownText(text: string): string {
  // Dots and hyphens start lists only at the start of a line; after "www" a dot starts a link.
  const special = /[!-+/:-@[-`{-~]|^-|(?<=^\d+|www)\./gi;
  return text.replace(/\s+/g, " ").trim().replace(special, "\\$&");
}

/** A command's arguments, for its URI. The editor decodes them twice, so a percent sign is written as an escape of JSON. */
export function commandQuery(args: readonly unknown[]): string {
  return JSON.stringify(args).replaceAll("%", "\\u0025");
}

/** A Markdown link that runs a command. The Markdown must be trusted with that command. */
export function commandLink(markdown: string, command: string, args: readonly unknown[] = [], title = ""): string {
  const query = encodeURIComponent(commandQuery(args)).replaceAll("(", "%28").replaceAll(")", "%29");
  const target = args.length === 0 ? `command:${command}` : `command:${command}?${query}`;
  return `[${markdown}](${target} "${markdownText(title)}")`;
}

/** In a notification, `[label](command:…)` is a link, and there is no escape. */
export function notificationText(text: string): string {
  return text.replaceAll("](", "]\u200B(");
}

/** In the status bar and in quick picks, `$(name)` is an icon. */
export function labelText(text: string): string {
  return text.replace(/\$\((?=[\w~-]+\))/g, "\\$&");
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** `Bash`, for `Packages/ShellScript/Bash.sublime-syntax`. */
export function syntaxName(resource: string): string {
  return posix.parse(resource).name;
}

/** By Windows' rules, which take both kinds of slash. */
export function baseName(path: string): string {
  return win32.basename(path);
}
