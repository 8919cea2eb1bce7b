import { FIRST_YEAR, isDay, LAST_YEAR } from './day';
import { offsetMsOfWallClock } from './zone';

/** UTC to the microsecond, always written 2026-03-01T09:30:00.000000Z, so it sorts as text. */
export type Instant = string & { readonly brand: 'Instant' };

const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?)?(Z|[+-](?:0\d|1[0-5])(?::?[0-5]\d){0,2})?$/;

/**
 * Reads an ISO date or time. Without an offset it is wall-clock time in `zone`.
 * Gives undefined for all else, and outside the accepted years.
 */
export function parseInstant(text: string, zone: string): Instant | undefined {
  const isAsLast = text === last.text && (zone === last.zone || text === last.instant);
  if (!isAsLast) last = { text, zone, instant: parse(text, zone) };
  return last.instant;
}

// Neighbouring rows often share their time, as an invoice's lines do.
let last: { text: string; zone: string; instant?: Instant } = { text: '', zone: '' };

function parse(text: string, zone: string): Instant | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, day = '', hour = '00', minute = '00', second = '00', fraction = '', offset] = match;
  const year = Number(day.slice(0, 4));
  if (year < FIRST_YEAR || year > LAST_YEAR || !isDay(day)) return undefined;

  let seconds = `${day}T${hour}:${minute}:${second}`;
  if (offset !== 'Z' && (offset !== undefined || zone !== 'UTC')) {
    const wallMs = Date.parse(`${seconds}Z`);
    const offsetMs = offset ? parseOffsetMs(offset) : offsetMsOfWallClock(wallMs, zone);
    seconds = new Date(wallMs - offsetMs).toISOString().slice(0, 19);
  }
  // The text itself where it is so written already, which keeps it in one piece.
  if (offset === 'Z' && fraction.length === 6 && text[10] === 'T') return text as Instant;
  return `${seconds}.${fraction.padEnd(6, '0').slice(0, 6)}Z` as Instant;
}

function parseOffsetMs(offset: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (offset.match(/\d\d/g) ?? []).map(Number);
  return (offset.startsWith('-') ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}
