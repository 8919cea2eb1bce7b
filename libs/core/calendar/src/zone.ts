export const DAY_MS = 86_400_000;

const OFFSET = /GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?$/;
const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

/** UTC or an Area/City name. Postgres would read a name such as CET as a fixed offset. */
export function isTimeZone(name: string): boolean {
  try {
    formatFor(name);
    return name === 'UTC' || name.includes('/');
  } catch {
    return false;
  }
}

export function offsetMsAt(epochMs: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    OFFSET.exec(formatFor(zone).format(epochMs)) ?? [];
  const offset = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
  return sign === '-' ? -offset : offset;
}

// Intl takes microseconds a call. Accepted years bound this at about 110,000 days a zone.
const offsetsByDay = new Map<string, number>();

function offsetMsOnDay(day: number, zone: string): number {
  const key = `${zone} ${day}`;
  const offset = offsetsByDay.get(key) ?? offsetMsAt(day * DAY_MS, zone);
  offsetsByDay.set(key, offset);
  return offset;
}

/**
 * The zone's offset for a wall-clock time, settled as Postgres does: a time that occurs twice
 * takes the offset after the change, and a time that was skipped takes the one before.
 */
export function offsetMsOfWallClock(wallMs: number, zone: string): number {
  const day = Math.floor(wallMs / DAY_MS);
  const before = offsetMsOnDay(day - 1, zone);
  const after = offsetMsOnDay(day + 2, zone);
  if (before === after) return before;
  return offsetMsAt(wallMs - after, zone) === after ? after : before;
}
