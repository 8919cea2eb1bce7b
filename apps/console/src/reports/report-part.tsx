import type { ReportDefinition } from '@trueup/api';
import type { ReportResult } from '@trueup/reports';
import type { ReactNode } from 'react';
import { formatAmount, formatNumber, formatPercent } from '../format/figures';
import { formatDay } from '../format/times';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { LongTable } from '../ui/long-table';
import type { Column } from '../ui/table';
import { Tile } from '../ui/tile';
import { Time } from '../ui/time';

type Part = ReportDefinition['parts'][number];
type Row = Partial<Record<string, string | number | boolean | null>>;

function columnOf(
  { name, kind, heading }: Part['columns'][number],
  reporting: string,
): Column<Row> {
  const title = kind === 'converted' ? `${heading} in ${reporting}` : heading;
  const textOf = (row: Row) => row[name]?.toString();
  const figure = (format: (text: string, row: Row) => string): Column<Row> => ({
    title,
    figure(row) {
      const text = textOf(row);
      return text === undefined ? null : format(text, row);
    },
  });
  const cell = (show: (text: string) => ReactNode): Column<Row> => ({
    title,
    cell(row) {
      const text = textOf(row);
      return text === undefined ? <span className="muted">—</span> : show(text);
    },
  });

  switch (kind) {
    case 'money':
      return figure((text, row) => formatAmount(text, String(row.currency)));
    case 'converted':
      return figure((text) => formatAmount(text, reporting));
    case 'percent':
      return figure(formatPercent);
    case 'count':
    case 'decimal':
      return figure(formatNumber);
    case 'time':
      return cell((text) => <Time at={text} />);
    case 'flag':
      return cell((text) => (text === 'true' ? 'Yes' : <strong>No</strong>));
    case 'text':
      return cell((text) =>
        name === 'day' ? formatDay(text) : <span className="name">{text}</span>,
      );
  }
}

export function ReportPart({ part, result }: { part: Part; result: ReportResult }) {
  const rows = [result[part.name] ?? []].flat() as Row[];
  const columns = part.columns.map((column) => columnOf(column, result.reporting_currency));
  const [only] = rows;
  if (only && part.name === 'total')
    return <Totals lead={part.lead} columns={columns} row={only} />;
  return (
    <Card title={part.title} note={part.lead}>
      {rows.length > 0 ? (
        <LongTable label={part.title} columns={columns} rows={rows} />
      ) : (
        <Empty title="Nothing for this choice" />
      )}
    </Card>
  );
}

function Totals({ lead, columns, row }: { lead: string; columns: Column<Row>[]; row: Row }) {
  return (
    <>
      <div className="tiles">
        {columns.map((column) => (
          <Tile key={column.title} label={column.title}>
            {'cell' in column ? column.cell(row) : (column.figure(row) ?? '—')}
          </Tile>
        ))}
      </div>
      <p className="muted small">{lead}</p>
    </>
  );
}
