import { parse } from "jsonc-parser";
import { parse as parsePath } from "node:path";
import type { Faults } from "./faults";
import { packagesFolder } from "./installation";
import { Resources } from "./resources";
import { Syntaxes } from "./syntaxes";
import { runSyntaxTest } from "./test-runner";

/** The functions of the `sublime` module. Every public method can be called by the plugin host. */
export class Application {
  readonly resources = new Resources();
  readonly syntaxes = new Syntaxes(this.resources, () => this.faults.showDialog());
  private readonly changedSettings = new Map<string, unknown>();
  private statusMessage = "";

  constructor(readonly faults: Faults) {}

  packagesPath = () => packagesFolder;
  status = () => this.statusMessage;
  showStatus = (message: string) => void (this.statusMessage = message);
  findResources = (pattern: string) => this.resources.findResources(pattern);
  loadResource = (resource: string) => this.resources.read(resource);
  syntaxForFile = (path: string, firstLine: string) => this.syntaxes.forFile(path, firstLine);
  runSyntaxTest = (resource: string) => runSyntaxTest(this, resource);
  setSetting = (file: string, key: string, value: unknown) => void this.changedSettings.set(`${file} ${key}`, value);

  setting(file: string, key: string): unknown {
    const values = this.findResources(file).map((resource) => parse(this.loadResource(resource) ?? "")?.[key]);
    return this.changedSettings.get(`${file} ${key}`) ?? values.findLast((value) => value !== undefined);
  }

  listSyntaxes() {
    return this.syntaxes.listed.map(({ path, name, hidden, scope }) => ({
      path,
      name: name ?? parsePath(path).name,
      hidden,
      scope,
    }));
  }
}
