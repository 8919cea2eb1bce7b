import { asFollower, catchUp, type Feed, readFollower } from '@trueup/followers';
import {
  type Connection,
  type Database,
  type Queryable,
  queryOne,
  queryRows,
} from '@trueup/postgres';
import { entriesRevalued, REVALUATIONS } from '@trueup/rates';
import { takeLock } from '@trueup/store';
import { VALUATION } from './add-entries';
import {
  columnsOf,
  CONTEXT_COLUMNS,
  describeEntry,
  DESCRIPTION,
  mappedTables,
  rowAttributes,
} from './describe-entry';

/** The follower's name, and so its lock. Whoever writes `entry_context` holds that. */
export const ENRICHER = 'enricher';

/** The entries that have a later version than their first. Each is at its latest amendment. */
export const AMENDMENTS: Feed = {
  name: 'amendments',
  table: 'entry_context',
  position: 'amendment',
};

const AWAITING_PER_PAGE = 20_000;

/** Gives a new version to each entry whose columns differ from those in `due`, and counts them. */
async function amend(
  tx: Connection,
  columns: string[],
  due: string,
  values: unknown[] = [],
): Promise<number> {
  const { rowCount } = await tx.query(
    `UPDATE entry_context held
     SET (${columns.join(', ')}) = (${columnsOf('due', columns)}),
         version = held.version + 1, amendment = nextval('amendments')
     FROM (${due}) due
     WHERE held.entry_id = due.entry_id
       AND (${columnsOf('held', columns)}) IS DISTINCT FROM (${columnsOf('due', columns)})`,
    values,
  );
  return rowCount ?? 0;
}

/** Brings values in line with the rates that have arrived or changed. */
export async function revalueEntries(ledger: Database): Promise<number> {
  // By the step's start, so that a step which is run again is counted once.
  const amended = new Map<bigint, number>();
  await catchUp(ledger, { name: ENRICHER, feed: REVALUATIONS }, async (tx, step) => {
    if ((await readFollower(tx, ENRICHER)).position === 0n) return;
    amended.set(step.after, await amend(tx, VALUATION, entriesRevalued(step)));
  });
  return [...amended.values()].reduce((sum, count) => sum + count, 0);
}

/** Fills in the context that has arrived. What an entry already has stays as it was. */
export async function completeEntries(ledger: Database): Promise<number> {
  const filled = CONTEXT_COLUMNS.map((one) => `coalesce(entry.${one}, described.${one}) AS ${one}`);
  let completed = 0;
  for (let after = '0'; ;) {
    const { through } = await queryOne<{ through: string | null }>(
      ledger,
      `SELECT max(entry_id) AS through
       FROM (SELECT entry_id FROM entry_context WHERE awaits IS NOT NULL AND entry_id > $1
             ORDER BY entry_id LIMIT ${AWAITING_PER_PAGE}) page`,
      [after],
    );
    if (through === null) return completed;
    const page = [after, through];
    completed += await asFollower(ledger, ENRICHER, async (tx) =>
      amend(
        tx,
        [...CONTEXT_COLUMNS, 'awaits'],
        `SELECT entry_id, ${filled.join(', ')}, described.awaits
         FROM entry_context entry, ${describeEntry(await mappedTables(tx), 'entry.attributes')} described
         WHERE entry.awaits IS NOT NULL AND entry_id > $1 AND entry_id <= $2
           AND described.awaits IS DISTINCT FROM entry.awaits`,
        page,
      ),
    );
    after = through;
  }
}

async function describeAnew(
  tx: Connection,
  where: string,
  values: unknown[] = [],
): Promise<number> {
  const tables = await mappedTables(tx);
  return amend(
    tx,
    DESCRIPTION,
    `SELECT entry_id, described.*
     FROM entry_context entry, ${describeEntry(tables, rowAttributes(tables))} described WHERE ${where}`,
    values,
  );
}

/** Describes every entry anew once the mapping of attributes or context has changed. */
export async function followMapping(ledger: Database): Promise<number> {
  if ((await changedMapping(ledger)) === undefined) return 0;
  return asFollower(ledger, ENRICHER, async (tx) => {
    const mapping = await changedMapping(tx);
    if (mapping === undefined) return 0;
    await tx.query('UPDATE enrichment SET described_under = $1', [mapping]);
    return describeAnew(tx, 'true');
  });
}

/** The enricher would do this too, but a value that is now personal must not wait for it to run. */
export async function restateEnrichment(ledger: Database): Promise<void> {
  if ((await queryRows(ledger, 'SELECT FROM entry_context LIMIT 1')).length > 0)
    await followMapping(ledger);
}

/** As JSON. A restatement is left to end first. */
async function changedMapping(db: Queryable): Promise<string | undefined> {
  const tables = await mappedTables(db);
  if (tables.some(({ state }) => state !== 'current')) return undefined;
  const mapping = JSON.stringify(
    tables.filter(({ meaning }) => meaning.attributes).map(({ name, meaning }) => [name, meaning]),
  );
  const sql = 'SELECT described_under IS DISTINCT FROM $1 AS differs FROM enrichment';
  return (await queryOne<{ differs: boolean }>(db, sql, [mapping])).differs ? mapping : undefined;
}

/**
 * Takes from a customer's entries whatever `tx` has just removed from `row_details`. The lock lets
 * a step that read the old values commit first, and makes the next wait until they are gone.
 */
export async function eraseEnrichment(tx: Connection, customerId: string): Promise<number> {
  await takeLock(tx, { follower: ENRICHER });
  // A row of theirs may first have posted under another id, as a guest's order does.
  const own = `entry_id IN (
    SELECT entry_id FROM transaction_history WHERE customer_id = $1
    UNION SELECT entry_id FROM entry_context JOIN row_details details USING (source_table, source_key)
          WHERE details.customer_id = $1)`;
  return describeAnew(tx, own, [customerId]);
}
