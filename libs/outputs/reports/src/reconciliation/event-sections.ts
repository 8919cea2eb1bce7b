import { localTime } from '@trueup/calendar';
import type { Section } from '@trueup/documents';
import { type Amount, formatAmount, isZero, sum } from '@trueup/money';
import type { Changes, ReconciliationReport, RepairMade } from '@trueup/period-close';
import { describeSides, type Finding } from '@trueup/reconciliation';
import { counted } from '@trueup/text';
import { changedFigures } from './figure-sections';
import { describeOrigin, nameScope } from './in-words';

const money = (amount: Amount, currency: string) => `${formatAmount(amount, currency)} ${currency}`;

const shownOf = (shown: number, all: number, which: string) =>
  shown < all ? ` The ${which} ${shown.toLocaleString('en')} are listed.` : '';

/** The two sides are written out only where both have the row. Else its effect says it all. */
export function describeDifference(finding: Finding): string {
  const { realtime, batch, explanation } = finding;
  if (realtime && batch) return `${explanation} In the ledger: ${describeSides(finding)}.`;
  return `${realtime ? 'Only in the ledger' : 'Not in the ledger'}. ${explanation}`;
}

export function findingsSection(report: ReconciliationReport): Section {
  const { findings, finding_count, is_finding_count_exact, from, to } = report;
  const rows = findings.map((finding) => {
    const effects = finding.effects.filter(({ day }) => day === null || (day >= from && day <= to));
    const currencies = [...new Set(effects.map(({ currency }) => currency))];
    const effectOn = (figure: 'net' | 'balance') =>
      currencies
        .flatMap((currency) => {
          const total = sum(
            effects.filter((one) => one.currency === currency).map((one) => one[figure]),
          );
          return isZero(total) ? [] : money(total, currency);
        })
        .join(', ') || '–';
    return {
      cells: [
        [...new Set(effects.flatMap(({ day }) => day ?? []))].join(', '),
        `${finding.source_table} ${finding.source_key}`,
        finding.customer_id ?? '',
        effectOn('net'),
        effectOn('balance'),
        describeDifference(finding),
      ],
    };
  });
  const all = `${is_finding_count_exact ? '' : 'At least '}${counted(finding_count, 'finding')}`;
  return {
    title: 'Findings',
    lead:
      finding_count === 0 && is_finding_count_exact
        ? 'None.'
        : `${all}, each with what it adds to the ledger’s side.${shownOf(rows.length, finding_count, 'largest')}`,
    tables: [
      {
        columns: [
          ['Day', 'code'],
          ['Row', 'text'],
          ['Customer', 'text'],
          ['Net revenue', 'figure'],
          ['Balance', 'figure'],
          ['What differs', 'text'],
        ],
        rows,
      },
    ],
  };
}

export function changesSection(report: ReconciliationReport, changes: Changes): Section {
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

const describeRepair = ({ effects, projections_rebuilt }: RepairMade) =>
  [
    ...effects.map(
      ({ entries, amount, currency }) =>
        `${counted(entries, 'entry', 'entries')} moving balances by ${money(amount, currency)}`,
    ),
    ...projections_rebuilt.map((name) => `${name} rebuilt from history`),
  ].join('; ');

export function repairsSection({ repairs, timezone }: ReconciliationReport): Section {
  const rows = repairs.map((repair) => ({
    cells: [
      localTime(repair.at, timezone).slice(0, 16),
      repair.requested_by,
      `${repair.id}, of run ${repair.run}`,
      describeRepair(repair),
    ],
  }));
  return {
    title: 'Repairs',
    lead:
      rows.length > 0 ? 'Corrections that brought the ledger in line with the source.' : 'None.',
    tables: [
      {
        columns: [
          ['When', 'code'],
          ['Asked by', 'text'],
          ['Repair', 'code'],
          ['In these days', 'text'],
        ],
        rows,
      },
    ],
  };
}

export function acceptancesSection({ acceptances, timezone }: ReconciliationReport): Section {
  const rows = acceptances.flatMap(({ at, accepted_by, note, breaches }) =>
    breaches.map(({ scope, currency, difference }, index) => {
      const once = (text: string) => (index === 0 ? text : '');
      const when = localTime(at, timezone).slice(0, 16);
      return {
        cells: [
          once(when),
          once(accepted_by),
          nameScope(scope),
          money(difference, currency),
          once(note),
        ],
      };
    }),
  );
  return {
    title: 'Acceptances',
    lead:
      rows.length > 0 ? 'Differences beyond the tolerance that a person chose to leave.' : 'None.',
    tables: [
      {
        columns: [
          ['When', 'code'],
          ['Accepted by', 'text'],
          ['Figure', 'code'],
          ['Difference', 'figure'],
          ['Note', 'text'],
        ],
        rows,
      },
    ],
  };
}
