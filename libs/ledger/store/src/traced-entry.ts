import type { TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import { ORIGIN_IN_WORDS } from './origin-columns';

/** An entry of history with where it came from, written as in JSON. */
export interface Entry {
  entry_id: string;
  occurred_at: string;
  recorded_at: string;
  source_table: string;
  source_key: string;
  customer_id: string;
  transaction_type: TransactionType;
  amount: Amount;
  currency: string;
  is_reversal: boolean;
  origin: {
    kind: string;
    text: string;
    topic?: string;
    partition?: number;
    offset?: string;
    file?: string;
    line?: string;
    dead_letter?: string;
    /** The id of a repair or a restatement in the audit log. */
    action?: string;
    run?: string;
    requested_by?: string;
  };
  source_lsn: string | null;
  source_xid: string | null;
  source_committed_at: string | null;
}

/** As SQL over a history row: the members of an Entry. */
export const ENTRY_COLUMNS = `
  entry_id, occurred_at, recorded_at, source_table, source_key, customer_id, transaction_type,
  amount, currency, is_reversal, source_lsn, source_xid, source_committed_at,
  jsonb_build_object('kind', origin, 'text', ${ORIGIN_IN_WORDS}) || CASE origin
    WHEN 'kafka' THEN jsonb_build_object('topic', origin_name, 'partition', origin_partition, 'offset', origin_offset::text)
    WHEN 'file' THEN jsonb_build_object('file', origin_name, 'line', origin_offset::text)
    WHEN 'replay' THEN jsonb_build_object('dead_letter', origin_offset::text)
    ELSE coalesce(
      (SELECT jsonb_strip_nulls(jsonb_build_object('action', id::text, 'run', details ->> 'run', 'requested_by', actor))
       FROM audit_log WHERE id = origin_offset), '{}')
  END AS origin`;
