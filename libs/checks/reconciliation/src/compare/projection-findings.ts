import { entriesThrough } from '@trueup/followers';
import { type Amount, parseAmount, subtract, ZERO } from '@trueup/money';
import { queryPages, type DayScope } from '@trueup/postgres';
import { BALANCE_DIFFERENCES, type BalanceDifference } from '@trueup/recovery';
import { FIGURES, windowDifferences } from '@trueup/windows';
import type { Finding } from '../report';
import type { LedgerAtCut } from './ledger-at-cut';

const ALTERED = {
  cause: 'projection_altered',
  explanation: 'It does not follow from history, so something else wrote to it.',
} as const;

const amountOrZero = (text: string | null | undefined): Amount => parseAmount(text ?? '') ?? ZERO;

/** NaN and the infinities are something. */
const isNothing = (text = ''): boolean => /^[0.]+$/.test(text);

/** The balances that do not follow from history. */
export async function* balanceFindings(ledger: LedgerAtCut): AsyncGenerator<Finding[]> {
  for await (const page of queryPages<BalanceDifference>(ledger.tx, BALANCE_DIFFERENCES)) {
    yield page.map(balanceFinding);
  }
}

/** The windows that do not follow from history. */
export async function* windowFindings(
  ledger: LedgerAtCut,
  scope: DayScope,
): AsyncGenerator<Finding[]> {
  const entries = `(SELECT * FROM ${entriesThrough(ledger.aggregated)} entry WHERE ${scope.includes('occurred_at')})`;
  const windows = `(SELECT * FROM revenue_windows WHERE ${scope.includes('window_start')})`;
  const sql = `SELECT *, ${scope.dayOf('window_start')} AS day FROM ${windowDifferences(entries, windows)} difference`;
  for await (const page of queryPages<WindowRecord>(ledger.tx, sql)) yield page.map(windowFinding);
}

function balanceFinding({
  customer_id: customerId,
  currency,
  held,
  due,
}: BalanceDifference): Finding {
  const balance = subtract(amountOrZero(held), due ?? ZERO);
  return {
    source_table: 'customer_balances',
    source_key: `${customerId} ${currency}`,
    kind: held === null ? 'missing' : due === null ? 'extra' : 'different',
    customer_id: customerId,
    ...ALTERED,
    realtime: held === null ? null : { current_balance: held },
    batch: due === null ? null : { current_balance: due },
    fields: ['current_balance'],
    effects: [{ day: null, currency, customer_id: customerId, net: ZERO, balance }],
  };
}

type WindowRecord = Record<string, string> &
  Record<'window_size' | 'window_start' | 'currency' | 'day', string>;

function windowFinding(window: WindowRecord): Finding {
  const { window_size, window_start, currency, day } = window;
  const fields = FIGURES.filter((name) => !isNothing(window[name]));
  const isEmpty = (prefix: string) => FIGURES.every((name) => isNothing(window[prefix + name]));
  const values = (prefix: string) =>
    Object.fromEntries(fields.map((name) => [name, window[prefix + name] ?? null]));
  // The totals are those of the daily windows, so only these add to their difference.
  const net =
    window_size === '1d'
      ? subtract(amountOrZero(window.held_net), amountOrZero(window.due_net))
      : ZERO;
  return {
    source_table: 'revenue_windows',
    source_key: `${window_size} ${window_start} ${currency}`,
    kind: isEmpty('held_') ? 'missing' : isEmpty('due_') ? 'extra' : 'different',
    customer_id: null,
    ...ALTERED,
    realtime: values('held_'),
    batch: values('due_'),
    fields,
    effects: [{ day, currency, customer_id: null, net, balance: ZERO }],
  };
}
