import type { RowWrite } from '@trueup/decide';
import { describeRow, keepsDetails, type RowDetails } from '@trueup/mapping';
import { type Columns, type Connection, copyRows, unnest } from '@trueup/postgres';

type Described = [write: RowWrite, details: RowDetails];

const COLUMNS: Columns<Described> = {
  source_table: ['text', ([{ source }]) => source.name],
  source_key: ['text', ([{ key }]) => key],
  is_deleted: ['boolean', ([{ after }]) => after.isDeleted],
  is_posted: ['boolean', ([{ after }]) => after.posting !== null],
  customer_id: ['text', ([, { customerId }]) => customerId],
  transaction_type: ['text', ([, { type }]) => type],
  currency: ['text', ([, { currency }]) => currency],
  amount: ['numeric', ([, { amount }]) => amount],
  occurred_at: ['timestamptz', ([, { occurredAt }]) => occurredAt],
  authorized_at: ['timestamptz', ([, { authorizedAt }]) => authorizedAt],
  completed_at: ['timestamptz', ([, { completedAt }]) => completedAt],
  activity: ['text', ([, { activity }]) => activity],
  attributes: ['jsonb', ([, { attributes }]) => JSON.stringify(attributes)],
};

/** Keeps `row_details` in step with these rows, for the tables that have any. */
export async function writeDetails(tx: Connection, writes: RowWrite[]): Promise<void> {
  const rows = writes
    .filter(({ source }) => keepsDetails(source.meaning))
    .map((one): Described => [one, describeRow(one.source.meaning, one.key, one.after.fields)]);
  const added = rows.filter(([{ before }]) => !before);
  await copyRows(tx, 'row_details', COLUMNS, added);
  if (added.length === rows.length) return;

  const changed = rows.filter(([{ before }]) => before);
  const { given, names, values } = unnest(COLUMNS, changed);
  const assignments = Object.keys(COLUMNS).map((name) => `${name} = excluded.${name}`);
  await tx.query(
    `INSERT INTO row_details (${names}) SELECT * FROM ${given}
     ON CONFLICT (source_table, source_key) DO UPDATE SET ${assignments.join(', ')}`,
    values,
  );
}

/** For a table whose mapping no longer keeps any. */
export async function dropDetails(tx: Connection, sourceName: string): Promise<void> {
  await tx.query('DELETE FROM row_details WHERE source_table = $1', [sourceName]);
}
