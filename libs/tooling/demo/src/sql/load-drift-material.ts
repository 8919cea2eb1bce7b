import { type Connection, queryRows } from '@trueup/postgres';
import { CURRENCIES, type Currency } from '../model/currencies';
import type { DriftMaterial } from '../model/plan-drift';
import { columnList } from './columns';
import { decodeRow, type StoredRow } from './row-codec';

const MISSED_PAYMENTS = 3;
/** Reaches back to the start of today in any time zone, also on the day that the clocks go back. */
const TODAY_BEGAN = `now() - interval '25 hours'`;

export async function loadDriftMaterial(tx: Connection): Promise<DriftMaterial> {
  return {
    payers: await readPayers(tx),
    recentPayments: await lockRecentPayments(tx),
    turnoverMinor: await readTurnover(tx),
    nowMs: Date.now(),
  };
}

async function readPayers(tx: Connection) {
  const payers = await queryRows<{ id: string; currency: Currency }>(
    tx,
    'SELECT id, currency FROM billing.customers WHERE currency = ANY ($1) ORDER BY id LIMIT $2',
    [Object.keys(CURRENCIES), MISSED_PAYMENTS],
  );
  return payers.map(({ id, currency }) => ({ id: BigInt(id), currency }));
}

async function lockRecentPayments(tx: Connection) {
  const stored = await queryRows<StoredRow>(
    tx,
    `SELECT ${columnList('payments')}
     FROM billing.payments
     WHERE status = 'succeeded' AND note IS NULL AND completed_at > ${TODAY_BEGAN}
       AND amount_minor > 0 AND refundable_minor = amount_minor
     ORDER BY id DESC
     LIMIT 2
     FOR UPDATE SKIP LOCKED`,
  );
  return stored.flatMap((row) => decodeRow('payments', row) ?? []);
}

async function readTurnover(tx: Connection) {
  const totals = await queryRows<{ currency: Currency; minor: string }>(
    tx,
    `SELECT currency, round(
       (SELECT coalesce(sum(abs(amount_minor)), 0) FROM billing.payments
        WHERE currency = known.currency AND completed_at > ${TODAY_BEGAN}) +
       (SELECT coalesce(sum(abs(amount)), 0) * 10::numeric ^ decimals FROM billing.refunds
        WHERE currency = known.currency AND refunded_at > ${TODAY_BEGAN} AND amount <> 'NaN')
     ) AS minor
     FROM unnest($1::text[], $2::integer[]) AS known (currency, decimals)`,
    [Object.keys(CURRENCIES), Object.values(CURRENCIES).map(({ decimals }) => decimals)],
  );
  return Object.fromEntries(totals.map(({ currency, minor }) => [currency, BigInt(minor)]));
}
