import type { PeriodList } from '@trueup/api';
import { isDay } from '@trueup/calendar';
import { useFilters } from '../address/use-address';
import { withQuery } from '../address/with-query';
import { useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDay } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';
import { Card } from '../ui/card';
import { DownloadButton } from '../ui/download-button';
import { Screen } from '../ui/screen';
import { Time } from '../ui/time';
import { BooksVerdict } from './books-verdict';
import { CheckButton } from './check-button';
import { MonthCalendar } from './month-calendar';
import { MonthPicker } from './month-picker';
import { daysOf, monthOf } from './months';
import { RecentRuns } from './recent-runs';

export function MonthScreen() {
  const { last_day, today } = usePipeline();
  const [{ month: asked = '' }, change] = useFilters();
  const month = isDay(`${asked}-01`) ? asked : monthOf(last_day ?? today);
  const { from, to } = daysOf(month);

  const downloads = (['html', 'csv'] as const).map((format) => (
    <DownloadButton
      key={format}
      path={withQuery('/reports/reconciliation', { month, format })}
      fileName={`reconciliation-${month}.${format}`}
    >
      {format === 'html' ? "Month's report" : 'CSV'}
    </DownloadButton>
  ));
  const controls = (
    <>
      {from <= today && (
        <CheckButton key={month} days={{ from, to: to < today ? to : today }}>
          Check month
        </CheckButton>
      )}
      <MonthPicker month={month} onChange={(month) => change({ month })} />
    </>
  );
  return (
    <Screen
      title="Reconciliation"
      lead="The ledger against the source, day by day."
      actions={downloads}
    >
      <BooksVerdict />
      <Card title={formatDay(from, 'month')} note={<Closing month={month} />} actions={controls}>
        <MonthCalendar month={month} />
      </Card>
      <RecentRuns />
    </Screen>
  );
}

function Closing({ month }: { month: string }) {
  const period = useAnswer<PeriodList>('/periods').data?.periods.find((one) => one.month === month);
  return (
    period && (
      <>
        Closed by {period.closed_by} on <Time at={period.closed_at} style="day" />, with{' '}
        {counted(period.restatement_count, 'restatement')} since
      </>
    )
  );
}
