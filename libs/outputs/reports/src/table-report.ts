import { localTime } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { type Amount, withDecimals } from '@trueup/money';
import { type Queryable, queryOne } from '@trueup/postgres';
import { readValuation } from '@trueup/store';
import type { z } from 'zod';
import type { Report, Snapshot } from './report';
import { checkMapping, heldWarnings } from './shortfalls';
import {
  type Figures,
  isFigure,
  type ReportResult,
  rowsOf,
  type TableDefinition,
} from './table-definition';
import { CSV_TABLE, tablePart } from './table-part';

export interface Books {
  tx: Queryable;
  config: Config;
  reportingCurrency: string;
}

interface Definition<Parameters extends z.ZodObject> extends Pick<
  Report<Parameters>,
  'name' | 'title' | 'description' | 'parameters'
> {
  /** In the order in which people read them. */
  tables: TableDefinition[];
  /** Gives a member for each table. */
  read(books: Books, parameters: z.output<Parameters>): Promise<Figures>;
}

/** A report whose parts are plain tables. Its layout and its CSV follow from their columns. */
export function tableReport<Parameters extends z.ZodObject>(
  definition: Definition<Parameters>,
): Report<Parameters, ReportResult> {
  const { tables } = definition;
  const csvTable = tables.find(({ name }) => name === CSV_TABLE);
  return {
    ...definition,
    usesRates: true,
    read: (snapshot, parameters) => readTables(definition, snapshot, parameters),
    header,
    parts: tables.map(tablePart),
    csvColumns: csvTable?.columns.map(([name, kind]) => ({ name, isFigure: isFigure(kind) })) ?? [],
    fileSuffix: ({ parameters: { date, from, to } }) => [date, from, to].filter(Boolean).join('-'),
  };
}

async function readTables<Parameters extends z.ZodObject>(
  definition: Definition<Parameters>,
  { tx, config, now }: Snapshot,
  parameters: z.output<Parameters>,
): Promise<ReportResult> {
  const { watermark } = await queryOne<{ watermark: string | null }>(
    tx,
    'SELECT watermark FROM pipeline',
  );
  const unread = await checkMapping(tx, config);
  const { reportingCurrency } = await readValuation(tx);
  const result = {
    report: definition.name,
    parameters,
    timezone: config.timezone,
    reporting_currency: reportingCurrency,
    generated_at: now,
    watermark,
    ...(await definition.read({ tx, config, reportingCurrency }, parameters)),
  };
  result.warnings.push(...unread);
  if (definition.tables.some(showsMoney)) result.warnings.push(...(await heldWarnings(tx)));
  for (const table of definition.tables) formatAmounts(result, table);
  return result;
}

const showsMoney = ({ columns }: TableDefinition): boolean =>
  columns.some(([, kind]) => kind === 'money' || kind === 'converted');

/** Sums have whatever scale their terms had. This gives each its currency's, and never rounds. */
function formatAmounts(result: ReportResult, table: TableDefinition): void {
  for (const [name, kind] of table.columns) {
    if (kind !== 'money' && kind !== 'converted') continue;
    for (const row of rowsOf(result, table)) {
      const currency = kind === 'money' ? String(row.currency) : result.reporting_currency;
      if (typeof row[name] === 'string') row[name] = withDecimals(row[name] as Amount, currency);
    }
  }
}

function header(result: ReportResult): ReturnType<Report['header']> {
  const { summary, warnings, timezone, watermark } = result;
  const asked = Object.entries(result.parameters).map(
    ([name, value]) => `${name.replace('_', ' ')} ${String(value)}`,
  );
  return {
    subtitle: asked.join(', ') || 'to date',
    verdict: { tone: warnings.length > 0 ? 'caution' : 'good', headline: summary, lines: [] },
    warnings,
    facts: [
      ['Time zone', timezone],
      ['As of', localTime(watermark ?? result.generated_at, timezone)],
    ],
  };
}
