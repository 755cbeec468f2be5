import { execFileSync } from "node:child_process";
import { installedPath } from "../src/files/installation";

/** The folder of a data set that the tests use too, fetched if need be. */
export function testData(name: string): string {
  const script = installedPath("scripts", "test-data.mjs");
  return execFileSync(process.execPath, [script, name], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}
