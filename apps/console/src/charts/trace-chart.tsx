import type { ReactNode } from 'react';
import { Area, AreaChart, CartesianGrid, XAxis, YAxis } from 'recharts';
import { MARGIN, PointTip, TIME_AXIS, VALUE_AXIS } from './chart-parts';

const TICKS = 6;

interface Props<Point> {
  label: string;
  points: Point[];
  height: number;
  /** A balance stays where it is until it moves. */
  isStepped?: boolean;
  formatTick: (epochMs: number) => string;
  describe: (point: Point) => ReactNode;
}

/** One value over time. */
export function TraceChart<Point extends { epochMs: number; height: number }>(props: Props<Point>) {
  const { label, points, height, isStepped, formatTick, describe } = props;
  const [first, last] = [points[0]?.epochMs ?? 0, points.at(-1)?.epochMs ?? 0];
  const even = Array.from({ length: TICKS + 1 }, (_, at) => first + ((last - first) * at) / TICKS);
  const ticks = even.filter((tick, at) => formatTick(tick) !== formatTick(even[at - 1] ?? 0));
  return (
    <div className="chart">
      <AreaChart responsive aria-label={label} data={points} height={height} margin={MARGIN}>
        <CartesianGrid vertical={false} />
        <XAxis
          {...TIME_AXIS}
          dataKey="epochMs"
          type="number"
          domain={[first, last]}
          ticks={ticks}
          interval="preserveStartEnd"
          tickFormatter={formatTick}
        />
        <YAxis {...VALUE_AXIS} tickCount={height < 150 ? 3 : 5} />
        <PointTip describe={describe} />
        <Area
          dataKey="height"
          type={isStepped ? 'stepAfter' : 'linear'}
          isAnimationActive={false}
        />
      </AreaChart>
    </div>
  );
}
