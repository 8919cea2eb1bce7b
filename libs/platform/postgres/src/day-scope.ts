import { addDays, type DayRange } from '@trueup/calendar';
import { escapeLiteral } from 'pg';

/** The days that a run covers, as SQL that means the same in both databases. */
export class DayScope {
  readonly zone: string;

  constructor(
    readonly range: DayRange | null,
    timezone: string,
  ) {
    this.zone = escapeLiteral(timezone);
  }

  dayOf(time: string): string {
    return `(${time} AT TIME ZONE ${this.zone})::date`;
  }

  /** Wide enough for any zone, and plain enough for an index or a partition bound. */
  get looseBounds(): [string, string] | undefined {
    return this.range ? [addDays(this.range.from, -1), addDays(this.range.to, 2)] : undefined;
  }

  includes(time: string): string {
    if (!this.range || !this.looseBounds) return 'true';
    const between = (days: string[]) => `BETWEEN ${days.map(escapeLiteral).join(' AND ')}`;
    return `(${time} ${between(this.looseBounds)} AND ${this.dayOf(time)} ${between([this.range.from, this.range.to])})`;
  }
}
