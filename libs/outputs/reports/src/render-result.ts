import { localTime } from '@trueup/calendar';
import { type Document, type Table, tableAsCsv } from '@trueup/documents';
import { type Amount, formatAmount } from '@trueup/money';
import type { Column, ColumnKind, Report, Row } from './report';
import { type ReportResult, rowsOf } from './run-report';

type Value = string | number | boolean | null | undefined;

const isFigure = (kind: ColumnKind) => !['text', 'time', 'flag'].includes(kind);

/** The report's `rows`, with every column, under the names that they have in JSON. */
export function resultAsCsv(report: Report, result: ReportResult): string {
  const columns = report.parts.find(({ name }) => name === 'rows')?.columns ?? [];
  return tableAsCsv(
    columns.map(([name, kind]) => ({ name, isFigure: isFigure(kind) })),
    result.rows as Record<string, Value>[],
  );
}

/** For people: a terminal or a page. */
export function layOutResult(report: Report, result: ReportResult): Document {
  const { summary, warnings, timezone, watermark } = result;
  const asked = Object.entries(result.parameters).map(
    ([name, value]) => `${name.replace('_', ' ')} ${String(value)}`,
  );
  return {
    title: report.title,
    subtitle: asked.join(', ') || 'to date',
    verdict: { tone: warnings.length > 0 ? 'caution' : 'good', headline: summary, lines: [] },
    warnings,
    facts: [
      ['Time zone', timezone],
      ['As of', localTime(watermark ?? result.generated_at, timezone)],
    ],
    sections: report.parts.map((part) => {
      const rows = rowsOf(result, part);
      if (rows.length === 0) return { title: part.title, lead: 'None.', tables: [] };
      return { title: part.title, lead: part.lead, tables: [tableOf(part.columns, rows, result)] };
    }),
  };
}

function tableOf(columns: Column[], rows: Row[], result: ReportResult): Table {
  const shown = columns.filter(([, , heading]) => heading !== undefined);
  return {
    columns: shown.map(([, kind, heading = '']) => [
      kind === 'converted' ? `${heading} in ${result.reporting_currency}` : heading,
      isFigure(kind) ? 'figure' : kind === 'text' ? 'text' : 'code',
    ]),
    rows: rows.map((row) => ({ cells: shown.map((column) => cellOf(row, column, result)) })),
  };
}

function cellOf(row: Row, [name, kind]: Column, result: ReportResult): string {
  const value = row[name] as Value;
  if (value === null || value === undefined) return '-';
  switch (kind) {
    case 'money':
      return formatAmount(value as Amount, String(row.currency));
    case 'converted':
      return formatAmount(value as Amount, result.reporting_currency);
    case 'count':
      return Number(value).toLocaleString('en');
    case 'percent':
      return `${String(value)}%`;
    case 'time':
      return localTime(String(value), result.timezone);
    case 'flag':
      return value ? 'yes' : 'no';
    default:
      return String(value);
  }
}
