import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { commandsOnPath, flatpakFolders, folderFromEnv, thisMachine, type Machine } from "../files/machine";
import { listFiles } from "./folder";

/** What is known of Sublime Text on a machine. Either folder can exist without the other. */
export interface SublimeInstall {
  /** The folder of the archives that ship with the program. */
  readonly shipped: string | undefined;
  /** The user's data directory, which holds `Packages` and `Installed Packages`. */
  readonly data: string | undefined;
  /** Where the shipped archives were looked for. */
  readonly searched: readonly string[];
}

/** One way in which Sublime Text is installed. */
interface Layout {
  /** The folder that holds `Packages`. */
  readonly program: string;
  /** Newest first: Sublime Text 4 keeps using the data directory of 3 when it has none of its own. */
  readonly data: readonly string[];
  /** Whether `Packages` lies at an unknown depth below `program`. */
  readonly nested?: boolean;
}

const MARKER = "Default.sublime-package";

export function findSublimeInstall(machine = thisMachine()): SublimeInstall {
  const usual = usualLayouts(machine);
  const onPath = programsOnPath(machine).map((program) => ({ program, data: usual[0]?.data ?? [] }));
  const layouts: Layout[] = [...usual, ...onPath];
  const searched = [...new Set(layouts.map(({ program, nested }) => (nested ? program : join(program, "Packages"))))];
  for (const layout of layouts) {
    const shipped = shippedFolder(layout);
    // A portable install keeps its data beside the program.
    if (shipped) return { shipped, data: [join(dirname(shipped), "Data"), ...layout.data].find(existsSync), searched };
  }
  return { shipped: undefined, data: usual.flatMap(({ data }) => data).find(existsSync), searched };
}

function shippedFolder({ program, nested }: Layout): string | undefined {
  const marker = nested ? listFiles(program).find((file) => file.endsWith(`/${MARKER}`)) : join("Packages", MARKER);
  return marker !== undefined && existsSync(join(program, marker)) ? dirname(join(program, marker)) : undefined;
}

function usualLayouts(machine: Machine): Layout[] {
  if (machine.platform === "win32") return windowsLayouts(machine);
  return machine.platform === "darwin" ? macLayouts(machine) : linuxLayouts(machine);
}

const FOLDER_NAMES = ["Sublime Text", "Sublime Text 3"];

function windowsLayouts(machine: Machine): Layout[] {
  const { root = "/" } = machine;
  const roaming = folderFromEnv(machine, "APPDATA") ?? join(machine.home, "AppData", "Roaming");
  const data = FOLDER_NAMES.map((name) => join(roaming, name));
  const programFiles = [
    folderFromEnv(machine, "ProgramFiles") ?? join(root, "Program Files"),
    folderFromEnv(machine, "ProgramFiles(x86)") ?? join(root, "Program Files (x86)"),
  ];
  const programs = FOLDER_NAMES.flatMap((name) => programFiles.map((folder) => join(folder, name)));
  const scoop = join(machine.home, "scoop", "apps", "sublime-text", "current");
  return [...programs, scoop].map((program) => ({ program, data }));
}

function macLayouts({ home, root = "/" }: Machine): Layout[] {
  const data = FOLDER_NAMES.map((name) => join(home, "Library", "Application Support", name));
  return [root, home].map((base) => ({
    program: join(base, "Applications", "Sublime Text.app", "Contents", "MacOS"),
    data,
  }));
}

function linuxLayouts(machine: Machine): Layout[] {
  const { root = "/" } = machine;
  const dataIn = (config: string) => [join(config, "sublime-text"), join(config, "sublime-text-3")];
  const data = dataIn(folderFromEnv(machine, "XDG_CONFIG_HOME") ?? join(machine.home, ".config"));
  const programs = ["opt/sublime_text", "opt/sublime_text_3", "snap/sublime-text/current/opt/sublime_text"];
  const flatpaks = ["com.sublimehq.SublimeText", "com.sublimetext.three"].flatMap((id) =>
    flatpakFolders(machine, id).map((program) => ({
      program,
      data: dataIn(join(machine.home, ".var", "app", id, "config")),
      nested: true,
    })),
  );
  return [...programs.map((program) => ({ program: join(root, program), data })), ...flatpaks];
}

/** Finds a tarball or a portable copy, wherever it was unpacked. */
function programsOnPath(machine: Machine): string[] {
  const { platform } = machine;
  return commandsOnPath(machine, platform === "win32" ? ["subl.exe"] : ["subl", "sublime_text"])
    .map(dirname)
    .map((folder) => (platform === "darwin" ? folder.replace(/SharedSupport\/bin$/, "MacOS") : folder));
}
