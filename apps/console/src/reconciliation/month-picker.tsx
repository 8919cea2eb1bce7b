import { formatDay } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';
import { Icon } from '../ui/icon';
import { monthAfter, monthBefore, monthOf } from './months';

interface Props {
  month: string;
  onChange: (month: string) => void;
}

/** A list, because Firefox and Safari have no field for a month. */
export function MonthPicker({ month, onChange }: Props) {
  const { first_day, today } = usePipeline();
  const months = new Set([month]);
  for (let one = monthOf(first_day ?? today); one <= today; one = monthAfter(one)) months.add(one);
  return (
    <div className="actions">
      <button aria-label="Previous month" onClick={() => onChange(monthBefore(month))}>
        <Icon name="back" />
      </button>
      <select aria-label="Month" value={month} onChange={({ target }) => onChange(target.value)}>
        {[...months]
          .sort()
          .reverse()
          .map((one) => (
            <option key={one} value={one}>
              {formatDay(one, 'month')}
            </option>
          ))}
      </select>
      <button aria-label="Next month" onClick={() => onChange(monthAfter(month))}>
        <Icon name="forward" />
      </button>
    </div>
  );
}
