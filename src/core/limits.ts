/** Sublime opens larger files as plain text, so there is nothing to compare with. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** Sublime does not highlight longer lines. VS Code stops a little later. */
export const MAX_LINE_LENGTH = 16_384;

/** Real documents stay in the low hundreds. Deeper stacks come from a syntax that pushes for ever, or generated text. */
export const MAX_STACK_DEPTH = 5_000;

/** The largest default package unpacks to a few megabytes. */
export const MAX_ARCHIVE_BYTES = 256 * 1024 * 1024;

/**
 * The heap of one worker. Past it the worker ends, and its file is refused. From 2,048 on, V8 lets a heap grow to four
 * times its live data between collections, instead of twice.
 */
export const MAX_WORKER_MEGABYTES = 2_000;

/** Half of Node 20's default. A long document fills whatever it is given, and is no faster for more. */
export const MAX_WORKER_YOUNG_MEGABYTES = 24;

/** Only ending the thread interrupts a regex that backtracks without end. */
export const DEFAULT_SECONDS_PER_FILE = 60;

/** The longest delay that `setTimeout` takes: about 25 days. */
export const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;
