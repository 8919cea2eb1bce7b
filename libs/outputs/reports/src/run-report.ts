import { countOpenLetters } from '@trueup/dead-letters';
import { errorCode } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { type Amount, withDecimals } from '@trueup/money';
import { inSnapshot, QUERY_CANCELED, type Queryable, queryOne } from '@trueup/postgres';
import { readValuation } from '@trueup/store';
import { counted } from '@trueup/text';
import { BadReportRequest, type Figures, type Part, type Report, type Row } from './report';
import { checkMapping } from './shortfalls';

export interface ReportResult extends Figures {
  report: string;
  /** Those that were given. */
  parameters: Record<string, unknown>;
  timezone: string;
  reporting_currency: string;
  generated_at: string;
  /** The ledger holds all that the source had committed by this time. */
  watermark: string | null;
}

/** Checks the parameters and reads the report. It writes nothing. A time limit of 0 is none. */
export async function runReport(
  { ledger, config }: Pick<Context, 'ledger' | 'config'>,
  report: Report,
  given: unknown,
  timeLimitMs = 0,
): Promise<ReportResult> {
  const parameters = parse(report, given);
  return inSnapshot(ledger, async (tx) => {
    const { now, watermark } = await queryOne<{ now: string; watermark: string | null }>(
      tx,
      `SELECT now(), watermark, set_config('statement_timeout', $1, true), set_config('work_mem', '64MB', true)
       FROM pipeline`,
      [timeLimitMs],
    );
    const unread = await checkMapping(tx, config);
    const { reportingCurrency } = await readValuation(tx);
    const result = {
      report: report.name,
      parameters,
      timezone: config.timezone,
      reporting_currency: reportingCurrency,
      generated_at: now,
      watermark,
      ...(await report.read({ tx, config, reportingCurrency }, parameters)),
    };
    result.warnings.push(...unread);
    if (showsMoney(report)) result.warnings.push(...(await heldWarnings(tx)));
    for (const part of report.parts) formatAmounts(result, part);
    return result;
  }).catch((error: unknown) => {
    if (timeLimitMs === 0 || errorCode(error) !== QUERY_CANCELED) throw error;
    throw new BadReportRequest(
      `The report takes more than ${timeLimitMs / 1000} s.`,
      `Ask for fewer days, or run: trueup report ${report.name}`,
    );
  });
}

export const rowsOf = (result: ReportResult, part: Part): Row[] =>
  [result[part.name] ?? []].flat() as Row[];

const showsMoney = ({ parts }: Report): boolean =>
  parts.some(({ columns }) => columns.some(([, kind]) => kind === 'money' || kind === 'converted'));

/** Of any day and currency, since those may be just what could not be read. */
async function heldWarnings(tx: Queryable): Promise<string[]> {
  const open = await countOpenLetters(tx);
  if (open === 0) return [];
  const letters = counted(open, 'dead letter is', 'dead letters are');
  return [`${letters} open, so these figures may lack held rows. See: trueup dlq list`];
}

function parse({ name, parameters }: Report, given: unknown): Record<string, unknown> {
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

/** Sums have whatever scale their terms had. This gives each its currency's, and never rounds. */
function formatAmounts(result: ReportResult, part: Part): void {
  for (const [name, kind] of part.columns) {
    if (kind !== 'money' && kind !== 'converted') continue;
    for (const row of rowsOf(result, part)) {
      const currency = kind === 'money' ? String(row.currency) : result.reporting_currency;
      if (typeof row[name] === 'string') row[name] = withDecimals(row[name] as Amount, currency);
    }
  }
}
