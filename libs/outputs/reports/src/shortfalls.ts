import type { Config } from '@trueup/config';
import { countOpenLetters } from '@trueup/dead-letters';
import { readFollowerLags } from '@trueup/monitoring';
import { type Queryable, queryOne } from '@trueup/postgres';
import { hasRows, loadSources, mappingChanged, outdatedSources } from '@trueup/store';
import { counted } from '@trueup/text';
import { WINDOWS_FOLLOWER } from '@trueup/windows';

// What a report lacks, though nothing in its figures would show it.

/** An aggregator that is at work is always a moment behind. */
const USUAL_LAG_SECONDS = 10;

/** Rows that were stored under another mapping would give zeros, or the days of another zone. */
export async function checkMapping(tx: Queryable, config: Config): Promise<string[]> {
  const stored = await loadSources(tx);
  const outdated: string[] = [];
  for (const { id, name } of outdatedSources(stored, config))
    if (await hasRows(tx, id)) outdated.push(name);
  if (outdated.length > 0) throw mappingChanged(outdated);

  const unread = config.mappings.map(({ name }) => name).filter((name) => !stored.has(name));
  if (unread.length === 0) return [];
  return [`The ledger has yet to read ${unread.join(', ')}. See: trueup doctor`];
}

/** Of any day and currency, since those may be just what could not be read. */
export async function heldWarnings(tx: Queryable): Promise<string[]> {
  const open = await countOpenLetters(tx);
  if (open === 0) return [];
  const letters = counted(open, 'dead letter is', 'dead letters are');
  return [`${letters} open, so these figures may lack held rows. See: trueup dlq list`];
}

/** For figures from the windows, which the watermark does not vouch for. */
export async function windowLagWarnings(tx: Queryable): Promise<string[]> {
  const lag = (await readFollowerLags(tx)).find(({ name }) => name === WINDOWS_FOLLOWER);
  if (!lag || lag.seconds <= USUAL_LAG_SECONDS) return [];
  return [
    `The aggregator is ${counted(lag.entries, 'entry', 'entries')} behind, so these figures may lack them. See: trueup status`,
  ];
}

/** A row that was never paid often has no time. `isWanted` is SQL over `detail`. */
export async function undatedWarnings(
  tx: Queryable,
  isWanted: string,
  noun: string,
): Promise<string[]> {
  const { count } = await queryOne<{ count: number }>(
    tx,
    `SELECT count(*)::integer FROM row_details detail WHERE occurred_at IS NULL AND ${isWanted}`,
  );
  if (count === 0) return [];
  return [
    `Left out: ${counted(count, noun)} with no time, and so no day. Map the attribute authorized_at or completed_at to a time that such rows have.`,
  ];
}
