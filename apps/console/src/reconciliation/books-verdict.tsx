import type { OpenBreach, RunSummary, Standing } from '@trueup/api';
import { Link } from 'wouter';
import { LIVE, useAnswer } from '../api/use-answer';
import { formatDay, formatDays } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';
import { Loaded } from '../ui/loaded';
import { Notice } from '../ui/notice';
import { Time } from '../ui/time';
import { judgeBooks } from './judge-books';
import { STATUSES } from './statuses';

const MAX_LINKED_DAYS = 4;

const VERDICTS = {
  ...STATUSES,
  accepted: { tone: 'near', verdict: 'The books differ, by amounts that were accepted' },
  outdated: { tone: 'unsure', verdict: 'The books have not been checked lately' },
} as const;

/** Are the books right, and as of when. */
export function BooksVerdict() {
  const answer = useAnswer<Standing>('/reconciliation/standing', LIVE);
  return (
    <Loaded answer={answer} failure="Could not tell whether the books are right">
      {({ last_run, breaches, at }) => {
        const { tone, verdict } =
          VERDICTS[judgeBooks(last_run ?? undefined, breaches, Date.parse(at))];
        const links = breaches.length > 0 && <DayLinks breaches={breaches} />;
        return (
          <Notice isHeadline tone={tone} title={verdict} actions={links}>
            {last_run ? <LastCheck run={last_run} /> : <NoCheck />}
          </Notice>
        );
      }}
    </Loaded>
  );
}

function LastCheck({ run: { status, finished_at, from, to, reason } }: { run: RunSummary }) {
  return (
    <>
      {status === 'inconclusive' ? 'Last tried' : 'Last checked'} on{' '}
      <Time at={finished_at} style="second" />, for{' '}
      {from && to ? formatDays({ from, to }) : 'every day'}. {reason}
    </>
  );
}

function NoCheck() {
  return usePipeline().has_source
    ? 'The reconciler has yet to finish its first run.'
    : 'No source database is set, so there is nothing to compare the ledger with.';
}

function DayLinks({ breaches }: { breaches: OpenBreach[] }) {
  const { today } = usePipeline();
  const days = [...new Set(breaches.map(({ day }) => day ?? today))].sort().reverse();
  return (
    <>
      {days.slice(0, MAX_LINKED_DAYS).map((day) => (
        <Link key={day} className="button" href={`/reconciliation/${day}`}>
          See {formatDay(day)}
        </Link>
      ))}
      {days.length > MAX_LINKED_DAYS && <span>and {days.length - MAX_LINKED_DAYS} more</span>}
    </>
  );
}
