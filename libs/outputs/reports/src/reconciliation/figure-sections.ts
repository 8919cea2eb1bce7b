import type { Section, Table } from '@trueup/documents';
import { type Amount, formatAmount, isZero, subtract, ZERO } from '@trueup/money';
import type {
  Changes,
  CurrencyTotal,
  ReconciliationReport,
  RollForward,
} from '@trueup/period-close';
import { nameScope, NET_REVENUE_LINE, ROLL_FORWARD_LINES } from './in-words';

const CURRENCIES_PER_TABLE = 5;

const figures = (...headings: string[]): Table['columns'] =>
  headings.map((heading) => [heading, 'figure']);

const TOTAL_COLUMNS = figures(
  'Payments',
  'Gross',
  'Refunds',
  'Chargebacks',
  'Net, ledger',
  'Net, source',
  'Difference',
);

function totalRow(label: string, total: CurrencyTotal): Table['rows'][number] {
  const { currency, gross, refunds, chargebacks, payment_count, realtime, batch, difference } =
    total;
  const amounts = [
    gross.realtime,
    refunds.realtime,
    chargebacks.realtime,
    realtime,
    batch,
    difference,
  ];
  return {
    cells: [
      label,
      BigInt(payment_count.realtime).toLocaleString('en'),
      ...amounts.map((amount) => formatAmount(amount, currency)),
    ],
    mark: isZero(difference) ? undefined : 'differs',
  };
}

export function breachesSection({ breaches }: ReconciliationReport): Section {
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
    ...figures('Source', 'Difference', 'Share', 'Accepted'),
  ];
  return {
    title: 'Beyond the tolerance',
    lead: 'Balances are added over all customers without their signs, so that errors cannot cancel out.',
    tables: [{ columns, rows }],
  };
}

export function revenueSection({ currency_totals }: ReconciliationReport): Section {
  const rows = currency_totals.map((total) => totalRow(total.currency, total));
  return {
    title: 'Revenue, ledger against source',
    lead:
      rows.length > 0
        ? 'Net is gross payments less refunds and chargebacks. The difference is the ledger less the source.'
        : 'Neither side has revenue in these days.',
    tables: [{ columns: [['Currency', 'code'], ...TOTAL_COLUMNS], rows }],
  };
}

export function dailySection({ currency_totals, totals }: ReconciliationReport): Section {
  return {
    title: 'Revenue by day',
    lead: 'Days with no revenue on either side are left out.',
    isAppendix: true,
    tables: currency_totals.map((whole) => ({
      caption: `${whole.currency} by day`,
      columns: [['Day', 'code'], ...TOTAL_COLUMNS],
      rows: [
        ...totals
          .filter(({ currency }) => currency === whole.currency)
          .map((total) => totalRow(total.day, total)),
        { ...totalRow('Total', whole), mark: 'total' },
      ],
    })),
  };
}

export function rollForwardSection({ roll_forward, period }: ReconciliationReport): Section {
  const tables: Table[] = [];
  for (let start = 0; start < roll_forward.length; start += CURRENCIES_PER_TABLE) {
    const group = roll_forward.slice(start, start + CURRENCIES_PER_TABLE);
    tables.push({
      columns: [['', 'code'], ...figures(...group.map(({ currency }) => currency))],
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

/** The lines that the changes moved: as reported, and as they now stand. */
export function changedFigures(reported: RollForward[], changes: Changes, heading: string): Table {
  const rows = changes.roll_forward.flatMap((now) => {
    const before = reported.find(({ currency }) => currency === now.currency);
    const money = (amount: Amount) => formatAmount(amount, now.currency);
    return [...ROLL_FORWARD_LINES, NET_REVENUE_LINE].flatMap(({ label, of }) => {
      const was = before ? of(before) : ZERO;
      const change = subtract(of(now), was);
      return isZero(change)
        ? []
        : { cells: [now.currency, label, ...[was, change, of(now)].map(money)] };
    });
  });
  return {
    caption: 'Figures that moved',
    columns: [
      ['Currency', 'code'],
      ['Figure', 'code'],
      ...figures(heading, 'Change', 'As it now stands'),
    ],
    rows,
  };
}
