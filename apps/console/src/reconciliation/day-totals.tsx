import type { CheckedDay } from '@trueup/api';
import { type Amount, isZero, subtract } from '@trueup/money';
import { formatAmount } from '../format/figures';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { type Column, Table } from '../ui/table';

const PARTS = {
  gross: 'Gross',
  refunds: 'Refunds',
  chargebacks: 'Chargebacks',
  payment_count: 'Payments',
} as const;

type Total = CheckedDay['totals'][number];

/** Net revenue, and under it those of its parts on which the two sides disagree. */
function linesOf(total: Total) {
  const line = (title: string, { realtime, batch }: Total['gross'], unit = total.currency) => {
    const difference = subtract(realtime as Amount, batch as Amount);
    return { title, unit, realtime, batch, difference, isPart: true };
  };
  const parts = (Object.keys(PARTS) as (keyof typeof PARTS)[]).map((part) =>
    line(PARTS[part], total[part], part === 'payment_count' ? '' : undefined),
  );
  return [
    { ...line(`${total.currency} net`, total), isPart: false },
    ...parts.filter(({ difference }) => !isZero(difference)),
  ];
}

type Line = ReturnType<typeof linesOf>[number];

const COLUMNS: Column<Line>[] = [
  { title: 'Figure', cell: (line) => line.title },
  { title: 'Ledger', figure: (line) => formatAmount(line.realtime, line.unit) },
  { title: 'Source', figure: (line) => formatAmount(line.batch, line.unit) },
  { title: 'Difference', figure: (line) => formatAmount(line.difference, line.unit) },
];

const classOf = ({ isPart, difference }: Line) =>
  isPart ? 'part' : isZero(difference) ? undefined : 'differs';

export function DayTotals({ totals }: { totals: Total[] }) {
  return (
    <Card
      title="Totals"
      note="Revenue in each currency. The difference is the ledger less the source."
    >
      {totals.length > 0 ? (
        <Table label="Totals" columns={COLUMNS} rows={totals.flatMap(linesOf)} classOf={classOf} />
      ) : (
        <Empty title="Neither side has revenue on this day" />
      )}
    </Card>
  );
}
