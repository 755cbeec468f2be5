import { remember } from "../../core/cache";
import { Regex } from "./oniguruma";

/**
 * Where each zone of the Basic Multilingual Plane starts, beyond ASCII. A document uses few scripts, and V8 compiles a
 * class of all the world's letters slowly. So a regex spells out its classes only for the zones that it has met.
 */
const ZONE_STARTS = [
  0x80, 0x180, 0x280, 0x380, 0x400, 0x580, 0x900, 0x1100, 0x1e00, 0x2000, 0x2c00, 0x3000, 0x3400, 0xa000, 0xac00,
  0xd800, 0xe000, 0xfb00, 0xff00, 0x10000,
];

/** The bit of the zone of surrogates. Only Oniguruma decides on the characters that they make up. */
export const SURROGATES = 1 << ZONE_STARTS.indexOf(0xd800);

/** Every zone starts at a multiple of 128. */
const ZONE_BITS = Int32Array.from({ length: 512 }, (_, page) => {
  const zone = ZONE_STARTS.findLastIndex((start) => start <= page * 128);
  return zone < 0 ? 0 : 1 << zone;
});

/** The zone of a UTF-16 unit beyond ASCII, as a bit. */
export function zoneOf(unit: number): number {
  return ZONE_BITS[unit >> 7] ?? 0;
}

/**
 * Characters that fold to several, as `ß` does to `ss`, those beyond ASCII that they fold to, and the two that fold to
 * an ASCII letter. Where case is ignored, only Oniguruma knows what these match.
 */
export const SPECIAL_FOLDING =
  /[\u0300-\u03ff\xdf\u0130\u0149\u017f\u01f0\u02bc\u02be\u0530-\u058f\u1e96-\u1e9e\u1f00-\u1fff\u2126\u212a\ufb00-\ufb17]/;

/** The first and the last code of a run of characters. */
type CodeRange = readonly [first: number, last: number];

const rangesBySource = new Map<string, Map<number, CodeRange[]>>();
const zoneTexts = new Map<number, string>();

/** The characters in some zones that a regex for one character matches, according to Oniguruma itself. */
export function rangesIn(source: string, zones: number): CodeRange[] {
  const byZone = remember(rangesBySource, source, () => new Map());
  return ZONE_STARTS.flatMap((_, zone) =>
    zones & (1 << zone) ? remember(byZone, zone, () => findRanges(source, zone)) : [],
  );
}

function findRanges(source: string, zone: number): CodeRange[] {
  const [first = 0, end = 0] = ZONE_STARTS.slice(zone);
  const text = remember(zoneTexts, zone, () =>
    Array.from({ length: end - first }, (_, index) => String.fromCharCode(first + index)).join(""),
  );
  const regex = new Regex(`(?:${source})++`);
  const ranges: CodeRange[] = [];
  for (let run = regex.search(text); run; run = regex.search(text, run.end)) {
    ranges.push([first + run.start, first + run.end - 1]);
  }
  return ranges;
}
