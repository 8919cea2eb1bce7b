const PIPED_PROGRESS_MS = 5_000;
const TERMINAL_PROGRESS_MS = 100;

/** Users' text must not move the cursor or turn the line around. */
export const inert = (text: string): string =>
  text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const inertLines = (text: string) => `${text.split('\n').map(inert).join('\n')}\n`;

export const print = (text = ''): void => void process.stdout.write(inertLines(text));
export const warn = (text: string): void => void process.stderr.write(inertLines(text));
export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

export const count = (number: number | bigint, one: string, many = `${one}s`): string =>
  `${number.toLocaleString('en')} ${Number(number) === 1 ? one : many}`;

/** Shows long work going on, on standard error: one changing line on a terminal, a few in a pipe. */
export async function withProgress<T>(
  work: (show: (text: string) => void) => Promise<T>,
): Promise<T> {
  const { isTTY, columns } = process.stderr;
  let shownMs = Date.now();
  try {
    return await work((text) => {
      if (Date.now() - shownMs < (isTTY ? TERMINAL_PROGRESS_MS : PIPED_PROGRESS_MS)) return;
      shownMs = Date.now();
      if (isTTY) process.stderr.write(`\x1b[K${inert(text).slice(0, columns - 1)}\r`);
      else warn(text);
    });
  } finally {
    if (isTTY) process.stderr.write('\x1b[K');
  }
}
