import type { Section, Table } from '@trueup/documents';
import type { TransactionType } from '@trueup/mapping';
import { type Amount, formatAmount } from '@trueup/money';
import type { RollForward } from '@trueup/period-close';
import type { Part } from '../../report';
import type { Line } from '../csv-lines';
import { figureColumns } from '../in-words';
import type { ReconciliationReport } from '../result';

const CURRENCIES_PER_TABLE = 5;

const MOVEMENTS: Record<TransactionType, string> = {
  CHARGE: 'Charges',
  PRORATION: 'Prorations',
  ADJUSTMENT: 'Adjustments',
  PAYMENT: 'Payments',
  REFUND: 'Refunds',
  CHARGEBACK: 'Chargebacks',
};

interface RollForwardLine {
  label: string;
  of: (rollForward: RollForward) => Amount;
  isTotal?: boolean;
}

export const ROLL_FORWARD_LINES: RollForwardLine[] = [
  { label: 'Opening balance', of: ({ opening }) => opening },
  ...Object.entries(MOVEMENTS).map(([type, label]) => ({
    label,
    of: ({ movements }: RollForward) => movements[type as TransactionType],
  })),
  { label: 'Closing balance', of: ({ closing }) => closing, isTotal: true },
];

export const NET_REVENUE_LINE: RollForwardLine = {
  label: 'Net revenue',
  of: ({ net_revenue }) => net_revenue,
};

export const rollForwardPart: Part<ReconciliationReport> = {
  section: rollForwardSection,
  csvRows: ({ roll_forward }) => rollForwardLines('roll_forward', roll_forward),
};

function rollForwardSection({ roll_forward, period }: ReconciliationReport): Section {
  const tables: Table[] = [];
  for (let start = 0; start < roll_forward.length; start += CURRENCIES_PER_TABLE) {
    const group = roll_forward.slice(start, start + CURRENCIES_PER_TABLE);
    tables.push({
      columns: [['', 'code'], ...figureColumns(...group.map(({ currency }) => currency))],
      rows: ROLL_FORWARD_LINES.map(({ label, of, isTotal }) => ({
        cells: [label, ...group.map((one) => formatAmount(of(one), one.currency))],
        mark: isTotal ? 'total' : undefined,
      })),
    });
  }
  return {
    title: period ? 'Roll-forward, as closed' : 'Roll-forward',
    lead:
      tables.length > 0
        ? 'What customers owe, by the ledger. Payments lower it; refunds and chargebacks raise it.'
        : 'Nothing was owed, and nothing moved.',
    tables,
  };
}

export const rollForwardLines = (section: string, rollForwards: RollForward[]): Line[] =>
  rollForwards.flatMap((one) =>
    [...ROLL_FORWARD_LINES, NET_REVENUE_LINE].map(({ label, of }) => ({
      section,
      item: label.toLowerCase().replace(' ', '_'),
      currency: one.currency,
      amount: of(one),
    })),
  );
