import { closeSync, openSync, readSync, statSync } from "node:fs";
import { crc32, inflateRawSync } from "node:zlib";
import { InputError } from "../core/errors";
import { MAX_ARCHIVE_BYTES } from "../core/limits";
import { fileError, formatSize } from "../files/file-error";
import { checkSize } from "../files/text";

// Zip libraries either are asynchronous, or need the whole archive in memory and skip its checksums. The engine needs
// one entry at a time, synchronously, out of some eighty archives. The offsets below are those of PKWARE's APPNOTE.
const END_RECORD = { signature: Buffer.from("PK\x05\x06", "latin1"), bytes: 22, longestComment: 0xffff };
const DIRECTORY_RECORD = { signature: 0x02014b50, bytes: 46 };
const LOCAL_RECORD_BYTES = 30;
const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED_FLAG = 1;
const IN_ZIP64_RECORD = 0xffffffff;

export interface ArchiveEntry {
  /** Relative, with forward slashes. */
  readonly name: string;
  readonly size: number;
  readonly checksum: number;
  readonly packedSize: number;
  readonly method: number;
  readonly encrypted: boolean;
  readonly offset: number;
}

/** Gives fewer bytes at the end of the archive. */
type ReadAt = (offset: number, length: number) => Buffer;

/** A zip archive. Opening it reads only its directory. Every failure is an `InputError`. */
export class Archive {
  readonly entries: ArchiveEntry[] = [];
  /** Entries that were left out, because their paths lead out of the archive. */
  readonly climbingNames: string[] = [];
  /** `git archive` puts the commit here. */
  comment = "";

  static fromFile(path: string): Archive {
    try {
      return new Archive(path, statSync(path).size, (offset, length) => readPart(path, offset, length));
    } catch (error) {
      throw fileError(error, "read", path);
    }
  }

  static fromBytes(bytes: Buffer, name: string): Archive {
    return new Archive(name, bytes.length, (offset, length) => bytes.subarray(offset, offset + length));
  }

  private constructor(
    private readonly name: string,
    private readonly size: number,
    private readonly readAt: ReadAt,
  ) {
    this.checkLimit(size);
    const directory = this.readDirectory();
    for (let at = 0; at < directory.length;) at += this.addEntry(directory.subarray(at));
    this.checkLimit(this.entries.reduce((total, entry) => total + entry.size, 0));
  }

  read(entry: ArchiveEntry): Buffer {
    const { name, size, method, offset } = entry;
    checkSize(size, `${name} in ${this.name}`);
    if (entry.encrypted || (method !== STORED && method !== DEFLATED)) {
      throw this.unsupported(`${name} is encrypted or is not compressed with Deflate`);
    }
    const local = this.readExactly(offset, LOCAL_RECORD_BYTES);
    const start = offset + LOCAL_RECORD_BYTES + local.readUInt16LE(26) + local.readUInt16LE(28);
    const packed = this.readExactly(start, entry.packedSize);
    const bytes = method === STORED ? packed : inflate(packed, size);
    if (bytes?.length !== size || crc32(bytes) !== entry.checksum) throw this.damaged(`${name} fails its checksum`);
    return bytes;
  }

  private readDirectory(): Buffer {
    // Few archives end in a comment, so the short read is nearly always enough.
    for (const reach of [END_RECORD.bytes, END_RECORD.bytes + END_RECORD.longestComment]) {
      const tail = this.readAt(Math.max(0, this.size - reach), reach);
      const at = tail.lastIndexOf(END_RECORD.signature, -END_RECORD.bytes);
      if (at < 0) continue;
      const [length, offset] = [tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
      if (offset === IN_ZIP64_RECORD) throw this.unsupported("it is in the ZIP64 format");
      this.comment = tail.toString("latin1", at + END_RECORD.bytes);
      return this.readExactly(offset, length);
    }
    throw this.damaged("it is not a zip archive, or is cut short");
  }

  /** Returns the length of the record. */
  private addEntry(record: Buffer): number {
    if (record.length < DIRECTORY_RECORD.bytes || record.readUInt32LE(0) !== DIRECTORY_RECORD.signature) {
      throw this.damaged("its directory is unreadable");
    }
    const nameEnd = DIRECTORY_RECORD.bytes + record.readUInt16LE(28);
    const written = record.toString("utf8", DIRECTORY_RECORD.bytes, nameEnd);
    const entry = {
      name: written.replaceAll("\\", "/").replace(/^\.\//, ""),
      encrypted: (record.readUInt16LE(8) & ENCRYPTED_FLAG) !== 0,
      method: record.readUInt16LE(10),
      checksum: record.readUInt32LE(16),
      packedSize: record.readUInt32LE(20),
      size: record.readUInt32LE(24),
      offset: record.readUInt32LE(42),
    };
    if (entry.size === IN_ZIP64_RECORD) throw this.unsupported("it is in the ZIP64 format");
    if (/^\/|^[a-z]:|(^|\/)\.\.(\/|$)/i.test(entry.name)) this.climbingNames.push(written);
    else if (entry.name !== "" && !entry.name.endsWith("/")) this.entries.push(entry);
    return nameEnd + record.readUInt16LE(30) + record.readUInt16LE(32);
  }

  private readExactly(offset: number, length: number): Buffer {
    const bytes = offset + length <= this.size ? this.readAt(offset, length) : undefined;
    if (bytes?.length !== length) throw this.damaged("it is cut short");
    return bytes;
  }

  private checkLimit(bytes: number): void {
    if (bytes <= MAX_ARCHIVE_BYTES) return;
    const message = `${this.name} holds more than ${formatSize(MAX_ARCHIVE_BYTES)}. Unpack the syntaxes that you need from it.`;
    throw new InputError("archive-too-large", message);
  }

  private damaged(cause: string): InputError {
    return new InputError("bad-archive", `${this.name} is damaged: ${cause}. Install it again.`);
  }

  private unsupported(cause: string): InputError {
    return new InputError("bad-archive", `Cannot read ${this.name}: ${cause}. Unpack it into a folder.`);
  }
}

/** Stops at the size that the directory declares, so an entry that lies about it cannot fill the memory. */
function inflate(packed: Buffer, size: number): Buffer | undefined {
  try {
    return inflateRawSync(packed, { maxOutputLength: Math.max(size, 1) });
  } catch {
    return undefined;
  }
}

/** Keeps no file open: on Windows that would stop Sublime from upgrading the package. */
function readPart(path: string, offset: number, length: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, offset));
  } catch (error) {
    throw fileError(error, "read", path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
