import { z } from 'zod';
import { runStatus } from './reconciliation';
import { time } from './values';

export const pipeline = z.object({
  name: z.string(),
  timezone: z.string(),
  today: z.string().describe('The business day'),
  first_day: z.string().nullable().describe('The first business day that has revenue'),
  last_day: z.string().nullable().describe('The last such day, up to today'),
  reporting_currency: z.string(),
  currencies: z.array(z.string()).describe('Those that have revenue'),
  decimals: z.record(z.string(), z.number()).describe("Of each known currency's minor unit"),
  role: z.enum(['reader', 'operator']).describe("The caller's"),
  has_source: z.boolean().describe('Without a source database, nothing can be reconciled'),
});

const part = <Facts extends z.ZodRawShape>(facts: Facts) =>
  z.union([
    z.object({ state: z.enum(['ok', 'problem']), problem: z.string().nullable(), ...facts }),
    z.object({ state: z.literal('unavailable'), problem: z.string() }),
    z.object({ state: z.literal('not_configured'), problem: z.null() }),
  ]);

export const status = z.object({
  name: z.string(),
  healthy: z.boolean(),
  problems: z.array(z.string()),
  source: part({
    slots: z.array(
      z.object({
        name: z.string(),
        active: z.boolean(),
        retained_bytes: z.string().nullable(),
        unconfirmed_bytes: z.string().nullable(),
      }),
    ),
  }),
  connector: part({
    name: z.string(),
    status: z.string().nullable(),
    tasks: z.array(z.object({ id: z.number(), status: z.string() })),
  }),
  lag: part({
    messages: z.number().describe('In Kafka, and not yet in the ledger'),
    topics: z.array(z.object({ topic: z.string(), partitions: z.number(), messages: z.number() })),
  }),
  ledger: part({
    watermark: time.nullable().describe('The ledger holds all that the source had by then'),
    watermark_age_seconds: z.number().nullable(),
    followers: z.array(z.object({ name: z.string(), entries_behind: z.number() })),
    last_reconciliation: z
      .object({
        id: z.string(),
        status: runStatus,
        finished_at: time,
        findings: z.number(),
        reason: z.string().nullable(),
      })
      .nullable(),
    open_alerts: z.array(
      z.object({ cause: z.string(), summary: z.string(), opened_at: time, next_step: z.string() }),
    ),
    open_dead_letters: z.number(),
    rows_waiting_for_parent: z.number(),
  }),
  throughput: z
    .array(z.object({ at: time, events_per_second: z.number() }))
    .describe('Samples of the last ten minutes that this process took, oldest first'),
});

export const periodList = z.object({
  periods: z.array(
    z.object({
      month: z.string(),
      timezone: z.string(),
      closed_at: time,
      closed_by: z.string(),
      note: z.string().nullable(),
      position: z.string(),
      run: z.string(),
      status: runStatus,
      restatement_count: z.number(),
    }),
  ),
});

export type Pipeline = z.infer<typeof pipeline>;
export type Role = Pipeline['role'];
export type Status = z.infer<typeof status>;
export type PeriodList = z.infer<typeof periodList>;
