import { z } from 'zod';
import { decimal, next, time } from './values';

export const runStatus = z.enum(['match', 'within_tolerance', 'mismatch', 'inconclusive']);
const dayStatus = z.enum([...runStatus.options, 'not_checked']);

const pair = z.object({
  realtime: decimal.describe("The ledger's"),
  batch: decimal.describe("The source's"),
});

const total = pair
  .extend({
    day: z.string(),
    currency: z.string(),
    gross: pair,
    refunds: pair,
    chargebacks: pair,
    payment_count: pair,
  })
  .describe('One day in one currency. Its own pair is net revenue.');

const values = z.record(z.string(), z.string().nullable()).nullable();

const finding = z.object({
  source_table: z.string(),
  source_key: z.string(),
  kind: z.enum(['missing', 'extra', 'different', 'held']),
  customer_id: z.string().nullable(),
  cause: z.string(),
  explanation: z.string(),
  realtime: values.describe('The row in the ledger'),
  batch: values.describe('The row in the source'),
  fields: z.array(z.string()).describe('Those that differ'),
  effects: z.array(
    z.object({
      day: z.string().nullable(),
      currency: z.string(),
      customer_id: z.string().nullable(),
      net: decimal,
      balance: decimal,
    }),
  ),
});

const breach = z.object({
  scope: z.string().describe('A business day, or "balances"'),
  currency: z.string(),
  difference: decimal,
  batch: decimal,
  percent: decimal.nullable(),
  days: z.object({ from: z.string(), to: z.string() }).nullable(),
});

const runSummary = z.object({
  id: z.string(),
  status: runStatus,
  reason: z.string().nullish().describe('Why it is inconclusive'),
  from: z.string().nullable().describe('Null for a run over every day'),
  to: z.string().nullable(),
  requested_by: z.string(),
  started_at: time,
  finished_at: time,
  finding_count: z.number(),
});

export const runPage = z.object({ runs: z.array(runSummary).describe('Newest first'), next });

const openBreach = z.object({
  day: z.string().nullable().describe('A day whose rows cause it, if any do'),
  currency: z.string(),
  difference: decimal,
  is_accepted: z.boolean(),
});

export const standing = z.object({
  at: time.describe('Now'),
  last_run: runSummary.nullable(),
  breaches: z.array(openBreach).describe('Found by any run, and cleared by none since'),
});

export const run = runSummary.extend({
  totals: z.array(total),
  breaches: z.array(breach).describe('The differences beyond the tolerance'),
  findings: z.array(finding).describe('The largest ones'),
  position: z.string().optional().describe('Where in history the ledger was read'),
  cuts: z.number().optional(),
  fence_ms: z.number(),
  compare_ms: z.number(),
});

export const findingPage = z.object({
  findings: z.array(finding),
  finding_count: z.number().describe('A run keeps only the largest 1,000 of them'),
  next,
});

export const repairedRun = run.extend({
  repair: z
    .object({
      dry_run: z.boolean(),
      run: z.string().describe('The run whose findings were repaired'),
      rows_reread: z.number(),
      entries: z.number(),
      projections_rebuilt: z.array(z.string()),
    })
    .optional()
    .describe('Absent where there was nothing to fix'),
});

const calendarDay = z.object({
  day: z.string(),
  status: dayStatus,
  run: z.string().nullable(),
  checked_at: time.nullable(),
  finding_count: z.number(),
});

export const calendar = z.object({ days: z.array(calendarDay) });

export const checkedDay = calendarDay.extend({
  reason: z.string().nullable().describe('Why the latest run over it could not tell'),
  totals: z.array(total.extend({ difference: decimal })),
  breaches: z.array(breach.extend({ is_accepted: z.boolean() })),
  findings: z.array(finding),
});

export const reconciliationReportShape = z.looseObject({
  status: z.enum([
    'match',
    'within_tolerance',
    'mismatch',
    'not_checked',
    'check_again',
    'restated',
  ]),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  pipeline: z.string(),
  from: z.string(),
  to: z.string(),
  timezone: z.string(),
  generated_at: time,
  ...checkedDay.pick({ totals: true, breaches: true, findings: true, finding_count: true }).shape,
  roll_forward: z.array(
    z.object({
      currency: z.string(),
      opening: decimal,
      movements: z.record(z.string(), decimal),
      closing: decimal,
      net_revenue: decimal,
    }),
  ),
});

export type Finding = z.infer<typeof finding>;
export type RunSummary = z.infer<typeof runSummary>;
export type RunPage = z.infer<typeof runPage>;
export type Run = z.infer<typeof run>;
export type RepairedRun = z.infer<typeof repairedRun>;
export type CalendarDay = z.infer<typeof calendarDay>;
export type Calendar = z.infer<typeof calendar>;
export type CheckedDay = z.infer<typeof checkedDay>;
export type OpenBreach = z.infer<typeof openBreach>;
export type Standing = z.infer<typeof standing>;
