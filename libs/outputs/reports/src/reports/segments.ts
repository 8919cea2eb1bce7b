import { type Amount, compareAmounts } from '@trueup/money';
import { queryRows } from '@trueup/postgres';
import { counted } from '@trueup/text';
import { isSpendRevaluing, lifetimeSpend, spendOf } from '@trueup/windows';
import { z } from 'zod';
import { DAYS, scopeOf } from '../parameters';
import { HOW_TO_VALUE, REVALUING } from '../rate-warnings';
import { percent, tally } from '../report-sql';
import type { Row } from '../table-definition';
import { tableReport } from '../table-report';

const LOWEST_SEGMENT = 'New';

export const segments = tableReport({
  name: 'segments',
  title: 'Customer segments',
  description: 'customers grouped by how much they have spent',
  parameters: z.strictObject(DAYS),
  tables: [
    {
      name: 'rows',
      title: 'Segments',
      lead: 'Spend is payments less refunds and chargebacks.',
      columns: [
        ['segment', 'text', 'Segment'],
        ['spend_over', 'converted', 'Over'],
        ['customer_count', 'count', 'Customers'],
        ['customer_percent', 'percent', 'Share'],
        ['spend', 'converted', 'Spend'],
        ['spend_percent', 'percent', 'Share'],
        ['average_spend', 'converted', 'Average'],
        ['payment_count', 'count', 'Payments'],
      ],
    },
  ],

  async read({ tx, config }, days) {
    const isLifetime = !days.from && !days.to;
    const spends = isLifetime
      ? await lifetimeSpend(tx)
      : spendOf(
          `(SELECT * FROM valued_entries WHERE ${scopeOf(days, config.timezone).includes('occurred_at')})`,
        );
    const bounds = Object.entries<Amount>(config.reports.segments).sort(([, a], [, b]) =>
      compareAmounts(b, a),
    );
    const place = bounds.map(([, over], index) => `WHEN spend > ${over} THEN ${index + 1}`);

    // Those with an entry that has no value cannot be placed. They are counted, in place 0.
    const found = await queryRows<Row & { customer_count: number; unplaced?: number }>(
      tx,
      `WITH placed AS (
         SELECT CASE WHEN unvalued_count <> 0 THEN 0 ${place.join(' ')} ELSE ${bounds.length + 1} END AS place,
                count(*) AS customers, sum(spend) AS spend, sum(payment_count) AS payments
         FROM ${spends} spends WHERE payment_count <> 0 OR spend <> 0 OR unvalued_count <> 0 GROUP BY 1)
       SELECT segment, spend_over, ${tally('customers')} AS customer_count,
              ${percent('coalesce(customers, 0)', 'sum(customers) OVER ()')} AS customer_percent, coalesce(spend, 0) AS spend,
              ${percent('coalesce(spend, 0)', 'sum(spend) OVER ()')} AS spend_percent,
              divide_half_even(spend, customers * minor_unit) * minor_unit AS average_spend,
              ${tally('payments')} AS payment_count, ${tally('(SELECT customers FROM placed WHERE place = 0)')} AS unplaced
       FROM valuation, unnest($1::text[], $2::numeric[]) WITH ORDINALITY named (segment, spend_over, place)
       LEFT JOIN placed USING (place) ORDER BY place`,
      [[...bounds.map(([name]) => name), LOWEST_SEGMENT], bounds.map(([, over]) => over)],
    );
    const unplaced = found[0]?.unplaced ?? 0;
    for (const row of found) delete row.unplaced;
    const customers = found.reduce((sofar, row) => sofar + row.customer_count, 0);
    return {
      summary: `${counted(customers, 'customer')} in ${counted(found.length, 'segment')}`,
      warnings: [
        ...(unplaced > 0
          ? [
              `Left out: ${counted(unplaced, 'customer')} with entries that have no rate. ${HOW_TO_VALUE}`,
            ]
          : []),
        ...(isLifetime && (await isSpendRevaluing(tx)) ? [REVALUING] : []),
      ],
      unplaced_count: unplaced,
      rows: found,
    };
  },
});
