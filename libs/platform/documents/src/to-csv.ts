export interface CsvColumn {
  name: string;
  isFigure: boolean;
}

export type CsvRow = Partial<Record<string, string | number | boolean | null>>;

/** What a spreadsheet takes for the start of a formula, in full width too. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function textCell(text: string): string {
  const defused = FORMULA.test(text) ? `'${text}` : text;
  return /^[\w.:-]*$/.test(defused) ? defused : `"${defused.replaceAll('"', '""')}"`;
}

/** Only figures go in as they are. All else is text, which no spreadsheet may run. */
export function toCsv(columns: CsvColumn[], rows: CsvRow[]): string {
  const lines = rows.map((row) =>
    columns.map(({ name, isFigure }) => {
      const text = String(row[name] ?? '');
      return isFigure ? text : textCell(text);
    }),
  );
  return [columns.map(({ name }) => name), ...lines].map((line) => line.join(',')).join('\n');
}
