import type { ReactNode } from 'react';
import { Tooltip } from 'recharts';

// A chart's geometry is the one place where an amount becomes a float. Its tooltip has the exact one.

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export const MARGIN = { top: 12, right: 12, bottom: 0, left: 0 };
export const TIME_AXIS = { tickLine: false, axisLine: false, minTickGap: 36, tickMargin: 6 };
export const VALUE_AXIS = {
  tickLine: false,
  axisLine: false,
  width: 52,
  niceTicks: 'snap125' as const,
  tickFormatter: (value: number) => compact.format(value).replace('-', '−'),
};

interface Props<Point> {
  describe: (point: Point) => ReactNode;
}

export function PointTip<Point>({ describe }: Props<Point>) {
  return (
    <Tooltip
      isAnimationActive={false}
      filterNull={false}
      content={({ payload }) => {
        const point = payload[0]?.payload as Point | undefined;
        return (
          point && (
            <div className="tip" role="status">
              {describe(point)}
            </div>
          )
        );
      }}
    />
  );
}
