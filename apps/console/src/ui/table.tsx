import type { ReactNode } from 'react';

export type Column<Row> = { title: string } & (
  | { cell: (row: Row) => ReactNode; isProse?: boolean }
  /** Formatted already. Null where there is none, which is not the same as zero. */
  | { figure: (row: Row) => string | null; isStrong?: boolean }
);

interface Props<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf?: (row: Row) => string;
  classOf?: (row: Row) => string | undefined;
}

/** Past this, one long fraction would push its whole column aside. */
const MAX_ALIGNED_DECIMALS = 6;

const decimalsOf = (figure: string | null) => /\.(\d+)$/.exec(figure ?? '')?.[1]?.length ?? 0;

/** The room that lines a figure's point up with those of longer fractions. */
function roomAfter(figure: string, most: number): string | undefined {
  const own = decimalsOf(figure);
  return own < most ? `${most - own + (own === 0 ? 0.5 : 0)}ch` : undefined;
}

function cellsOf<Row>(column: Column<Row>, rows: Row[]): ReactNode[] {
  if ('cell' in column) return rows.map((row) => column.cell(row));
  const figures = rows.map(column.figure);
  const longest = figures.reduce((most, figure) => Math.max(most, decimalsOf(figure)), 0);
  return figures.map((figure) =>
    figure === null ? (
      <span className="muted">—</span>
    ) : (
      <span style={{ marginRight: roomAfter(figure, Math.min(longest, MAX_ALIGNED_DECIMALS)) }}>
        {figure}
      </span>
    ),
  );
}

function kindOf<Row>(column: Column<Row>): string | undefined {
  if ('figure' in column) return column.isStrong ? 'figure strong' : 'figure';
  return column.isProse ? 'prose' : undefined;
}

/** On a narrow screen it scrolls by itself, also by keyboard, and the page stays put. */
export function Table<Row>({ label, columns, rows, keyOf, classOf }: Props<Row>) {
  const cells = columns.map((column) => cellsOf(column, rows));
  return (
    <div className="table" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((column, place) => (
              <th key={place} scope="col" className={kindOf(column)}>
                {column.title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, line) => (
            <tr key={keyOf?.(row) ?? line} className={classOf?.(row)}>
              {columns.map((column, place) => (
                <td key={place} className={kindOf(column)}>
                  {cells[place]?.[line]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
