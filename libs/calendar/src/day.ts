import { DAY_MS, offsetMsAt } from './zone';

/** Business days as YYYY-MM-DD. Both ends are included. */
export interface DayRange {
  from: string;
  to: string;
}

const DAY = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/;
const toDay = (epochMs: number) => new Date(epochMs).toISOString().slice(0, 10);

export function isDay(text: string): boolean {
  return DAY.test(text) && (text.slice(8) <= '28' || toDay(Date.parse(text)) === text);
}

export const addDays = (day: string, days: number): string =>
  toDay(Date.parse(day) + days * DAY_MS);

export const businessDay = (epochMs: number, zone: string): string =>
  toDay(epochMs + offsetMsAt(epochMs, zone));

/** The last `count` business days, today included. */
export function recentDays(count: number, nowMs: number, zone: string): DayRange {
  const to = businessDay(nowMs, zone);
  return { from: addDays(to, 1 - count), to };
}
