import { data as iso4217 } from 'currency-codes';

let table: Map<string, number> | undefined;

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'.split('');
const everyThreeLetters = () =>
  LETTERS.flatMap((a) => LETTERS.flatMap((b) => LETTERS.map((c) => a + b + c)));

/** Every known currency, with the decimals of its minor unit. */
export function minorUnits(): ReadonlyMap<string, number> {
  if (table) return table;
  table = new Map(iso4217.map(({ code, digits }) => [code, digits]));
  // The ISO list has current codes only. Old books also hold withdrawn ones, which ICU knows.
  const names = new Intl.DisplayNames('en', { type: 'currency', fallback: 'none' });
  for (const currency of everyThreeLetters()) {
    if (table.has(currency) || !names.of(currency)) continue;
    const format = new Intl.NumberFormat('en', { style: 'currency', currency });
    table.set(currency, format.resolvedOptions().maximumFractionDigits ?? 2);
  }
  return table;
}

/** The ISO 4217 code in capitals, whatever its case and padding, or undefined if it is not one. */
export function parseCurrency(text: string): string | undefined {
  if (minorUnits().has(text)) return text;
  const code = /^ *([A-Za-z]{3}) *$/.exec(text)?.[1]?.toUpperCase() ?? '';
  return minorUnits().has(code) ? code : undefined;
}
