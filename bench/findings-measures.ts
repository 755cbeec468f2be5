// What the benchmark prints, and what its test holds within bounds.
import { Comparison } from "../src/compare/comparison";
import { isFailure, type Finding } from "../src/core/finding";
import { countLines } from "../src/core/lines";
import { findingFor, type BugCase } from "./findings-cases";
import type { Reader, Sample } from "./findings-readers";

/** The titles of the cases, by what came of them. Those that were found are in one of the last three lists. */
export type Recall = Record<"missed" | "rightSuspect" | "wrongSuspect" | "noSuspect", string[]>;

export async function recallOf(cases: readonly BugCase[], reader: Reader): Promise<Recall> {
  const recall: Recall = { missed: [], rightSuspect: [], wrongSuspect: [], noSuspect: [] };
  for (const bug of cases) {
    const found = findingFor(bug, new Comparison(await reader.read(bug)).findings());
    if (!found) recall.missed.push(bug.title);
    else if (found.suspect === "unknown") recall.noSuspect.push(bug.title);
    else recall[found.suspect === bug.atFault ? "rightSuspect" : "wrongSuspect"].push(bug.title);
  }
  return recall;
}

export interface JudgedSample extends Sample {
  readonly lines: readonly string[];
  readonly findings: readonly Finding[];
  /** CPU time, in microseconds. */
  readonly reading: number;
  readonly judging: number;
}

export async function judge(samples: readonly Sample[], reader: Reader): Promise<JudgedSample[]> {
  const judged: JudgedSample[] = [];
  for (const sample of samples) {
    const start = process.cpuUsage();
    const readings = await reader.read(sample);
    const reading = process.cpuUsage(start).user;
    const findings = new Comparison(readings, { language: sample.language }).findings();
    const judging = process.cpuUsage(start).user - reading;
    judged.push({ ...sample, lines: readings.lines, findings, reading, judging });
  }
  return judged;
}

export interface Noise {
  readonly lines: number;
  readonly warnings: number;
  readonly warningGroups: number;
  /** Warnings and infos. */
  readonly findings: number;
  /** For each 1,000 lines. */
  readonly warningRate: number;
  readonly findingRate: number;
}

export function noiseOf(samples: readonly JudgedSample[]): Noise {
  const lines = samples.reduce((sum, sample) => sum + countLines(sample.lines), 0);
  const findings = samples.flatMap((sample) => sample.findings);
  const warnings = findings.filter(isFailure);
  return {
    lines,
    warnings: warnings.length,
    warningGroups: new Set(warnings.map(({ group }) => group)).size,
    findings: findings.length,
    warningRate: (1000 * warnings.length) / lines,
    findingRate: (1000 * findings.length) / lines,
  };
}
