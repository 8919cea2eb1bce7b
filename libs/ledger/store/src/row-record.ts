import type { Instant } from '@trueup/calendar';
import type { Marks, StoredRow } from '@trueup/decide';
import type { Fields, Reason, TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { Columns } from '@trueup/postgres';
import { bigintOrNull } from './sources';

export interface RowAddress {
  sourceId: number;
  key: string;
}

export interface AddressedRow extends RowAddress {
  row: StoredRow;
}

export const ADDRESS_COLUMNS: Columns<RowAddress> = {
  source_id: ['integer', ({ sourceId }) => sourceId],
  source_key: ['text', ({ key }) => key],
};

export const STATE_COLUMNS: Columns<AddressedRow> = {
  revision: ['integer', ({ row }) => row.revision],
  streamed_lsn: ['bigint', ({ row }) => row.marks.streamed?.lsn],
  streamed_previous_commit: ['bigint', ({ row }) => row.marks.streamed?.previousCommit],
  snapshotted_lsn: ['bigint', ({ row }) => row.marks.snapshotted?.lsn],
  interleaved_lsn: ['bigint', ({ row }) => row.marks.interleaved?.lsn],
  interleaved_previous_commit: ['bigint', ({ row }) => row.marks.interleaved?.previousCommit],
  reread_lsn: ['bigint', ({ row }) => row.marks.reread?.lsn],
  reread_snapshot: ['text', ({ row }) => row.marks.reread?.snapshot],
  imported_version: ['text', ({ row }) => row.marks.imported?.version],
  imported_turn: ['integer', ({ row }) => row.marks.imported?.turn],
  imported_line: ['integer', ({ row }) => row.marks.imported?.line],
  is_deleted: ['boolean', ({ row }) => row.isDeleted],
  held_for: ['text', ({ row }) => row.heldFor],
  transaction_type: ['text', ({ row }) => row.posting?.type],
  customer_id: ['text', ({ row }) => row.posting?.customerId],
  currency: ['text', ({ row }) => row.posting?.currency],
  amount: ['numeric', ({ row }) => row.posting?.amount],
  tax_amount: ['numeric', ({ row }) => row.posting?.tax],
  row_rate: ['numeric', ({ row }) => row.posting?.rate],
  occurred_at: ['timestamptz', ({ row }) => row.posting?.occurredAt],
  fields: ['json', ({ row }) => JSON.stringify(row.fields)],
};

/** A row of `source_rows`, as pg returns it. The posting's columns are null together. */
export interface RowRecord {
  source_id: number;
  source_key: string;
  revision: number;
  streamed_lsn: string | null;
  streamed_previous_commit: string | null;
  snapshotted_lsn: string | null;
  interleaved_lsn: string | null;
  interleaved_previous_commit: string;
  reread_lsn: string | null;
  reread_snapshot: string;
  imported_version: string | null;
  imported_turn: number | null;
  imported_line: number;
  is_deleted: boolean;
  held_for: Reason | null;
  transaction_type: TransactionType | null;
  customer_id: string;
  currency: string;
  amount: Amount;
  tax_amount: Amount | null;
  row_rate: Amount | null;
  instant: Instant;
  fields: Fields;
}

export const ROW_RECORD = Object.keys({ ...ADDRESS_COLUMNS, ...STATE_COLUMNS })
  .join(', ')
  .replace('occurred_at', `to_char($&, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS instant`);

export function toAddressedRow(record: RowRecord): AddressedRow {
  const { transaction_type: type, customer_id: customerId, currency, amount } = record;
  const [tax, rate] = [record.tax_amount ?? undefined, record.row_rate ?? undefined];
  return {
    sourceId: record.source_id,
    key: record.source_key,
    row: {
      marks: toMarks(record),
      isDeleted: record.is_deleted,
      fields: record.fields,
      posting: type && {
        type,
        customerId,
        amount,
        currency,
        occurredAt: record.instant,
        tax,
        rate,
      },
      heldFor: record.held_for,
      revision: record.revision,
    },
  };
}

function toMarks(record: RowRecord): Marks {
  const marks: Marks = {};
  if (record.streamed_lsn !== null) {
    const previousCommit = bigintOrNull(record.streamed_previous_commit);
    marks.streamed = { kind: 'streamed', lsn: BigInt(record.streamed_lsn), previousCommit };
  }
  if (record.snapshotted_lsn !== null) {
    marks.snapshotted = { kind: 'snapshotted', lsn: BigInt(record.snapshotted_lsn) };
  }
  if (record.interleaved_lsn !== null) {
    const previousCommit = BigInt(record.interleaved_previous_commit);
    marks.interleaved = {
      kind: 'interleaved',
      lsn: BigInt(record.interleaved_lsn),
      previousCommit,
    };
  }
  if (record.reread_lsn !== null) {
    marks.reread = {
      kind: 'reread',
      lsn: BigInt(record.reread_lsn),
      snapshot: record.reread_snapshot,
    };
  }
  if (record.imported_turn !== null) {
    const { imported_version: version, imported_turn: turn, imported_line: line } = record;
    marks.imported = { kind: 'imported', lsn: null, version, turn, line };
  }
  return marks;
}
