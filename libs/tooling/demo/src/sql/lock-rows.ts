import { type Connection, queryRows } from '@trueup/postgres';
import type { Lookup } from '../model/plan-batch';
import { type Row, type Table, TABLES } from '../model/rows';
import { columnList, COLUMNS } from './columns';
import { decodeRow, type StoredRow } from './row-codec';

/** Keeps a lookup cheap when few rows have the wanted status. */
const SEARCH_KEYS = 50;

/** Any change to a missed payment would heal its drift, and a planted bad row must not breed. */
const ELIGIBLE: Partial<Record<Table, string>> = {
  subscriptions: 'price > 0',
  invoices: 'tax >= 0 AND total > tax',
  payments: 'note IS NULL AND amount_minor > 0',
};

/** Finds and locks the rows. It skips those locked by others, so generators cannot deadlock. */
export async function lockRows(tx: Connection, lookups: Lookup[]): Promise<Map<Lookup, Row>> {
  const found = new Map<Lookup, Row>();
  for (const table of TABLES) {
    const wanted = lookups.filter((lookup) => lookup.table === table);
    if (wanted.length === 0) continue;
    const matches = await queryRows<StoredRow & { position: number }>(tx, lookupSql(table), [
      wanted.map(({ fromKey }) => fromKey),
      wanted.map(({ status }) => status),
    ]);
    for (const match of matches) {
      const lookup = wanted[match.position - 1];
      const row = decodeRow(table, match);
      if (lookup && row) found.set(lookup, row);
    }
  }
  return found;
}

function lookupSql(table: Table): string {
  const hasStatus = 'status' in COLUMNS[table];
  return `
    SELECT wanted.position::integer, match.*
    FROM unnest($1::bigint[], $2::text[]) WITH ORDINALITY AS wanted (key, state, position)
    CROSS JOIN LATERAL (
      SELECT ${columnList(table)}
      FROM billing.${table}
      WHERE id BETWEEN wanted.key AND wanted.key + ${SEARCH_KEYS}
        AND ${hasStatus ? '(wanted.state IS NULL OR status::text = wanted.state)' : 'true'}
        AND ${ELIGIBLE[table] ?? 'true'}
      ORDER BY id
      LIMIT 1
      FOR UPDATE SKIP LOCKED
    ) AS match`;
}
