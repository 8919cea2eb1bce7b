import { errorCode } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { inSnapshot, QUERY_CANCELED, queryOne } from '@trueup/postgres';
import type { z } from 'zod';
import { BadReportRequest, type Report } from './report';

/**
 * Checks the parameters and reads the report. It writes nothing. A time limit of 0 is none, and
 * without one the connection's own limit holds.
 */
export async function runReport<Result extends object>(
  { ledger, config }: Pick<Context, 'ledger' | 'config'>,
  report: Report<z.ZodObject, Result>,
  given: unknown,
  timeLimitMs?: number,
): Promise<Result> {
  const parameters = parseParameters(report, given);
  return inSnapshot(ledger, async (tx) => {
    const { now } = await queryOne<{ now: string }>(
      tx,
      `SELECT now(), set_config('work_mem', '64MB', true),
              set_config('statement_timeout', coalesce($1, current_setting('statement_timeout')), true)`,
      [timeLimitMs],
    );
    return report.read({ tx, config, now }, parameters);
  }).catch((error: unknown) => {
    if (!timeLimitMs || errorCode(error) !== QUERY_CANCELED) throw error;
    throw new BadReportRequest(
      `The report takes more than ${timeLimitMs / 1000} s.`,
      `Ask for fewer days, or run: trueup report ${report.name}`,
    );
  });
}

export function parseParameters(
  { name, parameters }: Pick<Report, 'name' | 'parameters'>,
  given: unknown,
): Record<string, unknown> {
  const { data, error } = parameters.safeParse(given);
  if (data) return data;
  const problems = error.issues.map((issue) =>
    issue.code === 'unrecognized_keys'
      ? `The ${name} report takes no ${issue.keys.join(' or ').slice(0, 100)}.`
      : `${issue.path.join('.')}: ${issue.message}.`,
  );
  throw new BadReportRequest(
    problems.join(' '),
    `It takes: ${Object.keys(parameters.shape).join(', ')}.`,
  );
}
