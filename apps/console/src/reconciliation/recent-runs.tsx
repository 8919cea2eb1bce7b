import type { RunPage, RunSummary } from '@trueup/api';
import { LIVE, usePages } from '../api/use-answer';
import { formatNumber } from '../format/figures';
import { formatDays } from '../format/times';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { LoadMore } from '../ui/load-more';
import { Loaded } from '../ui/loaded';
import { type Column, Table } from '../ui/table';
import { Time } from '../ui/time';
import { StatusBadge } from './statuses';

const COLUMNS: Column<RunSummary>[] = [
  { title: 'Finished', cell: (run) => <Time at={run.finished_at} style="second" /> },
  { title: 'Result', cell: (run) => <StatusBadge status={run.status} /> },
  { title: 'Days', cell: ({ from, to }) => (from && to ? formatDays({ from, to }) : 'Every day') },
  {
    title: 'Rows that differ',
    figure: (run) => (run.status === 'inconclusive' ? null : formatNumber(run.finding_count)),
  },
  { title: 'Asked by', cell: (run) => <span className="name">{run.requested_by}</span> },
];

export function RecentRuns() {
  const pages = usePages<RunPage>('/reconciliation/runs', { limit: 8 }, LIVE);
  return (
    <Card title="Recent checks">
      <Loaded answer={pages}>
        {(loaded) => {
          const runs = loaded.flatMap((page) => page.runs);
          if (runs.length === 0) return <Empty title="No check has run yet" />;
          return <Table label="Recent checks" columns={COLUMNS} rows={runs} />;
        }}
      </Loaded>
      <LoadMore pages={pages} />
    </Card>
  );
}
