import type { ColumnKind, Report, TableDefinition } from '@trueup/reports';
import { z } from 'zod';
import { decimal, time } from './values';

const VALUES = {
  text: z.string(),
  time,
  flag: z.boolean(),
  count: z.number(),
  money: decimal.describe("In the row's currency"),
  converted: decimal.describe('In the reporting currency'),
  percent: decimal,
  decimal,
} satisfies Record<ColumnKind, z.ZodType>;

const reportDefinition = z.object({
  name: z.string(),
  title: z.string(),
  description: z.string(),
  parameters: z.array(z.string()),
  parts: z.array(
    z.object({
      name: z.string().describe("The member of the report's JSON: a list of rows, or one row"),
      title: z.string(),
      lead: z.string(),
      columns: z
        .array(z.object({ name: z.string(), kind: z.keyof(z.object(VALUES)), heading: z.string() }))
        .describe('Those that are for people to read'),
    }),
  ),
});

export const reportList = z.object({ reports: z.array(reportDefinition) });

export type ReportDefinition = z.infer<typeof reportDefinition>;
export type ReportList = z.infer<typeof reportList>;

export const definitionOf = ({ parameters, tables = [], ...report }: Report): ReportDefinition => ({
  name: report.name,
  title: report.title,
  description: report.description,
  parameters: Object.keys(parameters.shape),
  parts: tables.map(({ columns, ...part }) => ({
    ...part,
    columns: columns.flatMap(([name, kind, heading]) => (heading ? [{ name, kind, heading }] : [])),
  })),
});

function shapeOfTable({ name, columns, lead }: TableDefinition): z.ZodType {
  const row = z.looseObject(
    Object.fromEntries(columns.map(([column, kind]) => [column, VALUES[kind].nullish()])),
  );
  return (name === 'rows' ? z.array(row) : z.union([z.array(row), row]).nullish()).describe(lead);
}

/** A report's JSON, from the columns that it declares. */
export const shapeOfTables = (tables: TableDefinition[]): z.ZodType =>
  z.looseObject({
    report: z.string(),
    parameters: z.record(z.string(), z.unknown()),
    timezone: z.string(),
    reporting_currency: z.string(),
    generated_at: time,
    watermark: time.nullable().describe('The ledger holds all that the source had by then'),
    summary: z.string(),
    warnings: z.array(z.string()).describe('What keeps the figures from being whole or final'),
    ...Object.fromEntries(tables.map((table) => [table.name, shapeOfTable(table)])),
  });
