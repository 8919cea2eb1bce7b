import type { Section, Table } from '@trueup/documents';
import { formatAmount, isZero, subtract } from '@trueup/money';
import type { CurrencyTotal } from '@trueup/period-close';
import type { Part } from '../../report';
import type { Line } from '../csv-lines';
import { figureColumns } from '../in-words';
import type { ReconciliationReport } from '../result';

const TOTAL_COLUMNS = figureColumns(
  'Payments',
  'Gross',
  'Refunds',
  'Chargebacks',
  'Net, ledger',
  'Net, source',
  'Difference',
);

export const revenuePart: Part<ReconciliationReport> = {
  section: (report) => report.run && revenueSection(report),
  csvRows: ({ currency_totals, totals }) => [
    ...currency_totals.flatMap((total) => totalLines('total', total)),
    ...totals.flatMap((total) => totalLines('day', total)),
  ],
};

/** An appendix. In CSV the days come right after their totals. */
export const dailyRevenuePart: Part<ReconciliationReport> = {
  section: (report) =>
    report.from < report.to && report.totals.length > 0 ? dailySection(report) : null,
};

function revenueSection({ currency_totals }: ReconciliationReport): Section {
  const rows = currency_totals.map((total) => totalRow(total.currency, total));
  return {
    title: 'Revenue, ledger against source',
    lead:
      rows.length > 0
        ? 'Net is gross payments less refunds and chargebacks. The difference is the ledger less the source.'
        : 'Neither side has revenue in these days.',
    tables: [{ columns: [['Currency', 'code'], ...TOTAL_COLUMNS], rows }],
  };
}

function dailySection({ currency_totals, totals }: ReconciliationReport): Section {
  return {
    title: 'Revenue by day',
    lead: 'Days with no revenue on either side are left out.',
    isAppendix: true,
    tables: currency_totals.map((whole) => ({
      caption: `${whole.currency} by day`,
      columns: [['Day', 'code'], ...TOTAL_COLUMNS],
      rows: [
        ...totals
          .filter(({ currency }) => currency === whole.currency)
          .map((total) => totalRow(total.day, total)),
        { ...totalRow('Total', whole), mark: 'total' },
      ],
    })),
  };
}

function totalRow(label: string, total: CurrencyTotal): Table['rows'][number] {
  const { currency, gross, refunds, chargebacks, payment_count, realtime, batch, difference } =
    total;
  const amounts = [
    gross.realtime,
    refunds.realtime,
    chargebacks.realtime,
    realtime,
    batch,
    difference,
  ];
  return {
    cells: [
      label,
      BigInt(payment_count.realtime).toLocaleString('en'),
      ...amounts.map((amount) => formatAmount(amount, currency)),
    ],
    mark: isZero(difference) ? undefined : 'differs',
  };
}

function totalLines(section: string, total: CurrencyTotal & { day?: string }): Line[] {
  const { day, currency, gross, refunds, chargebacks, payment_count } = total;
  return Object.entries({ gross, refunds, chargebacks, net: total, payment_count }).map(
    ([item, { realtime, batch }]) => ({
      section,
      item,
      day,
      currency,
      ledger: realtime,
      source: batch,
      difference: subtract(realtime, batch),
    }),
  );
}
