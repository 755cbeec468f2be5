import { terminalSafe } from "../report/escape";

/** On a terminal one line is redrawn; in a log, lines pile up, so they are rare. Quick runs show nothing. */
const TERMINAL = { quietMilliseconds: 500, everyMilliseconds: 100 };
const LOG = { quietMilliseconds: 10_000, everyMilliseconds: 10_000 };

const ERASE_LINE = "\r\x1b[K";

export interface ProgressStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Runs `work`, showing on standard error the latest text that it has reported. */
export async function withProgress<T>(
  work: (report: (text: string) => void) => Promise<T>,
  stream: ProgressStream = process.stderr,
): Promise<T> {
  const redraws = stream.isTTY === true && process.env.TERM !== "dumb";
  const { quietMilliseconds, everyMilliseconds } = redraws ? TERMINAL : LOG;
  const state = { latest: "", shown: "" };

  const draw = () => {
    timer = setTimeout(draw, everyMilliseconds).unref();
    if (state.latest === state.shown) return;
    state.shown = state.latest;
    const line = terminalSafe(state.shown.replace(/\s+/g, " "));
    stream.write(redraws ? ERASE_LINE + line.slice(0, (stream.columns || 80) - 1) : `${line}\n`);
  };
  let timer = setTimeout(draw, quietMilliseconds).unref();

  try {
    return await work((text) => (state.latest = text));
  } finally {
    clearTimeout(timer);
    if (redraws && state.shown !== "") stream.write(ERASE_LINE);
  }
}
