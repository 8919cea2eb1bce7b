import { type ComponentProps, useState } from 'react';
import { formatNumber } from '../format/figures';
import { Table } from './table';

const FIRST_ROWS = 50;
const MORE_ROWS = 250;

/** A table whose rows are all at hand, but may be too many to draw at once. */
export function LongTable<Row>({ rows, ...table }: ComponentProps<typeof Table<Row>>) {
  const [shown, setShown] = useState(FIRST_ROWS);
  return (
    <>
      <Table {...table} rows={rows.slice(0, shown)} />
      {rows.length > shown && (
        <div className="card-foot">
          <button onClick={() => setShown(shown + MORE_ROWS)}>Show more</button>
          <span className="muted small">
            {formatNumber(shown)} of {formatNumber(rows.length)} rows
          </span>
        </div>
      )}
    </>
  );
}
