import { parse } from "jsonc-parser";
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Application } from "./application";
import { LAG_MS, openedPath } from "./installation";
import { listFiles } from "./resources";
import { type Arguments, View } from "./view";

const [SOURCE_INDEX, SOURCE_OPEN_FILES] = [1, 2];

/** The one window. Every public method can be called by the plugin host. */
export class Window {
  private tabs: View[] = [];
  private active: View | undefined;
  private readonly panels = new Map<string, View>();
  private shownPanel: string | null = null;
  private open = false;

  constructor(private readonly application: Application) {
    // Plugins load before there is a window.
    setTimeout(() => (this.open = openedPath !== undefined), 5 * LAG_MS);
  }

  view = (id: number) => [...this.tabs, ...this.panels.values()].find((view) => view.id === id);
  isOpen = () => this.open;
  viewIds = () => this.tabs.map(({ id }) => id);
  activeViewId = () => this.active?.id;
  focus = (id: number) => void (this.active = this.view(id) ?? this.active);
  newFile = () => this.addTab(new View(this.application));
  findPanel = (name: string) => this.panels.get(name)?.id;
  panelNames = () => [...this.panels.keys()];
  destroyPanel = (name: string) => void this.panels.delete(name);
  activePanel = () => this.shownPanel;
  projectFile = () => (openedPath?.endsWith(".sublime-project") ? openedPath : null);

  projectData(): { folders: { path: string }[] } {
    const file = this.projectFile();
    return file ? parse(readFileSync(file, "utf8")) : { folders: openedPath ? [{ path: openedPath }] : [] };
  }

  folders(): string[] {
    return this.projectData().folders.map(({ path }) => resolve(dirname(this.projectFile() ?? "."), path));
  }

  openFile(path: string): number {
    const known = this.tabs.find((view) => view.fileName() === path);
    if (known) return (this.active = known).id;
    const view = new View(this.application, path);
    view.loadInBackground();
    return this.addTab(view);
  }

  close(id: number): boolean {
    if (this.view(id)?.isDirty()) this.application.faults.showDialog();
    this.tabs = this.tabs.filter((view) => view.id !== id);
    if (this.active?.id === id) this.active = this.tabs.at(-1);
    return true;
  }

  createPanel(name: string): number {
    const view = new View(this.application);
    this.panels.set(name, view);
    return view.id;
  }

  /** Whether it was a command of the window's. */
  runCommand(name: string, args: Arguments): boolean {
    if (name === "show_panel") this.shownPanel = String(args.panel);
    else if (name === "close_window") this.open = false;
    else return false;
    return true;
  }

  symbolLocations(name: string, source: number, type: number) {
    const open = source === SOURCE_INDEX ? [] : this.tabs;
    const indexed = (source === SOURCE_OPEN_FILES ? [] : this.folders())
      .flatMap((folder) => listFiles(folder).map((path) => join(folder, path)))
      .filter((path) => !open.some((view) => view.fileName() === path))
      .map((path) => new View(this.application, path));
    for (const view of indexed) view.load();
    return [...open, ...indexed].flatMap((view) =>
      view
        .symbols(true)
        .filter((symbol) => symbol.name === name && (type === 0 || symbol.type === type))
        .map(({ start, kind }) => {
          const path = view.fileName() ?? "";
          return [path, relative(this.folders()[0] ?? "", path), ...view.rowCol(start).map((n) => n + 1), kind];
        }),
    );
  }

  private addTab(view: View): number {
    this.tabs.push((this.active = view));
    return view.id;
  }
}
