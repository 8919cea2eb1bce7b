import { type Connection, queryRows } from '@trueup/postgres';
import { isDraftKey, type RowChange } from '../model/change-set';
import { type Row, type Table, TABLES } from '../model/rows';
import { columnList } from './columns';
import { type AllottedKeys, encodeRow } from './row-codec';

/** Writes with one statement for each table and operation. Rows to be changed must be locked. */
export async function writeChanges(tx: Connection, changes: RowChange[]): Promise<AllottedKeys> {
  const keys = await allotKeys(tx, changes);
  for (const table of TABLES) {
    const own = changes.filter((change) => change.table === table);
    const inserts = own.filter((change) => change.op === 'insert');
    const updates = own.filter((change) => change.op === 'update');
    const deletes = own.filter((change) => change.op === 'delete');
    const asJson = (written: { row: Row }[]) =>
      JSON.stringify(written.map(({ row }) => encodeRow(table, row, keys)));

    if (inserts.length > 0) await tx.query(insertSql(table), [asJson(inserts)]);
    if (updates.length > 0) await tx.query(updateSql(table), [keysOf(updates), asJson(updates)]);
    if (deletes.length > 0) {
      await tx.query(`DELETE FROM billing.${table} WHERE id = ANY ($1)`, [keysOf(deletes)]);
    }
  }
  return keys;
}

/** Keys come from the tables' own sequences, so they collide with no other writer's. */
async function allotKeys(tx: Connection, changes: RowChange[]): Promise<AllottedKeys> {
  const drafts = changes
    .filter((change) => change.op !== 'delete')
    .filter(({ row }) => isDraftKey(row.id));
  if (drafts.length === 0) return new Map();
  const allotted = await queryRows<{ draft: string; key: string }>(
    tx,
    `SELECT draft, nextval(sequence) AS key
     FROM unnest($1::bigint[], $2::regclass[]) AS drafts (draft, sequence)`,
    [drafts.map(({ row }) => row.id), drafts.map(({ table }) => `billing.${table}_id_seq`)],
  );
  return new Map(allotted.map(({ draft, key }) => [BigInt(draft), key]));
}

function keysOf(changes: { key: bigint }[]): bigint[] {
  return changes.map(({ key }) => key);
}

function insertSql(table: Table): string {
  return `
    INSERT INTO billing.${table} (${columnList(table)})
    SELECT ${columnList(table)} FROM json_populate_recordset(NULL::billing.${table}, $1)`;
}

// The seemingly needless ANY lets every join plan reach the rows through the primary key.
function updateSql(table: Table): string {
  return `
    UPDATE billing.${table} AS stored
    SET (${columnList(table)}) = (${columnList(table, 'edited.')})
    FROM ROWS FROM (unnest($1::bigint[]), json_populate_recordset(NULL::billing.${table}, $2))
      AS edited (old_key)
    WHERE stored.id = edited.old_key AND stored.id = ANY ($1)`;
}
