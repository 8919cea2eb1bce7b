import { UserError } from '@trueup/errors';
import {
  type Connection,
  type Database,
  escapeIdentifier,
  inTransaction,
  queryRows,
} from '@trueup/postgres';
import type { Table } from '../model/rows';

const APPLY = 'Run `trueup connector apply` first.';

interface Membership {
  /** Whether it is there by name, as opposed to through its schema or FOR ALL TABLES. */
  isListed: boolean;
  columns: string[] | null;
  rowFilter: string | null;
}

/**
 * Hides what `work` writes to a table from a publication. pgoutput reads the catalog as each change
 * saw it, and only this transaction ever sees the table missing, so no other writer is affected.
 */
export function whileUnpublished<T>(
  source: Database,
  { publication, table }: { publication: string; table: Table },
  work: (tx: Connection) => Promise<T>,
): Promise<T> {
  const alter = `ALTER PUBLICATION ${escapeIdentifier(publication)}`;
  const cannotLeave = new UserError(
    `The publication "${publication}" covers a whole schema or database, so billing.${table} cannot be taken out of it.`,
    'Drop the publication and run `trueup connector apply`, which lists each table by name.',
  );

  return inTransaction(source, async (tx) => {
    // ALTER PUBLICATION's own lock, taken early so that two callers queue. Writers are not blocked.
    await tx.query(`LOCK TABLE billing.${table} IN SHARE UPDATE EXCLUSIVE MODE`);
    const known = await tx.query('SELECT FROM pg_publication WHERE pubname = $1', [publication]);
    if (known.rowCount === 0) {
      throw new UserError(`The source has no publication "${publication}".`, APPLY);
    }
    const membership = await readMembership(tx, publication, table);
    if (!membership) {
      throw new UserError(`billing.${table} is not in the publication "${publication}".`, APPLY);
    }
    if (!membership.isListed) throw cannotLeave;

    await tx.query(`${alter} DROP TABLE billing.${table}`);
    if (await readMembership(tx, publication, table)) throw cannotLeave;
    const result = await work(tx);
    await tx.query(`${alter} ADD TABLE billing.${table} ${limitsOf(membership)}`);
    return result;
  });
}

async function readMembership(tx: Connection, publication: string, table: Table) {
  // Through JSON, because Postgres 14 has no columns for column lists and row filters.
  const [membership] = await queryRows<Membership>(
    tx,
    `SELECT listed.oid IS NOT NULL AS "isListed",
            CASE WHEN to_jsonb(listed) ->> 'prattrs' IS NOT NULL
                 THEN to_jsonb(published) -> 'attnames' END AS columns,
            to_jsonb(published) ->> 'rowfilter' AS "rowFilter"
     FROM pg_publication_tables AS published
     JOIN pg_publication AS publication USING (pubname)
     LEFT JOIN pg_publication_rel AS listed
       ON listed.prpubid = publication.oid AND listed.prrelid = $3::regclass
     WHERE pubname = $1 AND schemaname = 'billing' AND tablename = $2`,
    [publication, table, `billing.${table}`],
  );
  return membership;
}

function limitsOf({ columns, rowFilter }: Membership): string {
  const columnList = columns ? `(${columns.map(escapeIdentifier).join(', ')})` : '';
  return rowFilter === null ? columnList : `${columnList} WHERE (${rowFilter})`;
}
