import type { DayRange } from '@trueup/calendar';

const STYLES = {
  day: { day: 'numeric', month: 'short', year: 'numeric' },
  fullDay: { weekday: 'long', day: 'numeric', month: 'long', year: 'numeric' },
  shortDay: { day: 'numeric', month: 'short' },
  month: { month: 'long', year: 'numeric' },
  clock: { timeStyle: 'short' },
  shortMinute: { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' },
  minute: { dateStyle: 'medium', timeStyle: 'short' },
  second: { dateStyle: 'medium', timeStyle: 'medium' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

export type TimeStyle = keyof typeof STYLES;

const UNITS: [name: string, seconds: number][] = [
  ['d', 86_400],
  ['h', 3_600],
  ['min', 60],
];

const formats = new Map<string, Intl.DateTimeFormat>();

/** An instant as the business's clocks showed it, wherever the reader is. */
export function formatTime(time: string | number, timeZone: string, style: TimeStyle): string {
  const key = `${timeZone} ${style}`;
  const format =
    formats.get(key) ?? new Intl.DateTimeFormat('en-GB', { ...STYLES[style], timeZone });
  formats.set(key, format);
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : format.format(date);
}

/** A business day or month is a date already, so no zone may shift it. */
export const formatDay = (day: string, style: TimeStyle = 'day'): string =>
  formatTime(day, 'UTC', style);

export function formatDays({ from, to }: DayRange): string {
  if (from === to) return formatDay(to);
  const isOneYear = from.slice(0, 4) === to.slice(0, 4);
  return `${formatDay(from, isOneYear ? 'shortDay' : 'day')} – ${formatDay(to)}`;
}

export function formatSpan(seconds: number): string {
  const [name, size] = UNITS.find(([, size]) => seconds >= 2 * size) ?? ['s', 1];
  return `${Math.max(0, Math.floor(seconds / size))} ${name}`;
}
