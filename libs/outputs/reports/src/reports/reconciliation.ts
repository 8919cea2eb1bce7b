import { daysOfMonth } from '@trueup/calendar';
import { z } from 'zod';
import { chosenDays, dayParameter, monthParameter } from '../parameters';
import { CSV_COLUMNS } from '../reconciliation/csv-lines';
import { acceptancesPart } from '../reconciliation/parts/acceptances';
import { breachesPart } from '../reconciliation/parts/breaches';
import { changesPart } from '../reconciliation/parts/changes';
import { findingsPart } from '../reconciliation/parts/findings';
import { repairsPart } from '../reconciliation/parts/repairs';
import { dailyRevenuePart, revenuePart } from '../reconciliation/parts/revenue';
import { rollForwardPart } from '../reconciliation/parts/roll-forward';
import { header, summaryPart } from '../reconciliation/parts/summary';
import { readReconciliation } from '../reconciliation/read-reconciliation';
import type { ReconciliationReport } from '../reconciliation/result';
import { BadReportRequest, type Report } from '../report';

const parameters = z.strictObject({
  month: monthParameter('one month, instead of a first and a last day'),
  from: dayParameter('the first business day (default: the last two days)'),
  to: dayParameter('the last business day (default: today)'),
  limit: z.coerce.number().int().min(1).default(1_000),
});

export const reconciliation: Report<typeof parameters, ReconciliationReport> = {
  name: 'reconciliation',
  title: 'Reconciliation report',
  description: 'the ledger against the source (default: the last two days)',
  parameters,
  usesRates: false,

  read(snapshot, { month, limit, ...days }) {
    if (month && (days.from ?? days.to))
      throw new BadReportRequest('Both a month and days were given.', 'Give one of them.');
    const range = month ? daysOfMonth(month) : chosenDays(days, snapshot.config);
    return readReconciliation(snapshot, range, limit);
  },

  header,
  parts: [
    summaryPart,
    breachesPart,
    revenuePart,
    rollForwardPart,
    changesPart,
    findingsPart,
    repairsPart,
    acceptancesPart,
    dailyRevenuePart,
  ],
  csvColumns: CSV_COLUMNS,
  fileSuffix: ({ from, to }, { month }) => month ?? `${from}-${to}`,
};
