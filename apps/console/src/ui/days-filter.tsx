import { addDays, type DayRange } from '@trueup/calendar';
import { usePipeline } from '../shell/pipeline-context';
import { ChoiceFilter, DayFilter } from './fields';

const SPANS = { day: 1, '7 days': 7, '30 days': 30, '90 days': 90, '365 days': 365 };

interface Props {
  days: DayRange;
  onChange: (days: Partial<DayRange>) => void;
}

/** The ready-made ranges end where the data does, which on old books is not today. */
export function DaysFilter({ days, onChange }: Props) {
  const { first_day, last_day, today } = usePipeline();
  const to = last_day ?? today;
  const ranges = new Map(
    Object.entries(SPANS).map(([span, count]) => [
      `Latest ${span}`,
      { from: addDays(to, 1 - count), to },
    ]),
  );
  if (first_day) ranges.set('Everything', { from: first_day, to });
  const titles = [...ranges.keys()];
  const chosen = [...ranges].find(([, one]) => one.from === days.from && one.to === days.to)?.[0];

  return (
    <>
      <ChoiceFilter
        label="Period"
        value={chosen ?? 'Custom'}
        options={Object.fromEntries(titles.map((title) => [title, title]))}
        onChange={(title = '') => onChange(ranges.get(title) ?? days)}
      />
      <DayFilter label="From" value={days.from} onChange={(from) => onChange({ ...days, from })} />
      <DayFilter label="To" value={days.to} onChange={(to) => onChange({ ...days, to })} />
    </>
  );
}
