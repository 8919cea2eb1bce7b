import type { Calendar, CalendarDay } from '@trueup/api';
import { Link } from 'wouter';
import { withQuery } from '../address/with-query';
import { LIVE, useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDay } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';
import { Icon } from '../ui/icon';
import { Loaded } from '../ui/loaded';
import { daysOf } from './months';
import { STATUSES } from './statuses';

const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];

const weekdayOf = (day: string) => new Date(day).getUTCDay() || 7;

export function MonthCalendar({ month }: { month: string }) {
  const answer = useAnswer<Calendar>(withQuery('/reconciliation/days', { ...daysOf(month) }), LIVE);
  return (
    <Loaded answer={answer}>
      {({ days }) => (
        <div className="padded">
          <div className="calendar weekdays" aria-hidden="true">
            {WEEKDAYS.map((name) => (
              <span key={name}>{name}</span>
            ))}
          </div>
          <ol className="calendar">
            {days.map((day) => (
              <li key={day.day} style={{ gridColumn: weekdayOf(day.day) }}>
                <Day {...day} />
              </li>
            ))}
          </ol>
          <ul className="legend">
            {Object.values(STATUSES).map(({ tone, title }) => (
              <li key={tone} data-tone={tone}>
                <Icon name={tone} /> {title}
              </li>
            ))}
          </ul>
        </div>
      )}
    </Loaded>
  );
}

function Day({ day, status, finding_count }: CalendarDay) {
  const { today } = usePipeline();
  const { tone, title } = STATUSES[status];
  const number = <b>{day.slice(8).replace(/^0/, '')}</b>;
  if (day > today && status !== 'mismatch') return <span className="day to-come">{number}</span>;
  return (
    <Link
      className="day"
      href={`/reconciliation/${day}`}
      data-tone={tone}

      aria-current={day === today ? 'date' : undefined}
    >
      {number}
      <span className="spoken">
        {' '}
        {formatDay(day, 'month')}: {title}
      </span>
      <Icon name={tone} />
      {finding_count > 0 ? (
        <small>{counted(finding_count, 'row')}</small>
      ) : (
        <small aria-hidden="true">{status !== 'match' && title}</small>
      )}
    </Link>
  );
}
