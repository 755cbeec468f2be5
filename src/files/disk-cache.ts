import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import type { ContentCache } from "../core/cache";
import { writeFileAtomically } from "./atomic-write";
import { ifReadable, isFileFailure } from "./file-error";
import { cacheDirectory } from "./machine";

/** A hash of Scopediff's sources and dependencies, which scripts/build.mjs puts into every bundle. */
declare const SCOPEDIFF_BUILD_ID: string | undefined;

// Code that was not built has no identity, so it trusts only what it wrote itself.
const BUILD_ID = typeof SCOPEDIFF_BUILD_ID === "string" ? SCOPEDIFF_BUILD_ID : String(Math.random());

/** Room for all the default syntaxes several times over. */
const MAX_CACHE_BYTES = 128 * 1024 * 1024;

/** What even the smallest file takes on disk. Counting it also bounds the number of entries. */
const BLOCK_BYTES = 4096;

const CHECKSUM_BYTES = 4;

/** Also matches what an interrupted write leaves behind. Nothing else in the folder is ever removed. */
const ENTRY_NAME = /^\.?[0-9a-f]{40}\.entry/;

export interface DiskCacheOptions {
  readonly directory?: string;
  readonly maxBytes?: number;
  readonly buildId?: string;
}

/**
 * One file for each entry: a checksum, then the value. Its name is a hash of the build, the kind and the content, so
 * entries never go stale, and threads and processes share them without locks. A failing disk is only a miss.
 */
export class DiskCache implements ContentCache {
  private readonly directory: string;
  private readonly maxBytes: number;
  private readonly buildId: string;
  private bytesUntilPruning = 0;

  constructor(options: DiskCacheOptions = {}) {
    this.directory = options.directory ?? join(cacheDirectory(), "entries-v1");
    this.maxBytes = options.maxBytes ?? MAX_CACHE_BYTES;
    this.buildId = options.buildId ?? BUILD_ID;
  }

  get(kind: string, content: string): string | undefined {
    return this.getBytes(kind, content)?.toString();
  }

  set(kind: string, content: string, value: string): void {
    this.setBytes(kind, content, Buffer.from(value));
  }

  getBytes(kind: string, content: string): Buffer | undefined {
    const entry = ifReadable(() => readFileSync(this.pathOf(kind, content)));
    if (!entry || entry.length < CHECKSUM_BYTES) return undefined;
    const value = entry.subarray(CHECKSUM_BYTES);
    return entry.readUInt32BE() === checksum(value) ? value : undefined;
  }

  setBytes(kind: string, content: string, value: Uint8Array): void {
    const entry = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), value]);
    entry.writeUInt32BE(checksum(value));
    try {
      writeFileAtomically(this.pathOf(kind, content), entry, { flush: false });
      this.bytesUntilPruning -= Math.max(entry.length, BLOCK_BYTES);
      if (this.bytesUntilPruning < 0) this.prune();
    } catch (error) {
      // The value will be worked out again next time.
      if (!isFileFailure(error)) throw error;
    }
  }

  private pathOf(kind: string, content: string): string {
    const hash = createHash("sha256").update(`${this.buildId}\0${kind}\0`).update(content).digest("hex");
    return join(this.directory, `${hash.slice(0, 40)}.entry`);
  }

  /** Drops the entries that were used longest ago, until there is room for what may be written before the next look. */
  private prune(): void {
    this.bytesUntilPruning = this.maxBytes / 4;
    const entries = readdirSync(this.directory).flatMap((name) => {
      const path = join(this.directory, name);
      const stats = ENTRY_NAME.test(name) && statSync(path, { throwIfNoEntry: false });
      return stats ? { path, size: stats.size, used: Math.max(stats.atimeMs, stats.mtimeMs) } : [];
    });
    let room = this.maxBytes - this.bytesUntilPruning;
    for (const { path, size } of entries.sort((a, b) => b.used - a.used)) {
      room -= Math.max(size, BLOCK_BYTES);
      if (room < 0) rmSync(path, { force: true });
    }
  }
}

/** Starts from 1, so that a file of zeros, which a power cut can leave, is not a valid entry. */
function checksum(bytes: Uint8Array): number {
  return crc32(bytes, 1);
}
