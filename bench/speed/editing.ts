import { OpenDocument } from "../../src/service/open-document";
import { Service } from "../../src/service/service";
import { median, millisecondsUntil, retainedBytes, round, spread, type Row, type Section } from "./measure";
import { linesOf, type Material, type Sample } from "./samples";
import { workerMemory } from "./worker-memory";

const KEYSTROKES = 51;

const megabytes = (bytes: number) => round(bytes / 2 ** 20);

async function withService<T>({ packages, grammars }: Material, use: (service: Service) => Promise<T>): Promise<T> {
  const service = new Service({ packageFolders: [packages], grammarFolders: [grammars], reference: "embedded" });
  try {
    return await use(service);
  } finally {
    await service.dispose();
  }
}

function open(service: Service, sample: Sample, lineCount: number): OpenDocument {
  const { language, extension } = sample;
  return new OpenDocument(service, {
    text: linesOf(sample, lineCount).join("\n"),
    language,
    path: `document${extension}`,
  });
}

async function compare(document: OpenDocument): Promise<void> {
  const result = await document.compare();
  if (result.status !== "compared") throw new Error(result.reason);
}

/** Types a letter after the first word of a line, and takes it back with the next call. Calls stride over the document. */
function typist(document: OpenDocument): () => Promise<void> {
  const original = [...document.lines];
  let count = 0;
  return () => {
    const start = ((count >> 1) * 7919) % original.length;
    const line = original[start] ?? "";
    document.edit({ start, removed: 1, lines: [count++ % 2 === 0 ? line.replace(/(?<=\w)\b|$/, "x") : line] });
    return compare(document);
  };
}

/** Both times are those that the extension sees: the request to the worker and its answer included. */
export function keystroke(material: Material): Promise<Section> {
  return withService(material, async (service) => {
    const rows: Row[] = [];
    for (const sample of material.samples) {
      const warmUp = open(service, sample, 10_000);
      await compare(warmUp);
      warmUp.close();
      const document = open(service, sample, 10_000);
      const afresh = await millisecondsUntil(() => compare(document));
      const type = typist(document);
      const times: number[] = [];
      while (times.length < KEYSTROKES) times.push(await millisecondsUntil(type));
      document.close();
      rows.push({
        language: sample.language,
        "afresh ms": round(afresh),
        "median keystroke ms": round(median(times)),
        "slowest ms": round(Math.max(...times)),
        percent: round((100 * median(times)) / afresh),
      });
    }
    return { rows, summary: [spread(rows, "percent")] };
  });
}

/** What is still held after each round of the same work, once both threads have collected their garbage. */
export function levelling(material: Material): Promise<Section> {
  return withService(material, async (service) => {
    const { samples } = material;
    const typists = samples.map((sample) => typist(open(service, sample, 1_000)));
    const rows: Row[] = [];
    for (let turn = 1; turn <= 5; turn++) {
      for (let edit = 0; edit < 1_000; edit++) await typists[edit % typists.length]?.();
      for (const sample of Array.from({ length: 200 }, (_, index) => samples[index % samples.length] ?? []).flat()) {
        const document = open(service, sample, 300);
        await compare(document);
        document.close();
      }
      const { heapUsed, external, rss } = await workerMemory();
      rows.push({
        edits: 1_000 * turn,
        documents: 200 * turn,
        "host heap MB": megabytes(retainedBytes()),
        "worker heap MB": megabytes(heapUsed),
        "Oniguruma and buffers MB": megabytes(external),
        "resident MB": megabytes(rss),
      });
    }
    const columns = Object.keys(rows[0] ?? {}).filter((column) => column.endsWith("MB"));
    return { rows, summary: columns.map((column) => `${column}: ${rows.map((row) => row[column]).join(", ")}`) };
  });
}
