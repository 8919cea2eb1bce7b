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

function textCell(text: string | null | undefined): string {
  const defused = text && FORMULA.test(text) ? `'${text}` : (text ?? '');
  return /^[\w.:-]*$/.test(defused) ? defused : `"${defused.replaceAll('"', '""')}"`;
}

/** One rectangular table, to be filtered by its first column. Only figures go in as they are. */
export function toCsv(lines: Line[]): string {
  const rows = lines.map((line) => [
    ...LABELS.map((name) => textCell(line[name])),
    ...FIGURES.map((name) => line[name] ?? ''),
    ...DETAILS.map((name) => textCell(line[name])),
  ]);
  return [[...LABELS, ...FIGURES, ...DETAILS], ...rows].map((row) => row.join(',')).join('\n');
}
