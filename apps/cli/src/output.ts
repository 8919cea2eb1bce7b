import { escapeControls } from '@trueup/text';

const PIPED_PROGRESS_MS = 5_000;
const TERMINAL_PROGRESS_MS = 100;
/** For a terminal that does not tell its width. */
const USUAL_COLUMNS = 80;

/** Safe for a terminal, and ended by a line break. */
export const asLines = (text: string): string =>
  `${text.split('\n').map(escapeControls).join('\n')}\n`;

export const print = (text = ''): void => void process.stdout.write(asLines(text));
export const warn = (text: string): void => void process.stderr.write(asLines(text));
/** In JSON, the escapes that `print` adds mean the characters themselves. */
export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** The end of a command's help. */
export const examples = (...lines: string[]): string =>
  ['', 'Examples:', ...lines.map((line) => `  ${line}`)].join('\n');

/** Shows long work going on, on standard error: one changing line on a terminal, a few in a pipe. */
export async function withProgress<T>(
  work: (show: (text: string) => void) => Promise<T>,
): Promise<T> {
  const isTTY = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const columns = process.stderr.columns || USUAL_COLUMNS;
  let latest: string | undefined;
  // On a timer, so that a step which reports once and then takes long is still seen.
  const timer = setInterval(
    () => {
      if (latest === undefined) return;
      if (isTTY) process.stderr.write(`\x1b[K${escapeControls(latest).slice(0, columns - 1)}\r`);
      else warn(latest);
      latest = undefined;
    },
    isTTY ? TERMINAL_PROGRESS_MS : PIPED_PROGRESS_MS,
  );
  try {
    return await work((text) => void (latest = text));
  } finally {
    clearInterval(timer);
    if (isTTY) process.stderr.write('\x1b[K');
  }
}

/** There is no limit in a pipe or a file. */
export const terminalWidth = (): number =>
  (process.stdout.isTTY && process.stdout.columns) || Infinity;
