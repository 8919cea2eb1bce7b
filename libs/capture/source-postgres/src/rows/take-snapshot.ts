import type { DayRange } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { type Database, DayScope, inSnapshot, type Queryable, queryRows } from '@trueup/postgres';
import { rowDigests } from '@trueup/row-digests';
import type { DayFigures, Snapshot } from '../interface/rows';
import { watchForSnapshot } from '../stream/watch-for-snapshot';
import { sourcePostings } from './source-postings';
import { SourceTable } from './source-table';
import { invisibleSql, readSnapshotPosition } from './visibility';

export async function takeSnapshot<T>(
  db: Database,
  config: Config,
  range: DayRange | null,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const scope = new DayScope(range, config.timezone);
  const tables = await Promise.all(
    config.sources.map((mapping) => SourceTable.describe(db, mapping)),
  );
  const postings = sourcePostings(tables, scope);
  const hasConnectorResent = await watchForSnapshot(db, config.name);

  return inSnapshot(db, async (tx) => {
    const at = await readSnapshotPosition(tx);
    // The caller first waits for the ledger to catch up.
    await tx.query('SET LOCAL idle_in_transaction_session_timeout = 0');
    return work({
      couldNotSee: ({ position, transaction }) => invisibleSql(position, transaction, at),
      async setTimeouts({ statementMs, lockMs }) {
        await tx.query(
          `SET LOCAL statement_timeout = ${statementMs}; SET LOCAL lock_timeout = ${lockMs}; SET LOCAL work_mem = '32MB'`,
        );
      },
      dailyFigures: () => dailyFigures(tx, postings, scope),
      digests: rowDigests(tx, postings, scope),
      hasConnectorResent,
    });
  });
}

function dailyFigures(source: Queryable, postings: string, scope: DayScope): Promise<DayFigures[]> {
  const total = (type: string, column = 'amount') =>
    `coalesce(sum(${column}) FILTER (WHERE transaction_type = '${type}'), 0)`;
  // OFFSET keeps the filters on these few sums, where Postgres would test every row with them.
  const byType = `
    SELECT ${scope.dayOf('occurred_at')} AS day, currency, transaction_type,
           sum(amount) AS amount, count(amount) AS postings
    FROM ${postings} posting GROUP BY 1, 2, 3 OFFSET 0`;
  return queryRows(
    source,
    `SELECT *, gross - refunds - chargebacks AS net
     FROM (SELECT day, currency, -${total('PAYMENT')} AS gross,
                  ${total('REFUND')} AS refunds, ${total('CHARGEBACK')} AS chargebacks,
                  ${total('PAYMENT', 'postings')} AS payment_count
           FROM (${byType}) by_type
           WHERE transaction_type IN ('PAYMENT', 'REFUND', 'CHARGEBACK')
             AND amount IS NOT NULL AND day IS NOT NULL AND currency IS NOT NULL
           GROUP BY 1, 2) days`,
  );
}
