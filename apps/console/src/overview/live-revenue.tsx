import { addDays } from '@trueup/calendar';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { withQuery } from '../address/with-query';
import { LIVE, useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDay, formatDays } from '../format/times';
import { RevenueChart } from '../revenue/revenue-chart';
import type { RevenueReport } from '../revenue/revenue-report';
import { CurrencyTable } from '../revenue/revenue-tables';
import { RevenueTile } from '../revenue/revenue-tile';
import { usePipeline } from '../shell/pipeline-context';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { Loaded, Loading } from '../ui/loaded';

const DAYS = 30;

/** The latest day that has revenue, and the month up to it. */
export function LiveRevenue({ beside }: { beside: ReactNode }) {
  const { last_day, today } = usePipeline();
  const to = last_day ?? today;
  const days = { from: addDays(to, 1 - DAYS), to };
  const month = useAnswer<RevenueReport>(withQuery('/reports/revenue', days), LIVE);
  const day = useAnswer<RevenueReport>(withQuery('/reports/revenue', { from: to, to }), LIVE);
  const report = month.error ? undefined : month.data;

  return (
    <>
      {last_day && [month, day].some(({ data, error }) => !data && !error) && <Loading />}
      {last_day && report && day.data && !day.error && (
        <div className="tiles">
          <RevenueTile
            label={to === today ? 'Net revenue today' : `Net revenue, ${formatDay(to)}`}
            report={day.data}
            measure="net"
            note={counted(day.data.total.payment_count, 'payment')}
          />
          <RevenueTile
            label={`Net revenue, ${DAYS} days`}
            report={report}
            measure="net"
            note={counted(report.total.payment_count, 'payment')}
          />
          <RevenueTile label="Refunds" report={report} measure="refunds" note={formatDays(days)} />
          <RevenueTile
            label="Chargebacks"
            report={report}
            measure="chargebacks"
            note={formatDays(days)}
          />
        </div>
      )}
      <div className="columns">
        <Card
          title="Net revenue by day"
          note={formatDays(days)}
          actions={<Link href="/revenue">All revenue</Link>}
        >
          <Loaded answer={month}>
            {(loaded) =>
              loaded.rows.length > 0 ? (
                <RevenueChart report={loaded} size="1d" />
              ) : (
                <Empty title="No revenue yet">The first payment will show here in seconds.</Empty>
              )
            }
          </Loaded>
        </Card>
        {beside}
      </div>
      {report && report.currencies.length > 0 && (
        <Card title="By currency" note={formatDays(days)}>
          <CurrencyTable report={report} />
        </Card>
      )}
    </>
  );
}
