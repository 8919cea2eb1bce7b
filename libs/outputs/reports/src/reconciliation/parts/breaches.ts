import type { Section, Table } from '@trueup/documents';
import { formatAmount } from '@trueup/money';
import type { Part } from '../../report';
import { type Line, scopeCells } from '../csv-lines';
import { figureColumns, nameScope } from '../in-words';
import type { ReconciliationReport } from '../result';

export const breachesPart: Part<ReconciliationReport> = {
  section: (report) => (report.breaches.length > 0 ? breachesSection(report) : null),
  csvRows: ({ breaches }) =>
    breaches.map((breach): Line => ({
      section: 'breach',
      ...scopeCells(breach.scope),
      currency: breach.currency,
      source: breach.batch,
      difference: breach.difference,
      detail: breach.is_accepted ? 'accepted' : 'not accepted',
    })),
};

function breachesSection({ breaches }: ReconciliationReport): Section {
  const rows = breaches.map(({ scope, currency, batch, difference, percent, is_accepted }) => ({
    cells: [
      nameScope(scope),
      currency,
      formatAmount(batch, currency),
      formatAmount(difference, currency),
      percent === null ? '–' : `${percent}%`,
      is_accepted ? 'yes' : 'no',
    ],
  }));
  const columns: Table['columns'] = [
    ['Figure', 'code'],
    ['Currency', 'code'],
    ...figureColumns('Source', 'Difference', 'Share', 'Accepted'),
  ];
  return {
    title: 'Beyond the tolerance',
    lead: 'Balances are added over all customers without their signs, so that errors cannot cancel out.',
    tables: [{ columns, rows }],
  };
}
