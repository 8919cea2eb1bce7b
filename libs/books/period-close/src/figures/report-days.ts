import { addDays, type DayRange } from '@trueup/calendar';
import { escapeLiteral, DayScope } from '@trueup/postgres';

/** The business days of a report, with the same edges as a run over them has. */
export class ReportDays implements DayRange {
  readonly from: string;
  readonly to: string;
  private readonly scope: DayScope;

  constructor(
    range: DayRange,
    readonly timezone: string,
  ) {
    this.from = range.from;
    this.to = range.to;
    this.scope = new DayScope(range, timezone);
  }

  /** As SQL. */
  include(time: string): string {
    return this.scope.includes(time);
  }

  /** As SQL. */
  beginAfter(time: string): string {
    return this.isBefore(time, this.from);
  }

  /** As SQL: in any time zone. */
  beginWellAfter(time: string): string {
    return `${time} < ${escapeLiteral(addDays(this.from, -1))}`;
  }

  /** As SQL. */
  endAfter(time: string): string {
    return this.isBefore(time, addDays(this.to, 1));
  }

  /** As SQL: whether they overlap other days, where null stands for all. */
  overlap(from: string, to: string): string {
    return `coalesce(${from} <= ${escapeLiteral(this.to)} AND ${to} >= ${escapeLiteral(this.from)}, true)`;
  }

  /** The plain bounds prune partitions, and spare all but two days the time zone work. */
  private isBefore(time: string, day: string): string {
    const plus = (days: number) => escapeLiteral(addDays(day, days));
    return `(${time} < ${plus(1)} AND (${time} < ${plus(-1)} OR ${this.scope.dayOf(time)} < ${plus(0)}))`;
  }
}
