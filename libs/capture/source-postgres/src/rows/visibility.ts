import { invisibleXids, type Reread, type SnapshotPosition } from '@trueup/decide';
import { type Queryable, queryOne } from '@trueup/postgres';

/** As the first statement of a repeatable-read transaction, this also fixes its snapshot. */
export async function readSnapshotPosition(tx: Queryable): Promise<Reread> {
  const { snapshot, lsn } = await queryOne<Record<'snapshot' | 'lsn', string>>(
    tx,
    `SELECT pg_current_snapshot()::text AS snapshot, pg_current_wal_insert_lsn() - '0/0' AS lsn`,
  );
  return { kind: 'reread', lsn: BigInt(lsn), snapshot };
}

/** The opposite of `wasVisible`, as SQL over a change's LSN and its transaction id. */
export function invisibleSql(lsn: string, xid: string, to: SnapshotPosition): string {
  const { running, ranges } = invisibleXids(to);
  const tests = [
    `${lsn} >= ${to.lsn}`,
    `${xid} = ANY ('{${running.join()}}'::bigint[])`,
    ...ranges.map(([first, last]) => `${xid} BETWEEN ${first} AND ${last}`),
  ];
  return `(${tests.join(' OR ')})`;
}
