import { localTime } from '@trueup/calendar';
import type { Section, Table } from '@trueup/documents';
import { type Amount, formatAmount, isZero, subtract, ZERO } from '@trueup/money';
import type { Changes, RollForward } from '@trueup/period-close';
import { counted } from '@trueup/text';
import type { Part } from '../../report';
import { countLine, type Line } from '../csv-lines';
import { describeOrigin, figureColumns, money, shownOf } from '../in-words';
import type { ReconciliationReport } from '../result';
import { NET_REVENUE_LINE, ROLL_FORWARD_LINES, rollForwardLines } from './roll-forward';

/** The entries since the close, or since the run where the days are not closed. */
export const changesPart: Part<ReconciliationReport> = {
  section(report) {
    const changes = report.restatements ?? report.unchecked_changes;
    return changes && changesSection(report, changes);
  },
  csvRows: ({ restatements, unchecked_changes, timezone }) => [
    ...changeLines('restatement', restatements, timezone),
    ...changeLines('unchecked_change', unchecked_changes, timezone),
  ],
};

function changesSection(report: ReconciliationReport, changes: Changes): Section {
  const { period, roll_forward, timezone } = report;
  const { entries, entry_count } = changes;
  const moved = changedFigures(roll_forward, changes, period ? 'As closed' : 'As checked');
  const rows = entries.map((entry) => ({
    cells: [
      localTime(entry.occurred_at, timezone).slice(0, 10),
      `${entry.source_table} ${entry.source_key}`,
      entry.customer_id,
      `${entry.transaction_type.toLowerCase()}${entry.is_reversal ? ' reversed' : ''}`,
      money(entry.amount, entry.currency),
      localTime(entry.recorded_at, timezone).slice(0, 16),
      entry.origin.kind === 'kafka' ? 'the source' : describeOrigin(entry.origin),
    ],
  }));
  const cancel = moved.rows.length === 0 ? ' They cancel out in every total.' : '';
  return {
    title: period ? 'Restatements' : 'Changes since the run',
    lead: `${counted(entry_count, 'entry', 'entries')} recorded after the ${period ? 'close' : 'run'}. Those dated before these days move the opening balance.${cancel}${shownOf(rows.length, entry_count, 'latest')}`,
    tables: [
      moved,
      {
        caption: 'Entries',
        columns: [
          ['Dated', 'code'],
          ['Row', 'text'],
          ['Customer', 'text'],
          ['Entry', 'code'],
          ['Amount', 'figure'],
          ['Recorded', 'code'],
          ['From', 'text'],
        ],
        rows,
      },
    ],
  };
}

/** The lines that the changes moved: as reported, and as they now stand. */
function changedFigures(reported: RollForward[], changes: Changes, heading: string): Table {
  const rows = changes.roll_forward.flatMap((now) => {
    const before = reported.find(({ currency }) => currency === now.currency);
    const format = (amount: Amount) => formatAmount(amount, now.currency);
    return [...ROLL_FORWARD_LINES, NET_REVENUE_LINE].flatMap(({ label, of }) => {
      const was = before ? of(before) : ZERO;
      const change = subtract(of(now), was);
      return isZero(change)
        ? []
        : { cells: [now.currency, label, ...[was, change, of(now)].map(format)] };
    });
  });
  return {
    caption: 'Figures that moved',
    columns: [
      ['Currency', 'code'],
      ['Figure', 'code'],
      ...figureColumns(heading, 'Change', 'As it now stands'),
    ],
    rows,
  };
}

function changeLines(section: string, changes: Changes | null, zone: string): Line[] {
  if (!changes) return [];
  return [
    ...rollForwardLines('roll_forward_now', changes.roll_forward),
    countLine(section, changes.entry_count, changes.entries.length),
    ...changes.entries.map((entry) => ({
      section,
      item: `${entry.transaction_type.toLowerCase()}${entry.is_reversal ? '_reversed' : ''}`,
      day: localTime(entry.occurred_at, zone).slice(0, 10),
      currency: entry.currency,
      amount: entry.amount,
      source_table: entry.source_table,
      source_key: entry.source_key,
      customer_id: entry.customer_id,
      at: entry.recorded_at,
      detail: describeOrigin(entry.origin),
    })),
  ];
}
