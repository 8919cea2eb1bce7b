import type { z } from 'zod';
import { Refusal } from './problems';

const writeCursor = (place: unknown): string =>
  Buffer.from(JSON.stringify(place)).toString('base64url');

/** A cursor comes back from the caller, so it is checked like any other input. */
export function readCursor<Place>(
  cursor: string | undefined,
  place: z.ZodType<Place>,
): Place | undefined {
  if (cursor === undefined) return undefined;
  try {
    return place.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw new Refusal(400, 'after: must be the `next` of the page before.');
  }
}

/** Cuts a page from rows that were read with one to spare, which shows that there is another. */
export function pageOf<Row>(rows: Row[], limit: number, placeOf: (last: Row) => unknown) {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { rows: rows.slice(0, limit), next: last ? writeCursor(placeOf(last)) : null };
}
