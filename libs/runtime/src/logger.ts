import { type Logger, pino } from 'pino';
import pretty from 'pino-pretty';

export type { Logger };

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
      ? pretty({ destination: fd, sync: true, singleLine: true })
      : pino.destination({ fd, sync: true }),
  );
}
