import {
  daysOfMonth,
  isMonth,
  layOutReport,
  reconciliationReport,
  reportAsCsv,
  toHtml,
} from '@trueup/finance';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { App, Backend } from '../app';
import { chosenDays } from '../chosen-days';
import { REPORT_PAGE_POLICY } from '../guard/headers';
import { Refusal } from '../problems';
import { day } from '../shapes/values';

const MAX_LISTED = 10_000;

const month = z
  .string()
  .refine(isMonth, 'must be a month such as 2026-03')
  .meta({ pattern: '^[0-9]{4}-[0-9]{2}$', examples: ['2026-03'] });

const sendCsv = (reply: FastifyReply, file: string, csv: string) =>
  reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${file}.csv"`)
    .send(`${csv}\n`);

export function reportRoutes(app: App, { reading }: Backend): void {
  app.get(
    '/reports/reconciliation',
    {
      schema: {
        summary: "A month's or some days' reconciliation report",
        querystring: z.strictObject({
          month: month.optional(),
          from: day.optional(),
          to: day.optional(),
          format: z.enum(['json', 'csv', 'html']).default('json'),
          limit: z.coerce.number().int().min(1).max(MAX_LISTED).default(1_000),
        }),
      },
    },
    async ({ query: { month, format, limit, ...days } }, reply) => {
      if (month && (days.from ?? days.to))
        throw new Refusal(400, 'Give `month` or days, not both.');
      const range = month ? daysOfMonth(month) : chosenDays(days, reading.config);
      const report = await reconciliationReport(reading, range, limit);
      if (format === 'json') return report;
      const file = `reconciliation-${month ?? `${range.from}-${range.to}`}`;
      if (format === 'csv') return sendCsv(reply, file, reportAsCsv(report));
      return reply
        .type('text/html; charset=utf-8')
        .header('content-security-policy', REPORT_PAGE_POLICY)
        .send(toHtml(layOutReport(report)));
    },
  );
}
