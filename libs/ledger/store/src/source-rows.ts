import {
  arrayLiteral,
  type Connection,
  copyRows,
  type Queryable,
  queryRows,
  unnest,
} from '@trueup/postgres';
import {
  ADDRESS_COLUMNS,
  type AddressedRow,
  ROW_RECORD,
  type RowAddress,
  type RowRecord,
  STATE_COLUMNS,
  toAddressedRow,
} from './row-record';

const COLUMNS = { ...ADDRESS_COLUMNS, ...STATE_COLUMNS };
const PAGE_ROWS = 5_000;

/** Loads the rows that exist, and locks them in sorted order until the transaction ends. */
export async function lockRows(db: Queryable, addresses: RowAddress[]): Promise<AddressedRow[]> {
  const keysBySource = new Map<number, string[]>();
  for (const { sourceId, key } of addresses) {
    if (!keysBySource.get(sourceId)?.push(key)) keysBySource.set(sourceId, [key]);
  }
  const found: RowRecord[][] = [];
  for (const [sourceId, keys] of [...keysBySource].sort(([a], [b]) => a - b)) {
    const sql = `SELECT ${ROW_RECORD} FROM lock_source_rows($1, $2)`;
    found.push(await queryRows<RowRecord>(db, sql, [sourceId, arrayLiteral(keys)]));
  }
  return found.flat().map(toAddressedRow);
}

/** A source's rows that are not deleted, a page at a time. They may be written meanwhile. */
export async function* liveRowPages(
  db: Queryable,
  sourceId: number,
): AsyncGenerator<AddressedRow[]> {
  for (let after: string | undefined; ;) {
    const records = await queryRows<RowRecord>(
      db,
      `SELECT ${ROW_RECORD} FROM source_rows
       WHERE source_id = $1 AND ($2::text IS NULL OR source_key > $2) AND NOT is_deleted
       ORDER BY source_key LIMIT ${PAGE_ROWS}`,
      [sourceId, after],
    );
    if (records.length === 0) return;
    yield records.map(toAddressedRow);
    after = records.at(-1)?.source_key;
  }
}

export async function hasRows(db: Queryable, sourceId: number): Promise<boolean> {
  const sql = 'SELECT FROM source_rows WHERE source_id = $1 LIMIT 1';
  return (await queryRows(db, sql, [sourceId])).length > 0;
}

/** Fails on the primary key if another writer got there first, and the batch is decided again. */
export function insertRows(tx: Connection, rows: AddressedRow[]): Promise<void> {
  return copyRows(tx, 'source_rows', COLUMNS, rows);
}

export async function updateRows(tx: Connection, rows: AddressedRow[]): Promise<void> {
  if (rows.length === 0) return;
  const { given, names, values } = unnest(COLUMNS, rows);
  const assignments = Object.keys(STATE_COLUMNS).map((name) => `${name} = excluded.${name}`);
  // An upsert, since it always goes by the index where a joined UPDATE may scan the table.
  await tx.query(
    `INSERT INTO source_rows (${names}) SELECT * FROM ${given}
     ON CONFLICT (source_id, source_key) DO UPDATE SET ${assignments.join(', ')}`,
    values,
  );
}

/** After this, any change counts as newer. For a source whose LSNs have started again. */
export async function forgetPositions(tx: Connection): Promise<void> {
  await tx.query(
    `UPDATE source_rows SET streamed_lsn = NULL, snapshotted_lsn = NULL, interleaved_lsn = NULL, reread_lsn = NULL;
     UPDATE sources SET truncate_lsn = NULL`,
  );
}
