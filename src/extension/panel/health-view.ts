import { chosenImage } from "../../bridge/container/image-settings";
import { messageOf, unavailable } from "../../core/errors";
import type { ReferenceId } from "../../core/results";
import type { Service } from "../../service/service";
import { LatestRun } from "../common/latest-run";
import type { Block } from "./content";
import { healthBlocks } from "./health";
import type { Inventory } from "./inventory";
import type { ViewSource } from "./presenter";

/** Well inside a request's time limit, so that a blocked main thread shows before recovery starts. */
export const PROBE_INTERVAL_MS = 3_000;

/** Each keystroke in a syntax is a change, and what was found seldom differs for it. */
const INVENTORY_DELAY_MS = 1_000;

/** Gathers what `healthBlocks` shows. Looking never starts a container, nor keeps an idle one alive. */
export class HealthView implements ViewSource {
  private reference: ReferenceId | undefined;
  private hasImage = false;
  private inventory: Inventory | undefined;

  private sourcesChangedAt: number | undefined;

  constructor(private readonly service: Service) {
    // Also while the view is hidden. The view lasts as long as the service does.
    service.sources.onDidChange(() => (this.sourcesChangedAt = Date.now()));
  }

  blocks(): Block[] {
    const { sources, bridge, log } = this.service;
    const { options } = sources;
    const { reference: choice = "auto", trusted = true } = options;
    return healthBlocks({
      reference: choice === "auto" ? this.reference : choice,
      isAuto: choice === "auto",
      isTrusted: trusted,
      hasImage: this.hasImage,
      bridges: { container: bridge.container.status, desktop: bridge.desktop.status },
      inventory: this.inventory,
      requests: log.requests,
      sourcesChangedAt: this.sourcesChangedAt,
      now: Date.now(),
    });
  }

  watch(changed: () => void): () => void {
    const { service } = this;
    const fail = (error: unknown) => service.log.write("WARNING", "panel", messageOf(error));
    const inventories = new LatestRun<Inventory>({
      run: async () => ({
        packages: await service.workers.run("describePackages", undefined).catch(unavailable),
        grammars: await service.workers.run("describeGrammars", undefined).catch(unavailable),
      }),
      publish: (inventory) => {
        this.inventory = inventory;
        changed();
      },
      fail,
    });
    const probes: LatestRun<void> = new LatestRun({
      run: () => this.probe(changed).catch(fail),
      publish: () => probes.request(PROBE_INTERVAL_MS),
      fail,
    });
    inventories.request(0);
    probes.request(0);
    const subscriptions = [
      service.log.onDidChange(({ kind }) => kind === "request" && changed()),
      service.bridge.container.onDidChange(changed),
      service.bridge.desktop.onDidChange(changed),
      service.sources.onDidChange(() => {
        inventories.request(INVENTORY_DELAY_MS);
        void this.findReference(changed).catch(fail);
      }),
    ];
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      inventories.cancel();
      probes.cancel();
    };
  }

  private async probe(changed: () => void): Promise<void> {
    await this.findReference(changed);
    const { container, desktop } = this.service.bridge;
    const ready = [container, desktop].filter(({ status }) => status.state === "ready");
    await Promise.all(ready.map((bridge) => bridge.checkHealth()));
  }

  private async findReference(changed: () => void): Promise<void> {
    this.hasImage = chosenImage() !== undefined;
    this.reference = await this.service.reference();
    changed();
  }
}
