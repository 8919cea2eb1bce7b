import type { Context } from '@trueup/host';
import { queryRows } from '@trueup/postgres';
import { EventDecoder, routeByTable } from '@trueup/projector';
import { adoptMapping } from '@trueup/store';
import { writeBatch } from '@trueup/write-path';
import { items, ITEMS_MAPPING } from './fixtures';
import type { TestPipeline } from './test-pipeline';

/** The `items` fixture for events with no schema, with these changes to its mapping. */
export const hintedItems = (mapping: object = {}, settings: object = {}) =>
  items({
    sources: { 'public.items': { ...ITEMS_MAPPING, decimals: 'string', ...mapping } },
    ...settings,
  });

let lastLsn = 0;

/** A streamed event of `items` as JSON, later than all that were made before it. */
export function itemEvent(op: string, row: object, source: object = {}): string {
  const usual = { kind: 'charge', customer: 'ann', currency: 'USD', at: '2026-03-01T12:00:00Z' };
  return JSON.stringify({
    op,
    before: op === 'd' ? row : null,
    after: op === 'd' ? null : { ...usual, ...row },
    source: { schema: 'public', table: 'items', lsn: ++lastLsn, ...source },
  });
}

/** Decodes events and sends them down the write path as one batch. */
export async function writeEvents(
  context: Context,
  events: string[],
  options?: Parameters<typeof writeBatch>[2],
): ReturnType<typeof writeBatch> {
  await adoptMapping(context.ledger, context.config);
  const decoder = new EventDecoder(context, 'dump');
  const messages = events.map((event, line) => ({
    origin: { kind: 'file' as const, name: 'events', partition: null, offset: BigInt(line + 1) },
    key: null,
    value: Buffer.from(event),
  }));
  const { inputs } = await decoder.decode('events', messages, routeByTable(decoder.tables));
  return writeBatch(context, inputs, options);
}

/** What a query on the ledger gives, each row as its values with spaces between. */
export async function ledgerLines(
  { ledger }: TestPipeline,
  sql: string,
  values: unknown[] = [],
): Promise<string[]> {
  const rows = await queryRows<object>(ledger, sql, values);
  return rows.map((row) => Object.values(row).map(String).join(' '));
}
