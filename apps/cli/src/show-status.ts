import type { Part, PipelineStatus } from '@trueup/status';
import { counted, escapeControls, formatBytes } from '@trueup/text';

type Row = [label: string, ...lines: string[]];

const LABEL_CHARS = 16;
const LAGGING_TOPICS_SHOWN = 5;

const toSecond = (instant: string) => `${instant.slice(0, 19).replace('T', ' ')} UTC`;

function rowsOf<Facts>(label: string, part: Part<Facts>, show: (facts: Facts) => Row[]): Row[] {
  if (part.state === 'not_configured') return [[label, 'not configured']];
  if (part.state === 'unavailable') return [[label, 'unavailable']];
  return show(part);
}

function streamRows({ source, connector, lag }: PipelineStatus): Row[] {
  return [
    ...rowsOf('Source', source, ({ slots }) => [
      ['Source', slots.length > 0 ? 'up' : 'up, with no slot'],
      ...slots.map(({ name, active, retained_bytes }): Row => {
        const wal = `keeps ${formatBytes(retained_bytes ?? '0')} of WAL`;
        return ['Slot', `${name}: ${active ? 'active' : 'inactive'}, ${wal}`];
      }),
    ]),
    ...rowsOf('Connector', connector, ({ name, status, tasks }) => {
      const states = [status ?? 'absent', ...tasks.map((task) => `task ${task.id} ${task.status}`)];
      return [['Connector', `${name}: ${states.join(', ')}`]];
    }),
    ...rowsOf('Lag', lag, ({ messages, topics }) => [
      [
        'Lag',
        counted(messages, 'message'),
        ...topics
          .filter((one) => one.messages > 0)
          .sort((a, b) => b.messages - a.messages)
          .slice(0, LAGGING_TOPICS_SHOWN)
          .map((one) => `${one.topic}: ${one.messages.toLocaleString('en')}`),
      ],
    ]),
  ];
}

function ledgerRows({ ledger }: PipelineStatus): Row[] {
  return rowsOf('Ledger', ledger, (facts) => {
    const { watermark, watermark_age_seconds: age, last_reconciliation: run } = facts;
    const followers = facts.followers.map(({ name, entries_behind: behind }) =>
      behind > 0 ? `${name}: ${counted(behind, 'entry', 'entries')} behind` : `${name}: caught up`,
    );
    const alerts = facts.open_alerts.flatMap(({ cause, summary, next_step }) => [
      `${cause}: ${summary}`,
      `  Next: ${next_step}`,
    ]);
    return [
      ['Followers', ...followers],
      ['Watermark', watermark ? `${toSecond(watermark)}, ${age ?? 0} s ago` : 'none yet'],
      [
        'Reconciliation',
        run
          ? `${run.status} at ${toSecond(run.finished_at)}, ${run.reason ?? counted(run.findings, 'finding')}`
          : 'none yet',
      ],
      ['Alerts', ...(alerts.length > 0 ? alerts : ['none open'])],
      ['Dead letters', `${facts.open_dead_letters.toLocaleString('en')} open`],
      ['Waiting', `${counted(facts.rows_waiting_for_parent, 'row')} for a parent`],
    ];
  });
}

export function showStatus(status: PipelineStatus): string {
  const { name, healthy, problems } = status;
  const rows = [...streamRows(status), ...ledgerRows(status)];
  if (!healthy) rows.push(['Problems', ...problems, 'For how to fix them, run: trueup doctor']);
  const lines = rows.flatMap(([label, ...values]) =>
    values.map(
      (value, index) => (index === 0 ? label : '').padEnd(LABEL_CHARS) + escapeControls(value),
    ),
  );
  return [`Pipeline ${name}: ${healthy ? 'healthy' : 'needs attention'}`, '', ...lines].join('\n');
}
