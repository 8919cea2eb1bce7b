import { daysOfMonth, isMonth } from '@trueup/calendar';
import { type Document, toHtml } from '@trueup/documents';
import {
  layOutReport,
  layOutResult,
  reconciliationReport,
  type Report,
  reportAsCsv,
  REPORTS,
  resultAsCsv,
  runReport,
} from '@trueup/reports';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { chosenDays } from '../chosen-days';
import { REPORT_PAGE_POLICY } from '../guard/headers';
import { Refusal } from '../problems';
import { reconciliationReportShape } from '../shapes/reconciliation';
import { definitionOf, reportList, shapeOfReport } from '../shapes/reports';
import { day } from '../shapes/values';

/** As on the command line. */
const USUALLY_LISTED = 1_000;
const MAX_LISTED = 10_000;

const month = z
  .string()
  .refine(isMonth, 'must be a month such as 2026-03')
  .meta({ pattern: '^[0-9]{4}-[0-9]{2}$', examples: ['2026-03'] });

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

interface Rendering {
  /** Without its ending. Only names and dates of ours go into it. */
  file: string;
  json: object;
  csv: () => string;
  page: () => Document;
}

function sendAs(reply: FastifyReply, asked: z.infer<typeof format>, report: Rendering) {
  if (asked === 'html') {
    reply.type('text/html; charset=utf-8').header('content-security-policy', REPORT_PAGE_POLICY);
    return reply.send(toHtml(report.page()));
  }
  if (asked === 'csv' || (!asked && reply.request.headers.accept?.startsWith('text/csv'))) {
    reply.header('content-disposition', `attachment; filename="${report.file}.csv"`);
    return reply.type('text/csv; charset=utf-8').send(`${report.csv()}\n`);
  }
  return reply.send(report.json);
}

export function reportRoutes(app: App, backend: Backend): void {
  app.get(
    '/reports',
    { schema: { summary: 'The reports that there are', response: { 200: reportList } } },
    () => ({ reports: REPORTS.map(definitionOf) }),
  );
  for (const report of REPORTS) addReport(app, backend, report);
  addReconciliationReport(app, backend);
}

function addReport(app: App, { reading }: Backend, report: Report): void {
  const { name, title, description, parameters } = report;
  const usual = 'limit' in parameters.shape && { limit: String(USUALLY_LISTED) };
  app.get<{ Querystring: { format: z.infer<typeof format>; [name: string]: string | undefined } }>(
    `/reports/${name}`,
    {
      schema: {
        summary: title,
        description,
        querystring: parameters.extend({ format }),
        response: inEachFormat(shapeOfReport(report)),
      },
    },
    async ({ query: { format, ...given } }, reply) => {
      const timeLimitMs = reading.config.api.query_timeout;
      const result = await runReport(reading, report, { ...usual, ...given }, timeLimitMs);
      return sendAs(reply, format, {
        file: [name, given.date, given.from, given.to].filter(Boolean).join('-'),
        json: result,
        csv: () => resultAsCsv(report, result),
        page: () => layOutResult(report, result),
      });
    },
  );
}

function addReconciliationReport(app: App, { reading }: Backend): void {
  app.get(
    '/reports/reconciliation',
    {
      schema: {
        summary: "A month's or some days' reconciliation report",
        querystring: z.strictObject({
          month: month.optional(),
          from: day.optional(),
          to: day.optional(),
          limit: z.coerce.number().int().min(1).max(MAX_LISTED).default(USUALLY_LISTED),
          format,
        }),
        response: inEachFormat(reconciliationReportShape),
      },
    },
    async ({ query: { month, format, limit, ...days } }, reply) => {
      if (month && (days.from ?? days.to))
        throw new Refusal(400, 'Give `month` or days, not both.');
      const range = month ? daysOfMonth(month) : chosenDays(days, reading.config);
      const report = await reconciliationReport(reading, range, limit);
      return sendAs(reply, format, {
        file: `reconciliation-${month ?? `${range.from}-${range.to}`}`,
        json: report,
        csv: () => reportAsCsv(report),
        page: () => layOutReport(report),
      });
    },
  );
}
