import { formatAmount, formatChange, formatNumber, formatPercent } from '../format/figures';
import { formatDay } from '../format/times';
import { Badge } from '../ui/badge';
import { LongTable } from '../ui/long-table';
import { type Column, Table } from '../ui/table';
import { Time } from '../ui/time';
import type { Measure, RevenueReport, RevenueWindow, WindowSize } from './revenue-report';

type Figures = Omit<RevenueReport['currencies'][number], 'share_percent'>;

const native = (title: string, measure: Measure): Column<Figures> => ({
  title,
  figure: (row) => formatAmount(row[measure], row.currency),
  isStrong: measure === 'net',
});

const figureColumns = ({ reporting_currency: to }: RevenueReport): Column<Figures>[] => [
  { title: 'Currency', cell: (row) => row.currency },
  native('Net', 'net'),
  {
    title: `Net in ${to}`,
    figure: (row) => row.reporting_net && formatAmount(row.reporting_net, to),
  },
  native('Gross', 'gross'),
  native('Refunds', 'refunds'),
  native('Chargebacks', 'chargebacks'),
  { title: 'Payments', figure: (row) => formatNumber(row.payment_count) },
];

export function CurrencyTable({ report }: { report: RevenueReport }) {
  return (
    <Table
      label="Revenue by currency"
      rows={report.currencies}
      columns={[
        ...figureColumns(report),
        { title: 'Share', figure: (row) => row.share_percent && formatPercent(row.share_percent) },
      ]}
    />
  );
}

export function WindowTable({ report, size }: { report: RevenueReport; size: WindowSize }) {
  const start = ({ day, window_start, restated_at }: RevenueWindow) => (
    <>
      {size === '1d' ? formatDay(day) : <Time at={window_start} />}{' '}
      {restated_at && <Badge>Restated</Badge>}
    </>
  );
  return (
    <LongTable<RevenueWindow>
      label="Revenue by window"
      rows={report.rows.toSorted((a, b) => Date.parse(b.window_start) - Date.parse(a.window_start))}
      columns={[
        { title: size === '1d' ? 'Day' : 'Start', cell: start },
        ...figureColumns(report),
        {
          title: 'Change',
          figure: (row) => row.change_percent && formatChange(row.change_percent),
        },
      ]}
    />
  );
}
