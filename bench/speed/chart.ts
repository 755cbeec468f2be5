import type { Row } from "./measure";

const [WIDTH, LEFT, TOP, ROW_HEIGHT, BAR_SPACE] = [640, 96, 52, 20, 490];
const TICKS = [1, 2, 5, 10, 20, 50, 100];

/** Bars on a logarithmic scale that starts at the peer's speed, in colours that read on light and dark pages. */
export function speedChart(rows: readonly Row[], column: string, title: string): string {
  const bars = rows.map((row) => ({ label: String(row.language), value: Number(row[column]) }));
  bars.sort((a, b) => b.value - a.value);
  const limit = TICKS.find((tick) => tick >= (bars[0]?.value ?? 0)) ?? bars[0]?.value ?? 1;
  const x = (value: number) => Math.round(LEFT + (BAR_SPACE * Math.log(Math.max(value, 1))) / Math.log(limit));
  const bottom = TOP + bars.length * ROW_HEIGHT;
  const grid = TICKS.filter((tick) => tick <= limit).map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP - 4}V${bottom}" stroke="#8884"/>` +
      `<text x="${x(tick)}" y="${TOP - 10}" text-anchor="middle">${tick}×</text>`,
  );
  const marks = bars.map(({ label, value }, index) => {
    const y = TOP + index * ROW_HEIGHT;
    return (
      `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${label}</text>` +
      `<rect x="${LEFT}" y="${y + 1}" width="${x(value) - LEFT}" height="14" rx="2" fill="#3b82c4"/>` +
      `<text x="${x(value) + 6}" y="${y + 12}">${value.toFixed(1)}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 8}" role="img" font-family="sans-serif" font-size="12" fill="#777">`,
    `<title>${title}</title><text x="${LEFT}" y="18" font-size="14" font-weight="bold">${title}</text>`,
    ...grid,
    ...marks,
    "</svg>\n",
  ].join("\n");
}
