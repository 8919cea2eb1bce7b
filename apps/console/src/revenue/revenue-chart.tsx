import { useMemo } from 'react';
import { Bar, BarChart, type BarShapeProps, CartesianGrid, XAxis, YAxis } from 'recharts';
import { MARGIN, PointTip, TIME_AXIS, VALUE_AXIS } from '../charts/chart-parts';
import { counted } from '../format/figures';
import { formatTime, type TimeStyle } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';
import { Empty } from '../ui/empty';
import { Money } from '../ui/money';
import { barsOf, type RevenueBar } from './revenue-bars';
import { type RevenueReport, soleCurrency, type WindowSize } from './revenue-report';

const MAX_BARS = 2_500;

export function RevenueChart({ report, size }: { report: RevenueReport; size: WindowSize }) {
  const { timezone } = usePipeline();
  const native = soleCurrency(report)?.currency;
  const currency = native ?? report.reporting_currency;
  const bars = useMemo(
    () => barsOf(report.rows, size, native !== undefined).map(withValue),
    [report, size, native],
  );
  const unvalued = bars.filter(({ net }) => net === null).length;
  const zone = size === '1d' ? 'UTC' : timezone;
  const tickStyle = tickStyleOf(report, size);

  if (bars.length > MAX_BARS)
    return <Empty title="Too many windows to draw">Choose a longer window, or fewer days.</Empty>;
  if (unvalued > 0 && !bars.some(({ value }) => value))
    return <Empty title={`No rates to ${currency}`}>Each currency can be shown by itself.</Empty>;
  return (
    <div className="chart">
      <BarChart
        responsive
        aria-label={`Net revenue in ${currency}`}
        data={bars}
        height={236}
        margin={MARGIN}
        barCategoryGap={bars.length > 100 ? 0 : '14%'}
      >
        <CartesianGrid vertical={false} />
        <XAxis
          {...TIME_AXIS}
          dataKey="epochMs"
          tickFormatter={(epochMs: number) => formatTime(epochMs, zone, tickStyle)}
        />
        <YAxis {...VALUE_AXIS} />
        <PointTip<RevenueBar>
          describe={({ epochMs, net, isRestated }) => (
            <>
              {formatTime(epochMs, zone, size === '1d' ? 'day' : 'minute')}
              {net === null ? 'A rate is missing' : <Money amount={net} currency={currency} />}
              {isRestated && 'Restated'}
            </>
          )}
        />
        <Bar dataKey="value" maxBarSize={48} shape={MarkedBar} isAnimationActive={false} />
      </BarChart>
      <ul className="legend">
        <li className="swatch">Net revenue in {currency}</li>
        {bars.some(({ isRestated }) => isRestated) && (
          <li className="swatch restated">Restated by a late change</li>
        )}
        {unvalued > 0 && <li>{counted(unvalued, 'window')} not drawn, for want of a rate</li>}
      </ul>
    </div>
  );
}

/** A tick says only what the ticks do not all share. */
function tickStyleOf({ rows }: RevenueReport, size: WindowSize): TimeStyle {
  const [first = '', last = ''] = [rows[0]?.day, rows.at(-1)?.day];
  if (size !== '1d') return first === last ? 'clock' : 'shortMinute';
  return first.slice(0, 4) === last.slice(0, 4) ? 'shortDay' : 'day';
}

const withValue = (bar: RevenueBar) => ({
  ...bar,
  value: bar.net === null ? null : Number(bar.net),
});

/** A restated window has a dot over it, which shows even if nothing is left of the bar. */
function MarkedBar({ x, y, width, height, payload }: BarShapeProps) {
  const top = Math.min(y, y + height);
  return (
    <g>
      <rect
        className="bar"
        x={x}
        y={top}
        width={Math.max(1, width)}
        height={Math.abs(height)}
        rx={2}
      />
      {(payload as RevenueBar).isRestated && (
        <circle className="restated" cx={x + width / 2} cy={top - 6} r={2.5} />
      )}
    </g>
  );
}
