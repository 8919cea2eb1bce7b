import { businessDay, type DayRange } from '@trueup/calendar';
import { isSource, keepsDetails } from '@trueup/mapping';
import { cutRun } from '@trueup/period-close';
import { z } from 'zod';
import { having, isOfMerchant, isRowOf, leftOut, requireAttributes } from '../mapped-tables';
import { dayParameter, MERCHANT, scopeOf } from '../parameters';
import { coveringRun } from '../reconciliation/find-runs';
import { BadReportRequest } from '../report';
import { listRows, tally } from '../report-sql';
import { undatedWarnings } from '../shortfalls';
import { type Books, tableReport } from '../table-report';

const VERDICTS = {
  match: 'The books match the source',
  within_tolerance: 'The books are within tolerance',
  mismatch: 'The books differ from the source',
  not_checked: 'Not reconciled yet',
};

export const dailyRecon = tableReport({
  name: 'daily-recon',
  title: 'Daily reconciliation',
  description: "a day's totals by status, and its reconciliation result",
  parameters: z.strictObject({
    date: dayParameter('the business day (default: today)'),
    from: dayParameter('instead, the first of several days'),
    to: dayParameter('the last of them (default: today)'),
    ...MERCHANT,
  }),
  tables: [
    {
      name: 'rows',
      title: 'By status',
      lead: 'Each row as it stands now, whether it posts or not.',
      columns: [
        ['day', 'text', 'Day'],
        ['source_table', 'text', 'Table'],
        ['type', 'text', 'Type'],
        ['status', 'text', 'Status'],
        ['is_posted', 'flag', 'Posted'],
        ['currency', 'text', 'Currency'],
        ['count', 'count', 'Rows'],
        ['amount', 'money', 'Amount'],
      ],
    },
    {
      name: 'reconciliation',
      title: 'Reconciliation',
      lead: 'The latest run that covers the day. It is of all merchants.',
      columns: [
        ['status', 'text', 'Result'],
        ['run_id', 'text', 'Run'],
        ['finished_at', 'time', 'Finished'],
        ['finding_count', 'count', 'Findings'],
      ],
    },
    {
      name: 'totals',
      title: 'Net revenue',
      lead: 'As that run compared it.',
      columns: [
        ['currency', 'text', 'Currency'],
        ['realtime', 'money', 'Ledger'],
        ['batch', 'money', 'Source'],
        ['difference', 'money', 'Difference'],
      ],
    },
  ],

  async read(books, { date, from, to, merchant }) {
    const { tx, config } = books;
    if (date && (from ?? to))
      throw new BadReportRequest('Both a date and a range were given.', 'Give one of them.');
    const last = date ?? to ?? businessDay(Date.now(), config.timezone);
    const days = { from: from ?? last, to: last };
    const scope = scopeOf(days, config.timezone);
    const sources = config.mappings.filter(isSource);
    requireAttributes(sources, 'status');
    const used =
      merchant === undefined
        ? sources.filter(({ meaning }) => keepsDetails(meaning))
        : [...having(sources, 'merchant'), ...having(sources, 'payment')];
    const isWanted = `${isRowOf(used)} AND ${isOfMerchant(config, merchant)}`;

    const rows = await listRows(
      tx,
      `SELECT ${scope.dayOf('occurred_at')} AS day, source_table, transaction_type AS type,
              attributes ->> 'status' AS status, is_posted, currency, ${tally('count(*)')} AS count,
              CASE transaction_type WHEN 'PAYMENT' THEN -sum(amount) ELSE sum(amount) END AS amount
       FROM row_details detail
       WHERE ${scope.includes('occurred_at')} AND ${isWanted}
       GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY 1, 2, 3, 4, 5, 6`,
    );
    const { warnings, ...checked } = await readCheck(books, days);
    return {
      summary: VERDICTS[checked.reconciliation.status],
      warnings: [
        ...warnings,
        ...leftOut(sources, used),
        ...(await undatedWarnings(tx, isWanted, 'row')),
      ],
      ...days,
      rows,
      ...checked,
    };
  },
});

async function readCheck({ tx, config: { timezone } }: Books, days: DayRange) {
  const run = await coveringRun(tx, days);
  const ranOn = run ? businessDay(Date.parse(run.started_at), timezone) : '';
  const recheck = `trueup reconcile --from ${days.from} --to ${days.to}`;
  // A run over everything says nothing of a day that had not begun.
  if (!run || ranOn < days.to) {
    return {
      warnings: [`No run covers this. Run: ${recheck}`],
      reconciliation: {
        status: 'not_checked' as const,
        run_id: null,
        finished_at: null,
        finding_count: null,
      },
      totals: [],
    };
  }
  const {
    run: { status },
    finding_count,
    currency_totals,
  } = cutRun(run, days, timezone);
  return {
    warnings: [
      ...(status === 'mismatch' ? [`To see the rows that differ, run: ${recheck}`] : []),
      ...(ranOn === days.to ? ['The day was not over when it was checked.'] : []),
    ],
    reconciliation: { status, run_id: run.id, finished_at: run.finished_at, finding_count },
    totals: currency_totals.map(({ currency, realtime, batch, difference }) => ({
      currency,
      realtime,
      batch,
      difference,
    })),
  };
}
