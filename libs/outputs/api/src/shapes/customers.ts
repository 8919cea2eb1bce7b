import { z } from 'zod';
import { decimal, next, time } from './values';

const balance = z.object({
  customer_id: z.string(),
  currency: z.string(),
  balance: decimal.describe('What the customer owes'),
  last_updated: time,
  is_incomplete: z.boolean().describe('A row that would count here is held as a dead letter'),
});

export const balancePage = z.object({ at: time.nullable(), balances: z.array(balance), next });

export const customer = z.object({
  customer_id: z.string(),
  at: time.nullable(),
  balances: z.array(balance),
  open_dead_letters: z.number(),
});

export const balanceHistory = z.object({
  customer_id: z.string(),
  points: z
    .array(z.object({ day: z.string(), currency: z.string(), change: decimal, balance: decimal }))
    .describe('The balance at the end of each business day that has entries, oldest first'),
});

const origin = z.object({
  kind: z.string().describe('kafka, file, replay, repair or restatement'),
  text: z.string(),
  topic: z.string().optional(),
  partition: z.number().optional(),
  offset: z.string().optional(),
  file: z.string().optional(),
  line: z.string().optional(),
  dead_letter: z.string().optional(),
  action: z.string().optional(),
  run: z.string().optional(),
  requested_by: z.string().optional(),
});

const statementEntry = z.object({
  entry_id: z.string(),
  occurred_at: time,
  recorded_at: time,
  source_table: z.string(),
  source_key: z.string(),
  customer_id: z.string(),
  transaction_type: z.string(),
  amount: decimal.describe('Its effect on the balance'),
  currency: z.string(),
  running_balance: decimal.describe('The balance in its currency, after it'),
  revision: z.number().describe('Of its source row'),
  is_reversal: z.boolean(),
  reverses: z.string().nullable().describe('The entry that it reverses, which comes next'),
  reversed_by: z.string().nullable(),
  origin,
  source_lsn: z.string().nullable(),
  source_xid: z.string().nullable(),
  source_committed_at: time.nullable(),
});

export const statement = z.object({
  customer_id: z.string(),
  entries: z.array(statementEntry).describe('Newest first'),
  next,
});

export type Balance = z.infer<typeof balance>;
export type BalancePage = z.infer<typeof balancePage>;
export type Customer = z.infer<typeof customer>;
export type BalanceHistory = z.infer<typeof balanceHistory>;
export type StatementEntry = z.infer<typeof statementEntry>;
export type Statement = z.infer<typeof statement>;
