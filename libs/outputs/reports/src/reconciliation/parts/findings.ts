import type { Section } from '@trueup/documents';
import { isZero, sum } from '@trueup/money';
import { describeSides, type Finding } from '@trueup/reconciliation';
import { counted } from '@trueup/text';
import type { Part } from '../../report';
import { countLine, type Line } from '../csv-lines';
import { money, shownOf } from '../in-words';
import type { ReconciliationReport } from '../result';

export const findingsPart: Part<ReconciliationReport> = {
  section: (report) => report.run && findingsSection(report),
  csvRows: findingLines,
};

/** The two sides are written out only where both have the row. Else its effect says it all. */
function describeDifference(finding: Finding): string {
  const { realtime, batch, explanation } = finding;
  if (realtime && batch) return `${explanation} In the ledger: ${describeSides(finding)}.`;
  return `${realtime ? 'Only in the ledger' : 'Not in the ledger'}. ${explanation}`;
}

function findingsSection(report: ReconciliationReport): Section {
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

/** A line for each effect: on net revenue under `difference`, and on the balance under `amount`. */
function findingLines({
  run,
  findings,
  finding_count,
  is_finding_count_exact,
}: ReconciliationReport): Line[] {
  if (!run) return [];
  const lines = findings.flatMap((finding): Line[] => {
    const { kind, source_table, source_key, customer_id, effects } = finding;
    const row = {
      section: 'finding',
      item: kind,
      source_table,
      source_key,
      customer_id,
      detail: describeDifference(finding),
    };
    if (effects.length === 0) return [row];
    return effects.map(({ net, balance, ...where }) => ({
      ...row,
      ...where,
      difference: net,
      amount: balance,
    }));
  });
  return [
    countLine(
      'finding',
      finding_count,
      findings.length,
      is_finding_count_exact ? 'exact' : 'at_least',
    ),
    ...lines,
  ];
}
