import { localTime } from '@trueup/calendar';
import type { Section } from '@trueup/documents';
import { counted } from '@trueup/text';
import type { Part } from '../../report';
import type { Line } from '../csv-lines';
import { money } from '../in-words';
import type { ReconciliationReport, RepairMade } from '../result';

export const repairsPart: Part<ReconciliationReport> = {
  section: repairsSection,
  csvRows: repairLines,
};

const describeRepair = ({ effects, projections_rebuilt }: RepairMade) =>
  [
    ...effects.map(
      ({ entries, amount, currency }) =>
        `${counted(entries, 'entry', 'entries')} moving balances by ${money(amount, currency)}`,
    ),
    ...projections_rebuilt.map((name) => `${name} rebuilt from history`),
  ].join('; ');

function repairsSection({ repairs, timezone }: ReconciliationReport): Section {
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

function repairLines({ repairs }: ReconciliationReport): Line[] {
  return repairs.flatMap(({ id, run, at, requested_by, effects, projections_rebuilt }) => {
    const repair = {
      section: 'repair',
      at,
      by: requested_by,
      detail: `Repair ${id} of run ${run}`,
    };
    return [
      ...effects.map(({ currency, amount }) => ({
        ...repair,
        item: 'balance',
        currency,
        amount,
      })),
      ...projections_rebuilt.map((name) => ({ ...repair, item: 'rebuilt', source_table: name })),
    ];
  });
}
