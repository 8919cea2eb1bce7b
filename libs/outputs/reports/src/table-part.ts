import { localTime } from '@trueup/calendar';
import type { CsvRow, Table } from '@trueup/documents';
import { type Amount, formatAmount } from '@trueup/money';
import type { Part } from './report';
import {
  type Column,
  isFigure,
  type ReportResult,
  type Row,
  rowsOf,
  type TableDefinition,
} from './table-definition';

/** The table of this name is the CSV, with every column under the name that it has in JSON. */
export const CSV_TABLE = 'rows';

export const tablePart = (table: TableDefinition): Part<ReportResult> => ({
  section(result) {
    const { title, lead, columns } = table;
    const rows = rowsOf(result, table);
    if (rows.length === 0) return { title, lead: 'None.', tables: [] };
    return { title, lead, tables: [tableOf(columns, rows, result)] };
  },
  csvRows: (result) => (table.name === CSV_TABLE ? (rowsOf(result, table) as CsvRow[]) : []),
});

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
  const value = row[name] as CsvRow[string];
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
