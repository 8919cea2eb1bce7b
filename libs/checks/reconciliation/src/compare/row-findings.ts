import { type Amount, compareAmounts, negate, sum, ZERO } from '@trueup/money';
import { type Queryable, queryRows, unnest } from '@trueup/postgres';
import type { PostingRow } from '@trueup/row-digests';
import type { Effect, Finding, Values } from '../report';
import type { RowDifference } from './differing-rows';

const FIELDS = ['transaction_type', 'customer_id', 'amount', 'currency', 'occurred_at'] as const;
const REVENUE_TYPES = ['PAYMENT', 'REFUND', 'CHARGEBACK'];

const either = ({ realtime, batch }: RowDifference) => (batch ?? realtime) as PostingRow;

/** Names the kind and the likely cause of each difference. */
export async function rowFindings(
  ledger: Queryable,
  differences: RowDifference[],
): Promise<Finding[]> {
  const holds = await holdsOf(ledger, differences.map(either));
  return differences.map((difference, index): Finding => {
    const { realtime, batch } = difference;
    const { source_table, source_key, customer_id } = either(difference);
    return {
      source_table,
      source_key: source_key ?? '',
      customer_id,
      ...diagnose(difference, holds[index]),
      realtime: valuesOf(realtime),
      batch: valuesOf(batch),
      fields: realtime && batch ? FIELDS.filter((field) => differ(field, realtime, batch)) : [],
      effects: netEffects([...effectOf(realtime, (amount) => amount), ...effectOf(batch, negate)]),
    };
  });
}

function diagnose(
  { realtime, batch }: RowDifference,
  hold: string | null | undefined,
): Pick<Finding, 'kind' | 'cause' | 'explanation'> {
  if (hold) return { kind: 'held', cause: 'held', explanation: hold };
  if (!realtime)
    return {
      kind: 'missing',
      cause: 'never_received',
      explanation: 'The change that posts it never arrived.',
    };
  if (batch)
    return { kind: 'different', cause: 'never_received', explanation: 'An edit never arrived.' };
  const explanation =
    'It was deleted, voided or moved to another day, and that change never arrived.';
  return { kind: 'extra', cause: 'deleted_unseen', explanation };
}

/** A discarded letter leaves its row held, so the row's state counts as well as open letters. */
async function holdsOf(ledger: Queryable, rows: PostingRow[]): Promise<(string | null)[]> {
  const { given, values } = unnest(
    {
      source_table: ['text', ([, row]) => row.source_table],
      source_key: ['text', ([, row]) => row.source_key],
      place: ['integer', ([index]) => index],
    },
    [...rows.entries()],
  );
  const found = await queryRows<{ hold: string | null }>(
    ledger,
    `SELECT coalesce(
       (SELECT format('Held as dead letter %s: %s', id, detail) FROM dead_letters
        WHERE resolved_at IS NULL AND source_table = given.source_table AND source_key = given.source_key LIMIT 1),
       (SELECT CASE held_for WHEN 'parent_missing' THEN 'It waits for a parent row, which never arrived or was deleted.'
                    ELSE 'Held for ' || held_for || ', and its dead letter was discarded.' END
        FROM source_rows JOIN sources ON sources.id = source_id
        WHERE source_table = given.source_table AND source_key = given.source_key)) AS hold
     FROM ${given} ORDER BY place`,
    values,
  );
  return found.map(({ hold }) => hold);
}

const valuesOf = (row: PostingRow | undefined): Values | null =>
  row ? Object.fromEntries(FIELDS.map((field) => [field, row[field]])) : null;

function differ(field: (typeof FIELDS)[number], a: PostingRow, b: PostingRow): boolean {
  if (field === 'amount' && a.amount && b.amount) return compareAmounts(a.amount, b.amount) !== 0;
  // To the millisecond, as in the checksums.
  if (field === 'occurred_at') return Date.parse(a[field] ?? '') !== Date.parse(b[field] ?? '');
  return a[field] !== b[field];
}

function effectOf(row: PostingRow | undefined, signed: (amount: Amount) => Amount): Effect[] {
  if (!row?.amount || row.currency === null) return [];
  const { day, currency, customer_id, transaction_type } = row;
  const amount = signed(row.amount);
  const isRevenue = day !== null && REVENUE_TYPES.includes(transaction_type ?? '');
  return [
    {
      day,
      currency,
      customer_id,
      net: isRevenue ? negate(amount) : ZERO,
      balance: customer_id === null ? ZERO : amount,
    },
  ];
}

function netEffects(effects: Effect[]): Effect[] {
  const [a, b] = effects;
  if (!a || !b || a.day !== b.day || a.currency !== b.currency || a.customer_id !== b.customer_id)
    return effects;
  return [{ ...a, net: sum([a.net, b.net]), balance: sum([a.balance, b.balance]) }];
}
