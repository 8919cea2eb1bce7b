import type { Status } from '@trueup/api';
import { LIVE, useAnswer } from '../api/use-answer';
import { BooksVerdict } from '../reconciliation/books-verdict';
import { Notice } from '../ui/notice';
import { Screen } from '../ui/screen';
import { Time } from '../ui/time';
import { LiveRevenue } from './live-revenue';
import { OpenAlerts } from './open-alerts';
import { PipelineHealth } from './pipeline-health';

export function OverviewScreen() {
  const status = useAnswer<Status>('/status', LIVE);
  const known = status.error ? undefined : status.data;
  const watermark = known && 'watermark' in known.ledger ? known.ledger.watermark : null;
  // Open alerts have a card of their own.
  const alerts = known?.ledger.state === 'problem' ? known.ledger.problem : null;
  const problems = known?.problems.filter((problem) => problem !== alerts) ?? [];

  const lead = watermark && (
    <>
      Figures as of <Time at={watermark} style="second" />
    </>
  );
  return (
    <Screen title="Overview" lead={lead}>
      <BooksVerdict />
      {problems.length > 0 && (
        <Notice tone="unsure" title="The figures may be behind the source">
          {problems.map((problem) => (
            <p key={problem}>{problem}</p>
          ))}
        </Notice>
      )}
      <OpenAlerts />
      <LiveRevenue beside={<PipelineHealth status={status} />} />
    </Screen>
  );
}
