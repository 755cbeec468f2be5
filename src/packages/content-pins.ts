import { createHash } from "node:crypto";

/** For each path within a release of the default packages, the `contentHash` of that file. */
export type ContentPins = Readonly<Partial<Record<string, string>>>;

/** The first 128 bits of a SHA-256. Line endings are left out of it, because Git may convert them on checkout. */
export function contentHash(bytes: Buffer): string {
  const normalized = bytes.toString("latin1").replaceAll("\r\n", "\n");
  return createHash("sha256").update(normalized, "latin1").digest("hex").slice(0, 32);
}
