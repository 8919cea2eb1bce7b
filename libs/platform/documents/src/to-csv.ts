import type { Amount } from '@trueup/money';

const LABELS = ['section', 'item', 'day', 'currency'] as const;
const FIGURES = ['ledger', 'source', 'difference', 'amount'] as const;
const DETAILS = ['source_table', 'source_key', 'customer_id', 'by', 'at', 'detail'] as const;

export type Line = Partial<
  Record<(typeof LABELS | typeof DETAILS)[number], string | null> &
    Record<(typeof FIGURES)[number], Amount>
>;

/** What a spreadsheet takes for the start of a formula, in full width too. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function textCell(text: string): string {
  const defused = FORMULA.test(text) ? `'${text}` : text;
  return /^[\w.:-]*$/.test(defused) ? defused : `"${defused.replaceAll('"', '""')}"`;
}

/** Only figures go in as they are. All else is text, which no spreadsheet may run. */
export function tableAsCsv(
  columns: { name: string; isFigure: boolean }[],
  rows: Record<string, string | number | boolean | null | undefined>[],
): string {
  const lines = rows.map((row) =>
    columns.map(({ name, isFigure }) => {
      const text = String(row[name] ?? '');
      return isFigure ? text : textCell(text);
    }),
  );
  return [columns.map(({ name }) => name), ...lines].map((line) => line.join(',')).join('\n');
}

const COLUMNS = [...LABELS, ...FIGURES, ...DETAILS].map((name) => ({
  name,
  isFigure: FIGURES.some((figure) => figure === name),
}));

/** One rectangular table, to be filtered by its first column. */
export const toCsv = (lines: Line[]): string => tableAsCsv(COLUMNS, lines);
