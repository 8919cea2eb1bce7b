import { DAY_MS, offsetMsAt } from './zone';

/** Business days as YYYY-MM-DD. Both ends are included. */
export interface DayRange {
  from: string;
  to: string;
}

export const FIRST_YEAR = 1900;
export const LAST_YEAR = 2199;

/** All the days that a ledger can hold. */
export const EVERY_DAY: DayRange = { from: `${FIRST_YEAR}-01-01`, to: `${LAST_YEAR}-12-31` };

const DAY = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/;
const toDay = (epochMs: number) => new Date(epochMs).toISOString().slice(0, 10);

export function isDay(text: string): boolean {
  return DAY.test(text) && (text.slice(8) <= '28' || toDay(Date.parse(text)) === text);
}

/** A day, in the accepted years. */
export const isAcceptedDay = (text: string): boolean =>
  isDay(text) && text >= EVERY_DAY.from && text <= EVERY_DAY.to;

export const addDays = (day: string, days: number): string =>
  toDay(Date.parse(day) + days * DAY_MS);

export const businessDay = (epochMs: number, zone: string): string =>
  toDay(epochMs + offsetMsAt(epochMs, zone));

/** The last `count` business days, today included. */
export function recentDays(count: number, nowMs: number, zone: string): DayRange {
  const to = businessDay(nowMs, zone);
  return { from: addDays(to, 1 - count), to };
}
