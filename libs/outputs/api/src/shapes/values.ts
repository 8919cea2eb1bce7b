import { FIRST_YEAR, isAcceptedDay, LAST_YEAR } from '@trueup/calendar';
import { z } from 'zod';

const MAX_NAME_CHARS = 4_096;
const MAX_CURRENCY_CHARS = 40;
const MAX_CURSOR_CHARS = 16_000;
const MAX_PAGE_ROWS = 1_000;

export const decimal = z.string().meta({ description: 'An exact decimal', examples: ['99.50'] });
export const time = z.string().meta({ description: 'ISO 8601, in UTC' });
export const next = z.string().nullable().describe('Send it as `after`. Null on the last page.');

/** Any text at all, since it is the users' own. */
export const name = z.string().max(MAX_NAME_CHARS);

export const id = z.string().regex(/^[0-9]{1,18}$/, 'must be a whole number');

/** Postgres' text cannot hold NUL, so nothing in the ledger has such a name. */
export const isStorable = (text: string | undefined): boolean => !text?.includes('\0');

/** Where the rule `currency_unknown` does not hold them, the books have codes such as USDC too. */
export const currency = z
  .string()
  .min(1)
  .max(MAX_CURRENCY_CHARS)
  .refine(isStorable, 'must be a code such as USD')
  .overwrite((code) => code.replace(/[a-z]/g, (letter) => letter.toUpperCase()));

export const day = z
  .string()
  .refine(isAcceptedDay, `must be a date such as 2026-03-01, from ${FIRST_YEAR} to ${LAST_YEAR}`)
  .meta({ format: 'date', examples: ['2026-03-01'] });

export const moment = z
  .string()
  .max(40)
  .meta({
    description: "A time, in the pipeline's zone unless it has an offset. A date means its end.",
    examples: ['2026-03-01', '2026-03-01T09:30:00Z'],
  });

export const paging = {
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_ROWS).default(50),
  after: z.string().max(MAX_CURSOR_CHARS).optional().describe('The `next` of the page before'),
};

const remark = (mostChars: number) =>
  z.string().trim().min(1).max(mostChars).refine(isStorable, 'must not hold a NUL character');

export const note = remark(2_000).describe('Why, for the audit log');
export const by = remark(200).optional().describe('Your name, for the audit log');

export const problem = z
  .object({ type: z.string(), title: z.string(), status: z.number(), detail: z.string() })
  .meta({ id: 'Problem' });

export type Problem = z.infer<typeof problem>;
