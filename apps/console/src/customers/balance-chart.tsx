import type { BalanceHistory } from '@trueup/api';
import { addDays } from '@trueup/calendar';
import { withQuery } from '../address/with-query';
import { useAnswer } from '../api/use-answer';
import { TraceChart } from '../charts/trace-chart';
import { formatTime } from '../format/times';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { Loaded } from '../ui/loaded';
import { Money } from '../ui/money';

export interface AccountProps {
  id: string;
  currency: string;
  at?: string;
}

const stepAt = (epochMs: number, balance: string) => ({
  epochMs,
  balance,
  height: Number(balance),
});

/** From the day before the first to the end of the last, so that both of those steps can be seen. */
function stepsOf({ points }: BalanceHistory, at?: string) {
  const shown = points.filter(({ day }) => at === undefined || day <= at);
  const [first, last] = [shown[0], shown.at(-1)];
  if (!first || !last) return [];
  return [
    stepAt(Date.parse(addDays(first.day, -1)), '0'),
    ...shown.map(({ day, balance }) => stepAt(Date.parse(day), balance)),
    stepAt(Date.parse(addDays(last.day, 1)) - 1, last.balance),
  ];
}

const formatStep = (epochMs: number) => formatTime(epochMs, 'UTC', 'day');

export function BalanceChart({ id, currency, at }: AccountProps) {
  const answer = useAnswer<BalanceHistory>(withQuery('/customer/history', { id, currency }));
  return (
    <Card title="Balance over time" note={`At the end of each day, in ${currency}`}>
      <Loaded answer={answer}>
        {(history) => {
          const steps = stepsOf(history, at);
          if (steps.length === 0) return <Empty title="No balance by then" />;
          return (
            <TraceChart
              label="Balance over time"
              points={steps}
              height={200}
              isStepped
              formatTick={formatStep}
              describe={({ epochMs, balance }) => (
                <>
                  {formatStep(epochMs)}
                  <Money amount={balance} currency={currency} />
                </>
              )}
            />
          );
        }}
      </Loaded>
    </Card>
  );
}
