import { useFilters } from '../address/use-address';
import { useDays } from '../address/use-days';
import { withQuery } from '../address/with-query';
import { useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDays } from '../format/times';
import { Warnings } from '../reports/warnings';
import { Card } from '../ui/card';
import { DaysFilter } from '../ui/days-filter';
import { DownloadButton } from '../ui/download-button';
import { Empty } from '../ui/empty';
import { ChoiceFilter, CurrencyFilter } from '../ui/fields';
import { Loaded } from '../ui/loaded';
import { Screen } from '../ui/screen';
import { RevenueChart } from './revenue-chart';
import { type RevenueReport, WINDOWS, type WindowSize } from './revenue-report';
import { CurrencyTable, WindowTable } from './revenue-tables';
import { RevenueTile } from './revenue-tile';

const WINDOW_TITLES = Object.fromEntries(
  Object.entries(WINDOWS).map(([size, { title }]) => [size, title]),
);

export function RevenueScreen() {
  const [{ currency, window = '' }, change] = useFilters();
  const size = Object.hasOwn(WINDOWS, window) ? (window as WindowSize) : '1d';
  const days = useDays(WINDOWS[size].usualDays);
  const query = { ...days, currency, window: size };
  const answer = useAnswer<RevenueReport>(withQuery('/reports/revenue', query));

  const download = (
    <DownloadButton
      path={withQuery('/reports/revenue', { ...query, format: 'csv' })}
      fileName={`revenue-${days.from}-${days.to}.csv`}
    >
      CSV
    </DownloadButton>
  );
  return (
    <Screen title="Revenue" lead="Payments, less refunds and chargebacks." actions={download}>
      <div className="filters">
        <DaysFilter days={days} onChange={change} />
        <ChoiceFilter
          label="Window"
          value={size}
          options={WINDOW_TITLES}
          onChange={(window) => change({ window })}
        />
        <CurrencyFilter value={currency} onChange={(currency) => change({ currency })} />
      </div>
      <Loaded answer={answer}>
        {(report) =>
          report.rows.length > 0 ? (
            <Figures report={report} size={size} period={formatDays(days)} />
          ) : (
            <div className="card">
              <Empty title="No revenue on these days">Choose another period or currency.</Empty>
            </div>
          )
        }
      </Loaded>
    </Screen>
  );
}

function Figures(props: { report: RevenueReport; size: WindowSize; period: string }) {
  const { report, size, period } = props;
  const payments = counted(report.total.payment_count, 'payment');
  return (
    <>
      <Warnings warnings={report.warnings} />
      <div className="tiles">
        <RevenueTile label="Net revenue" report={report} measure="net" note={period} />
        <RevenueTile label="Gross" report={report} measure="gross" note={payments} />
        <RevenueTile label="Refunds" report={report} measure="refunds" />
        <RevenueTile label="Chargebacks" report={report} measure="chargebacks" />
      </div>
      <Card title="Net revenue" note={period}>
        <RevenueChart report={report} size={size} />
      </Card>
      <Card title="By currency" note="Each entry is converted at the rate of its own day.">
        <CurrencyTable report={report} />
      </Card>
      <Card title="By window" note="Newest first. The change is against the window before.">
        <WindowTable report={report} size={size} />
      </Card>
    </>
  );
}
