import {
  commitOrder,
  customerTotals,
  entriesBetween,
  ONE_ENTRY,
  type Step,
} from '@trueup/followers';
import { type Connection, queryRows, unnest } from '@trueup/postgres';
import {
  columnsOf,
  describeEntry,
  DESCRIPTION,
  mappedTables,
  rowAttributes,
} from './describe-entry';

export const VALUATION = [
  'reporting_currency',
  'reporting_amount',
  'rate',
  'rate_date',
  'rate_source',
];

const COPIED = [
  ...[
    'entry_id',
    'batch_id',
    'occurred_at',
    'source_table',
    'source_key',
    'customer_id',
    'currency',
  ],
  ...VALUATION,
];

/** Apart from `customer_spend`, since an entry needs its customer's totals as of that very entry. */
const TOTALS = customerTotals('customer_totals', {
  by: ['currency'],
  figures: { count: 'sign', magnitude: 'sign * abs(amount)' },
});

type Cancellation = Record<'original' | 'reversal', string>;

/** Gives a step's entries their first version. */
export async function addEntries(tx: Connection, step: Step): Promise<void> {
  await tx.query("SET LOCAL work_mem = '32MB'");
  const cancellations = await cancelOriginals(tx, step);
  const tables = await mappedTables(tx);
  // The sort ends all lookups before the first insert. Else each would wade through the new rows.
  await tx.query(
    `WITH counted AS (${countEntries(step)}),
     totalled AS (${TOTALS.add('counted')})
     INSERT INTO entry_context (${[...COPIED, ...DESCRIPTION].join(', ')},
                                stands, lifetime_count, average_amount, seconds_since_last)
     SELECT * FROM (
     SELECT ${columnsOf('entry', COPIED)}, ${columnsOf('described', DESCRIPTION)}, stands, lifetime.count,
            round(lifetime.magnitude / nullif(lifetime.count, 0), 6),
            CASE WHEN NOT is_reversal THEN floor(extract(epoch FROM occurred_at - greatest(
              previous_in_step, CASE WHEN before.count > 0 THEN ${PREVIOUS_STORED} END))) END
     FROM counted entry
     LEFT JOIN LATERAL (SELECT count, magnitude FROM customer_totals
                        WHERE (customer_id, currency) = (entry.customer_id, entry.currency) OFFSET 0) before ON true,
     LATERAL (SELECT coalesce(before.count, 0) + count_in_step AS count,
                     coalesce(before.magnitude, 0) + magnitude_in_step AS magnitude) lifetime,
     ${describeEntry(tables, rowAttributes(tables))} described OFFSET 0) due
     ORDER BY entry_id`,
  );
  await describeAsOriginals(tx, cancellations);
}

const PREVIOUS_STORED = `(
  SELECT max(occurred_at) FROM entry_context
  WHERE stands AND customer_id = entry.customer_id AND currency = entry.currency COLLATE "C"
    AND occurred_at <= entry.occurred_at)`;

/** As SQL: the step's entries, each with what the step itself adds to its customer's figures. */
const countEntries = (step: Step) => `
  SELECT *, sum(sign) OVER as_recorded AS count_in_step,
         sum(sign * abs(amount)) OVER as_recorded AS magnitude_in_step,
         max(occurred_at) FILTER (WHERE stands) OVER as_occurred AS previous_in_step
  FROM (SELECT ${COPIED.join(', ')}, amount, is_reversal, ${commitOrder(step)} AS place,
               ${ONE_ENTRY} AS sign,
               NOT bool_or(is_reversal) OVER (
                 PARTITION BY source_key COLLATE "C", source_table COLLATE "C", revision) AS stands
        FROM ${entriesBetween(step.after, step.through, 'valued_entries')} valued) entry
  WINDOW as_recorded AS (PARTITION BY customer_id, currency ORDER BY place, entry_id ROWS UNBOUNDED PRECEDING),
         as_occurred AS (PARTITION BY customer_id, currency ORDER BY occurred_at, place, entry_id
                         ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;

/** A row has one standing entry at most, so that is the one which its first reversal cancels. */
function cancelOriginals(tx: Connection, { after, through }: Step): Promise<Cancellation[]> {
  return queryRows(
    tx,
    `UPDATE entry_context original SET stands = false
     FROM (SELECT DISTINCT ON (source_table, source_key) * FROM ${entriesBetween(after, through)} entry
           WHERE is_reversal ORDER BY source_table, source_key, revision) reversal
     WHERE original.stands
       AND (original.customer_id, original.currency, original.occurred_at, original.source_table, original.source_key)
         = (reversal.customer_id, reversal.currency, reversal.occurred_at, reversal.source_table, reversal.source_key)
     RETURNING original.entry_id AS original, reversal.entry_id AS reversal`,
  );
}

/** The row has moved on by now. With its old description, sums by merchant or tier cancel too. */
async function describeAsOriginals(tx: Connection, cancellations: Cancellation[]): Promise<void> {
  if (cancellations.length === 0) return;
  const { given, values } = unnest<Cancellation>(
    {
      original_id: ['bigint', ({ original }) => original],
      reversal_id: ['bigint', ({ reversal }) => reversal],
    },
    cancellations,
  );
  await tx.query(
    `UPDATE entry_context reversal SET (${DESCRIPTION.join(', ')}) = (${columnsOf('original', DESCRIPTION)})
     FROM ${given} JOIN entry_context original ON original.entry_id = original_id
     WHERE reversal.entry_id = reversal_id
       AND (${columnsOf('reversal', DESCRIPTION)}) IS DISTINCT FROM (${columnsOf('original', DESCRIPTION)})`,
    values,
  );
}
