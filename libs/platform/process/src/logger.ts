import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import { type Logger, pino } from 'pino';
import type Pretty from 'pino-pretty';

export type { Logger };

/** Clears the terminal's line first, since a command may be showing its progress there. */
const overProgress = (stream: 'stdout' | 'stderr') =>
  new Writable({
    write: (line: Buffer, _, done) => process[stream].write(`\x1b[K${line.toString()}`, done),
  });

/** Loaded only on a terminal, so that a command in a pipe starts sooner. */
const pretty = (options: Pretty.PrettyOptions) =>
  (createRequire(__filename)('pino-pretty') as typeof Pretty)(options);

/** JSON lines, or readable ones on a terminal. Writes are synchronous, so a crash loses none. */
export function createLogger(stream: 'stdout' | 'stderr', level: string): Logger {
  const { fd, isTTY } = process[stream];
  const options = {
    level,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  return pino(
    options,
    isTTY
      ? pretty({ destination: overProgress(stream), colorize: true, singleLine: true })
      : pino.destination({ fd, sync: true }),
  );
}
