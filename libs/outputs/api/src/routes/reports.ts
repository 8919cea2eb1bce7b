import { reconciliation, renderReport, type Report, REPORTS, runReport } from '@trueup/reports';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { REPORT_PAGE_POLICY } from '../guard/headers';
import { reconciliationReportShape } from '../shapes/reconciliation';
import { definitionOf, reportList, shapeOfTables } from '../shapes/reports';

/** As on the command line. */
const USUALLY_LISTED = 1_000;
const MAX_LISTED = 10_000;

const format = z
  .enum(['json', 'csv', 'html'])
  .optional()
  .describe('By default JSON, or CSV for "Accept: text/csv"');

const inEachFormat = (json: z.ZodType) => ({
  200: {
    description: 'The report',
    content: {
      'application/json': { schema: json },
      'text/csv': { schema: z.string() },
      'text/html': { schema: z.string() },
    },
  },
});

interface Endpoint {
  /** Parameters that are added to the report's own, or are stricter than they are. */
  query?: z.ZodRawShape;
  json: z.ZodType;
  /** A report that passes it is refused with 400. The pool's own limit gives 503. */
  timeLimitMs?: number;
}

function endpointOf(report: Report, timeLimitMs: number): Endpoint {
  if (report === reconciliation) {
    const limit = z.coerce.number().int().min(1).max(MAX_LISTED).default(USUALLY_LISTED);
    return { query: { limit }, json: reconciliationReportShape };
  }
  return { json: report.tables ? shapeOfTables(report.tables) : z.looseObject({}), timeLimitMs };
}

export function reportRoutes(app: App, backend: Backend): void {
  app.get(
    '/reports',
    {
      schema: {
        summary: 'The reports that are made of plain tables',
        response: { 200: reportList },
      },
    },
    () => ({ reports: REPORTS.filter(({ tables }) => tables).map(definitionOf) }),
  );
  for (const report of REPORTS) addReport(app, backend, report);
}

function addReport(app: App, { reading }: Backend, report: Report): void {
  const { name, title, description, parameters } = report;
  const { query, json, timeLimitMs } = endpointOf(report, reading.config.api.query_timeout);
  const usual = 'limit' in parameters.shape && { limit: String(USUALLY_LISTED) };
  app.get<{ Querystring: { format: z.infer<typeof format>; [name: string]: unknown } }>(
    `/reports/${name}`,
    {
      schema: {
        summary: title,
        description,
        querystring: parameters.extend({ ...query, format }),
        response: inEachFormat(json),
      },
    },
    async ({ query: { format, ...given }, headers }, reply) => {
      const result = await runReport(reading, report, { ...usual, ...given }, timeLimitMs);
      if (format === 'html') {
        reply
          .type('text/html; charset=utf-8')
          .header('content-security-policy', REPORT_PAGE_POLICY);
        return reply.send(renderReport(report, result, 'html'));
      }
      if (format === 'csv' || (!format && headers.accept?.startsWith('text/csv'))) {
        const file = [name, report.fileSuffix(result, given)].filter(Boolean).join('-');
        reply.header('content-disposition', `attachment; filename="${file}.csv"`);
        return reply
          .type('text/csv; charset=utf-8')
          .send(`${renderReport(report, result, 'csv')}\n`);
      }
      return reply.send(result);
    },
  );
}
