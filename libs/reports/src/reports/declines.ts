import { counted } from '@trueup/finance';
import { queryOne } from '@trueup/postgres';
import { z } from 'zod';
import { isRowOf, leftOut, requireAttributes, sourcesOf } from '../mapped-tables';
import { DAYS, matches, MERCHANT, scopeOf } from '../parameters';
import { defineReport } from '../report';
import { listRows, percent, tally } from '../report-sql';

export const declines = defineReport({
  name: 'declines',
  title: 'Declines',
  description: 'declined payments, counted by reason',
  parameters: z.strictObject({ ...DAYS, ...MERCHANT }),
  parts: [
    {
      name: 'total',
      title: 'All',
      lead: 'A decline is a payment that posts nothing and has a reason. An attempt is that, or a posted one.',
      columns: [
        ['attempt_count', 'count', 'Attempts'],
        ['count', 'count', 'Declines'],
        ['decline_percent', 'percent', 'Declined'],
      ],
    },
    {
      name: 'rows',
      title: 'By reason',
      lead: 'The most frequent first.',
      columns: [
        ['reason', 'text', 'Reason'],
        ['count', 'count', 'Declines'],
        ['share_percent', 'percent', 'Share'],
      ],
    },
  ],

  async read({ tx, config }, { merchant, ...days }) {
    const payments = sourcesOf(config, 'PAYMENT');
    const used = requireAttributes(payments, 'decline_reason', ...(merchant ? ['merchant'] : []));
    // A declined row's type may be one that the mapping has no word for.
    const attempts = `FROM row_details detail
      WHERE coalesce(transaction_type, 'PAYMENT') = 'PAYMENT' AND ${isRowOf(used)}
        AND ${scopeOf(days, config.timezone).includes('occurred_at')} AND ${matches("attributes ->> 'merchant'", merchant)}`;
    const isDeclined = "NOT is_posted AND attributes ->> 'decline_reason' <> ''";

    const rows = await listRows(
      tx,
      `SELECT attributes ->> 'decline_reason' AS reason, ${tally('count(*)')} AS count,
              ${percent('count(*)', 'sum(count(*)) OVER ()')} AS share_percent
       ${attempts} AND ${isDeclined} GROUP BY 1 ORDER BY 2 DESC, 1`,
    );
    const total = await queryOne<{ attempt_count: number; count: number }>(
      tx,
      `SELECT ${tally('made')} AS attempt_count, ${tally('declined')} AS count, ${percent('declined', 'made')} AS decline_percent
       FROM (SELECT count(*) AS made, count(*) FILTER (WHERE NOT is_posted) AS declined
             ${attempts} AND (is_posted OR ${isDeclined})) counts`,
    );
    return {
      summary: `${counted(total.count, 'decline')} in ${counted(total.attempt_count, 'attempt')}`,
      warnings: leftOut(payments, used),
      total,
      rows,
    };
  },
});
