import { localTime } from '@trueup/calendar';
import type { Section } from '@trueup/documents';
import type { Part } from '../../report';
import { type Line, scopeCells } from '../csv-lines';
import { money, nameScope } from '../in-words';
import type { ReconciliationReport } from '../result';

export const acceptancesPart: Part<ReconciliationReport> = {
  section: acceptancesSection,
  csvRows: acceptanceLines,
};

function acceptancesSection({ acceptances, timezone }: ReconciliationReport): Section {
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

function acceptanceLines({ acceptances }: ReconciliationReport): Line[] {
  return acceptances.flatMap(({ at, accepted_by, note, breaches }) =>
    breaches.map(({ scope, currency, difference }) => ({
      section: 'acceptance',
      ...scopeCells(scope),
      currency,
      difference,
      by: accepted_by,
      at,
      detail: note,
    })),
  );
}
