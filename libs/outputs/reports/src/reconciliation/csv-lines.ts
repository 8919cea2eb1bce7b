import type { CsvColumn } from '@trueup/documents';
import type { Amount } from '@trueup/money';

const LABELS = ['section', 'item', 'day', 'currency'] as const;
const FIGURES = ['ledger', 'source', 'difference', 'amount'] as const;
const DETAILS = ['source_table', 'source_key', 'customer_id', 'by', 'at', 'detail'] as const;

/** All parts share one rectangular table, to be filtered by its first column. */
export const CSV_COLUMNS: CsvColumn[] = [...LABELS, ...FIGURES, ...DETAILS].map((name) => ({
  name,
  isFigure: FIGURES.some((figure) => figure === name),
}));

export type Line = Partial<
  Record<(typeof LABELS | typeof DETAILS)[number], string | null> &
    Record<(typeof FIGURES)[number], Amount>
>;

export const scopeCells = (scope: string): Line =>
  scope === 'balances' ? { item: 'balance' } : { item: 'net', day: scope };

export const countLine = (
  section: string,
  count: number,
  listed: number,
  item = 'exact',
): Line => ({
  section: `${section}_count`,
  item,
  amount: String(count) as Amount,
  detail: `${listed} listed`,
});
