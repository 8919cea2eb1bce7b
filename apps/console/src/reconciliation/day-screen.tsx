import type { CheckedDay } from '@trueup/api';
import { isDay } from '@trueup/calendar';
import { useState } from 'react';
import { withQuery } from '../address/with-query';
import { LIVE, useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDay } from '../format/times';
import { NotFoundScreen } from '../shell/not-found-screen';
import { usePipeline } from '../shell/pipeline-context';
import { Card } from '../ui/card';
import { Loaded } from '../ui/loaded';
import { Notice } from '../ui/notice';
import { OperatorOnly } from '../ui/operator-only';
import { Screen } from '../ui/screen';
import { Time } from '../ui/time';
import { Breaches } from './breaches';
import { CheckButton } from './check-button';
import { DayTotals } from './day-totals';
import { Findings } from './findings';
import { monthOf } from './months';
import { RepairDialog, useRepairPreview } from './repair-dialog';
import { STATUSES } from './statuses';

export function DayScreen({ day }: { day: string }) {
  return isDay(day) ? <Day day={day} /> : <NotFoundScreen />;
}

function Day({ day }: { day: string }) {
  const { has_source } = usePipeline();
  const answer = useAnswer<CheckedDay>(`/reconciliation/days/${day}`, LIVE);
  const [isRepairing, setRepairing] = useState(false);
  const preview = useRepairPreview();
  const days = { from: day, to: day };
  const differs = answer.data?.status === 'mismatch' || Boolean(answer.data?.finding_count);

  function previewRepair() {
    preview.start({ ...days, dry_run: true });
    setRepairing(true);
  }
  const actions = (
    <>
      <CheckButton days={days}>Check now</CheckButton>
      {differs && has_source && (
        <OperatorOnly>
          <button className="primary" onClick={previewRepair}>
            Preview repair
          </button>
        </OperatorOnly>
      )}
    </>
  );
  const month = withQuery('/reconciliation', { month: monthOf(day) });
  return (
    <Screen
      title={formatDay(day, 'fullDay')}
      parent={{ href: month, title: formatDay(day, 'month') }}
      actions={actions}
    >
      <Loaded answer={answer} failure="Could not tell whether this day is right">
        {(checked) => <Comparison checked={checked} />}
      </Loaded>
      {isRepairing && (
        <RepairDialog day={day} preview={preview} onClose={() => setRepairing(false)} />
      )}
    </Screen>
  );
}

function Comparison({ checked }: { checked: CheckedDay }) {
  const { status, reason, checked_at, breaches, totals, findings, finding_count } = checked;
  const { tone, verdict } = STATUSES[status];
  return (
    <>
      <Notice isHeadline tone={tone} title={`${verdict} for this day`}>
        {reason && <p>The latest check could not tell. {reason}</p>}
        {checked_at ? (
          <p>
            {reason ? 'The figures are from the check of' : 'Checked on'}{' '}
            <Time at={checked_at} style="second" />.
          </p>
        ) : (
          <p>No check has compared it with the source.</p>
        )}
        <Breaches breaches={breaches} />
      </Notice>
      {checked_at && <DayTotals totals={totals} />}
      {findings.length > 0 && (
        <Card title={counted(finding_count, 'row differs', 'rows differ')} note="Largest first">
          <Findings findings={findings} />
        </Card>
      )}
    </>
  );
}
