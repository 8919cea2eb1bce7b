import { addDays, businessDay, type DayRange, recentDays } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { Refusal } from './problems';

/** The days from `from` to `to`, which is today by default, or else those that the schedule checks. */
export function chosenDays(
  { from, to }: Partial<DayRange>,
  config: Config,
  mostDays?: number,
): DayRange {
  if (from === undefined && to !== undefined) throw new Refusal(400, '`to` needs `from`.');
  if (from === undefined) return recentDays(config.reconcile.days, Date.now(), config.timezone);
  const last = to ?? businessDay(Date.now(), config.timezone);
  if (from > last) throw new Refusal(400, `\`from\` is after ${to ? '`to`' : 'today'}.`);
  if (mostDays !== undefined && addDays(from, mostDays) <= last)
    throw new Refusal(400, `Ask for at most ${mostDays} days at a time.`);
  return { from, to: last };
}
