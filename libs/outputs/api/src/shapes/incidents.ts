import { z } from 'zod';
import { next, time } from './values';

export const alert = z.object({
  id: z.string(),
  state: z.enum(['open', 'resolved', 'accepted']),
  cause: z.string(),
  summary: z.string(),
  details: z.record(z.string(), z.unknown()),
  next_step: z.string(),
  opened_at: time,
  resolved_at: time.nullable(),
  accepted_by: z.string().nullable(),
  note: z.string().nullable(),
  undelivered: z.array(z.string()).describe('The channels that have not had it, and why'),
});

export const alertPage = z.object({ alerts: z.array(alert).describe('Newest first'), next });

const deadLetter = z.object({
  id: z.string(),
  source_table: z.string().nullable(),
  source_key: z.string().nullable(),
  reason: z.string(),
  detail: z.string(),
  customer_id: z.string().nullable(),
  origin: z.string(),
  created_at: time,
  resolved_at: time.nullable(),
  resolution: z.string().nullable(),
});

export const deadLetterPage = z.object({
  count: z.number().describe('Over all pages'),
  dead_letters: z.array(deadLetter).describe('Oldest first'),
  next,
});

const bytes = z.string().nullable().describe('Text, or "base64:" and bytes that are not UTF-8');

export const wholeDeadLetter = deadLetter.extend({
  revision: z.number().nullable(),
  kept_as: z
    .enum(['event', 'row', 'whole', 'encrypted', 'erased'])
    .describe('What is kept of it. Only `trueup dlq show --decrypt` shows encrypted bytes.'),
  message_key: bytes,
  message_value: bytes,
});

export const replayed = z.object({
  replayed: z.number(),
  still_held: z.number(),
  entries: z.number().describe('Added to history'),
});

export const discarded = z.object({ discarded: z.number() });

export type Alert = z.infer<typeof alert>;
export type AlertPage = z.infer<typeof alertPage>;
export type DeadLetter = z.infer<typeof deadLetter>;
export type DeadLetterPage = z.infer<typeof deadLetterPage>;
export type WholeDeadLetter = z.infer<typeof wholeDeadLetter>;
export type Replayed = z.infer<typeof replayed>;
export type Discarded = z.infer<typeof discarded>;
