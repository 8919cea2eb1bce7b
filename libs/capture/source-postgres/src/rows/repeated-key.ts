import { UserError } from '@trueup/errors';
import type { TableMapping } from '@trueup/mapping';
import { escapeIdentifier, type Queryable, queryRows } from '@trueup/postgres';
import { qualified, readIdentities } from '../catalog/describe-table';

/**
 * The ledger keeps one row for each key, so no repair can fix a key that repeats. Unless the
 * primary key rules that out, this reads the table, or `most` rows of it.
 */
export async function requireUniqueKey(
  source: Queryable,
  { name, table, meaning: { key } }: TableMapping,
  most?: number,
): Promise<void> {
  const identities = await readIdentities(source, table);
  const isAssured = ({ primaryKey }: { primaryKey: string[] }) =>
    primaryKey.length > 0 && primaryKey.every((column) => key.includes(column));
  if (identities.every(isAssured)) return;

  const columns = key.map(escapeIdentifier).join(', ');
  const repeats = await queryRows(
    source,
    `SELECT FROM (SELECT ${columns} FROM ${qualified(table)} WHERE (${columns}) IS NOT NULL LIMIT $1) keys
     GROUP BY ${columns} HAVING count(*) > 1 LIMIT 1`,
    [most ?? null],
  );
  if (repeats.length === 0) return;
  throw new UserError(
    `Rows of ${name} share their key (${key.join(', ')}), and the ledger would keep only one of them.`,
    `Map a key that is unique, or correct the rows. To list them: SELECT ${columns} FROM ${qualified(table)} GROUP BY ${columns} HAVING count(*) > 1;`,
  );
}
