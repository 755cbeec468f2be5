import { expect, onTestFinished, test, vi } from "vitest";
import { HealthView, PROBE_INTERVAL_MS } from "../../../src/extension/panel/health-view";
import { Service } from "../../../src/service/service";

test("looking probes only a running Sublime, lists the packages once, and ends with the watching", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const service = new Service({ reference: "container" });
  const { container } = service.bridge;
  // Logged as a worker's requests are, since the view must not take its own requests for a reason to ask again.
  const run = vi
    .spyOn(service.workers, "run")
    .mockImplementation((operation) =>
      service.log.track({ reference: "embedded", operation }, () => Promise.reject(new Error("No workers here."))),
    );
  const checkHealth = vi.spyOn(container, "checkHealth");
  const stop = new HealthView(service).watch(() => {});

  await vi.advanceTimersByTimeAsync(2.5 * PROBE_INTERVAL_MS);
  expect(checkHealth).not.toHaveBeenCalled();
  expect(container.status.state).toBe("stopped");

  vi.spyOn(container, "status", "get").mockReturnValue({ ...container.status, state: "ready" });
  await vi.advanceTimersByTimeAsync(2 * PROBE_INTERVAL_MS);
  expect(checkHealth).toHaveBeenCalledTimes(2);
  expect(run.mock.calls.map(([operation]) => operation)).toEqual(["describePackages", "describeGrammars"]);

  stop();
  service.sources.filesChanged();
  expect(vi.getTimerCount()).toBe(0);
});
