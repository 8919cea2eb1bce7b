import { queryOne } from '@trueup/postgres';
import { counted } from '@trueup/text';
import { z } from 'zod';
import { isRowOf, leftOut, requireAttributes, sourcesOf } from '../mapped-tables';
import { DAYS, matches, MERCHANT, scopeOf } from '../parameters';
import { percent } from '../report-sql';
import { undatedWarnings } from '../shortfalls';
import type { Row } from '../table-definition';
import { tableReport } from '../table-report';

/** Some providers put a whole message, with its ids, where the reason goes. */
const MAX_REASONS = 1_000;

interface Declines {
  total: { attempt_count: number; count: number };
  rows: Row[];
}

export const declines = tableReport({
  name: 'declines',
  title: 'Declines',
  description: 'declined payments, counted by reason',
  parameters: z.strictObject({ ...DAYS, ...MERCHANT }),
  tables: [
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
      lead: `The most frequent first, up to ${MAX_REASONS.toLocaleString('en')}.`,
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
    const isAttempt = `(is_posted OR attributes ->> 'decline_reason' <> '') AND coalesce(transaction_type, 'PAYMENT') = 'PAYMENT'
      AND ${isRowOf(used)} AND ${matches("attributes ->> 'merchant'", merchant)}`;
    const isOfAllTime = !days.from && !days.to;
    const { total, rows } = await queryOne<Declines>(
      tx,
      `WITH outcomes AS (
         SELECT CASE WHEN NOT is_posted THEN attributes ->> 'decline_reason' END AS reason, count(*)
         FROM row_details detail
         WHERE ${isAttempt} AND ${isOfAllTime ? 'true' : scopeOf(days, config.timezone).includes('occurred_at')}
         GROUP BY 1)
       SELECT json_build_object('attempt_count', made, 'count', declined,
                                'decline_percent', ${percent('declined', 'made')}::text) AS total,
              ARRAY(SELECT to_json(listed) FROM (
                SELECT reason, count, ${percent('count', 'declined')}::text AS share_percent FROM outcomes
                WHERE reason IS NOT NULL ORDER BY count DESC, reason LIMIT ${MAX_REASONS}) listed) AS rows
       FROM (SELECT coalesce(sum(count), 0) AS made, coalesce(sum(count) FILTER (WHERE reason IS NOT NULL), 0) AS declined
             FROM outcomes) counts`,
    );
    return {
      summary: `${counted(total.count, 'decline')} in ${counted(total.attempt_count, 'attempt')}`,
      warnings: [
        ...leftOut(payments, used),
        ...(isOfAllTime ? [] : await undatedWarnings(tx, isAttempt, 'decline')),
      ],
      total,
      rows,
    };
  },
});
