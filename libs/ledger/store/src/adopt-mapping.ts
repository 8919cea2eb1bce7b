import { isDeepStrictEqual } from 'node:util';
import { UserError } from '@trueup/errors';
import type { TableMapping } from '@trueup/mapping';
import type { Connection, Database } from '@trueup/postgres';
import { audit, SYSTEM_ACTOR } from './audit-log';
import { adoptValuation, type ValuationSettings } from './daily-rates';
import { requireCurrentSchema } from './migrate';
import { readPipeline, saveTimezone } from './pipeline';
import { hasRows } from './source-rows';
import { loadSources, saveSource, type StoredSource } from './sources';
import { inWriteTransaction } from './write-transaction';

interface Mapped extends ValuationSettings {
  timezone: string;
  mappings: TableMapping[];
}

export const mappingChanged = (names: string[]): UserError =>
  new UserError(
    `The mapping of ${names.join(', ')} is not the one that its rows were posted under.`,
    'To bring the old rows in line, stop the services and run: trueup restate\nOr put the old mapping back.',
  );

/** The tables whose stored rows do not follow this mapping, the ones that have left it included. */
export function outdatedSources(
  stored: Map<string, StoredSource>,
  { mappings }: Mapped,
): StoredSource[] {
  return [...stored.values()].filter(({ name, meaning, state }) => {
    const mapped = mappings.find((source) => source.name === name);
    if (!mapped) return state !== 'withdrawn';
    return state !== 'current' || !isDeepStrictEqual(meaning, mapped.meaning);
  });
}

/** Records new tables, and refuses a changed mapping: it must never apply to new rows alone. */
export async function adoptMapping(ledger: Database, mapped: Mapped): Promise<void> {
  await requireCurrentSchema(ledger);
  await adoptValuation(ledger, mapped);
  const stored = await loadSources(ledger);
  const isKnown = mapped.mappings.every(({ name }) => stored.has(name));
  if (isKnown && outdatedSources(stored, mapped).length === 0) return;
  await inWriteTransaction(ledger, 'history alone', (tx) => adopt(tx, mapped));
}

async function adopt(tx: Connection, mapped: Mapped): Promise<void> {
  const stored = await loadSources(tx);
  const outdated = outdatedSources(stored, mapped);
  const posted: string[] = [];
  for (const { id, name } of outdated) if (await hasRows(tx, id)) posted.push(name);
  if (posted.length > 0) throw mappingChanged(posted);

  const changes = [...new Set([...outdated, ...mapped.mappings].map(({ name }) => name))]
    .filter((name) => !stored.has(name) || outdated.some((one) => one.name === name))
    .map((table) => ({
      table,
      from: stored.get(table)?.meaning,
      to: mapped.mappings.find(({ name }) => name === table)?.meaning,
    }));
  // Another process may have adopted it while this one waited for the lock.
  if (changes.length > 0)
    await audit(tx, { actor: SYSTEM_ACTOR, action: 'adopt mapping', details: { changes } });

  for (const source of outdated) await saveSource(tx, source, 'withdrawn');
  for (const source of mapped.mappings) await saveSource(tx, source, 'current');
  if ((await readPipeline(tx)).timezone !== mapped.timezone)
    await saveTimezone(tx, mapped.timezone);
}
