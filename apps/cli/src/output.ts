const CELL_CHARS = 200;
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

/** Aligned columns. A heading that ends in > is that of figures, which align right. */
export function table(headings: string[], rows: (string | null)[][]): string {
  const fit = (cell: string | null) =>
    inert(cell && cell.length > CELL_CHARS ? `${cell.slice(0, CELL_CHARS)}…` : (cell ?? ''));
  const lines = [
    headings.map((heading) => heading.replace(/>$/, '')),
    ...rows.map((row) => row.map(fit)),
  ];
  const widths = headings.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    headings[column]?.endsWith('>')
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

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
