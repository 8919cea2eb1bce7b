import { type Queryable, queryRows } from '@trueup/postgres';
import type { KeyRanges } from '../model/plan-batch';
import { type Table, TABLES } from '../model/rows';

// Bounded by the sequence, or one row with a huge key of its own would draw every lookup into a gap.
const KEY_RANGES = TABLES.map(
  (table) => `
    SELECT '${table}' AS name, min(id) AS first, max(id) AS last
    FROM billing.${table}
    WHERE id BETWEEN 1 AND (SELECT last_value FROM billing.${table}_id_seq)`,
).join(' UNION ALL ');

type KeyRangeRow = { name: Table } & ({ first: string; last: string } | { first: null });

export async function readKeyRanges(db: Queryable): Promise<KeyRanges> {
  const ranges: KeyRanges = {};
  for (const row of await queryRows<KeyRangeRow>(db, KEY_RANGES)) {
    if (row.first !== null) ranges[row.name] = { first: BigInt(row.first), last: BigInt(row.last) };
  }
  return ranges;
}
