import {
  addDays,
  businessDay,
  type DayRange,
  EVERY_DAY,
  FIRST_YEAR,
  isAcceptedDay,
  isMonth,
  LAST_YEAR,
  recentDays,
} from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { MAX_ID_BYTES } from '@trueup/mapping';
import { escapeLiteral, DayScope } from '@trueup/postgres';
import { z } from 'zod';
import { BadReportRequest } from './report';

const MAX_DAYS = 36_600;

export const dayParameter = (description: string) =>
  z
    .string()
    .refine(isAcceptedDay, `must be a date such as 2026-03-01, from ${FIRST_YEAR} to ${LAST_YEAR}`)
    .meta({ format: 'date', examples: ['2026-03-01'] })
    .optional()
    .describe(description);

export const monthParameter = (description: string) =>
  z
    .string()
    .refine(isMonth, 'must be a month such as 2026-03')
    .meta({ pattern: '^[0-9]{4}-[0-9]{2}$', examples: ['2026-03'] })
    .optional()
    .describe(description);

export const textParameter = (description: string) =>
  z
    .string()
    .min(1, 'must not be empty')
    .max(MAX_ID_BYTES, `must be at most ${MAX_ID_BYTES} characters`)
    .refine((text) => !text.includes('\0'), 'must be text')
    .optional()
    .describe(description);

export const DAYS = {
  from: dayParameter('the first business day (default: the first there is)'),
  to: dayParameter('the last business day (default: the last there is)'),
};

export const MERCHANT = { merchant: textParameter('only this merchant') };

/** The days asked for. An end that is not given is open. */
export function rangeOf({ from, to }: Partial<DayRange>): DayRange {
  if (from && to && from > to)
    throw new BadReportRequest(
      `The first day, ${from}, is after the last, ${to}.`,
      'Give the earlier day first.',
    );
  if (from && to && to >= addDays(from, MAX_DAYS))
    throw new BadReportRequest(`${from} to ${to} is more than 100 years.`, 'Ask for fewer days.');
  return { from: from ?? EVERY_DAY.from, to: to ?? EVERY_DAY.to };
}

/** The days from `from` to `to`, which is today by default, or else those that the schedule checks. */
export function chosenDays({ from, to }: Partial<DayRange>, config: Config): DayRange {
  if (!from && to)
    throw new BadReportRequest(
      'A last day was given, but no first day.',
      'Give both "from" and "to".',
    );
  if (!from) return recentDays(config.reconcile.days, Date.now(), config.timezone);
  const last = to ?? businessDay(Date.now(), config.timezone);
  if (from > last)
    throw new BadReportRequest(
      `The first day, ${from}, is after ${to ? `the last, ${to}` : 'today'}.`,
      'Give the earlier day first.',
    );
  return { from, to: last };
}

export type ReportScope = Pick<DayScope, 'dayOf' | 'includes'>;

export function scopeOf(days: Partial<DayRange>, timezone: string): ReportScope {
  const { from, to } = rangeOf(days);
  const scope = new DayScope({ from, to }, timezone);
  const between = (time: string, first: string, last: string) =>
    `${time} BETWEEN '${first}' AND '${last}'`;
  return {
    dayOf: (time) => scope.dayOf(time),
    // Only the days at each end need time zone work, and the planner can count the rest.
    includes: (time) =>
      `(${between(time, addDays(from, -1), addDays(to, 2))}
        AND (${between(time, addDays(from, 1), to)} OR ${between(scope.dayOf(time), from, to)}))`,
  };
}

/** As SQL: that something equals a parameter, if that was given. */
export const matches = (sql: string, value: string | undefined): string =>
  value === undefined ? 'true' : `${sql} = ${escapeLiteral(value)}`;
