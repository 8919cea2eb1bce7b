import { isNegative, parseAmount, parseCurrency } from '@trueup/money';
import { z } from 'zod';

// Every scalar of the file arrives as text, so that no figure passes through a float.
// Each `meta` tells the JSON Schema what an editor sees instead.

const textLike = (expected: string) =>
  z
    .string({
      error: ({ input }) =>
        `${input == null ? 'is missing' : 'is not a single value'}. Write ${expected}.`,
    })
    .meta({ type: ['string', 'number', 'boolean'], description: `Write ${expected}.` });

export const text = textLike('a word, a number or quoted text');

/** A heading with nothing under it, or with all of it commented out. */
const emptyIfNull = (given: unknown): unknown => given ?? {};
const MAY_BE_EMPTY = { type: ['object', 'null'] };

/** Text that `parse` accepts. `expected` tells the user what to write instead. */
export const parsed = <T>(parse: (value: string) => T | undefined, expected: string) =>
  textLike(expected).transform((value, context) => {
    const result = parse(value.trim());
    if (result !== undefined) return result;
    context.addIssue(`is ${JSON.stringify(value.slice(0, 60))}. Write ${expected}.`);
    return z.NEVER;
  });

export const oneOf = <const Choice extends string>(choices: readonly Choice[]) =>
  parsed(
    (value) => choices.find((choice) => choice.toLowerCase() === value.toLowerCase()),
    `one of ${choices.join(', ')}`,
  ).meta({ enum: choices });

export const wholeNumber = (least: number, most: number) =>
  parsed(
    (value) => (/^\d+$/.test(value) && +value >= least && +value <= most ? +value : undefined),
    `a whole number from ${least} to ${most}`,
  );

const MS_IN: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export const durationMs = (leastSeconds: number, mostDays: number) =>
  parsed((value) => {
    const [, count, unit = ''] = /^(\d+) ?([smhd])$/.exec(value) ?? [];
    const ms = Number(count) * (MS_IN[unit] ?? NaN);
    return ms >= leastSeconds * 1_000 && ms <= mostDays * 86_400_000 ? ms : undefined;
  }, `a duration such as 30s, 10m, 2h or 7d, from ${leastSeconds}s to ${mostDays}d`);

function parseUnsigned(value: string) {
  const amount = parseAmount(value);
  return amount && !isNegative(amount) ? amount : undefined;
}

export const amount = parsed(parseUnsigned, 'an amount such as 5.00');

export const percent = parsed(
  (value) => (value.endsWith('%') ? parseUnsigned(value.slice(0, -1).trim()) : undefined),
  'a percentage with its sign, such as 0.1%',
);

export const currencyCode = parsed(parseCurrency, 'an ISO 4217 code such as USD');

export const listOf = <Item extends z.ZodType>(item: Item, most: number) =>
  z
    .preprocess(
      (value): unknown => (Array.isArray(value) ? value : [value]),
      z.array(item).min(1, 'is empty. List at least one.').max(most, `lists more than ${most}.`),
    )
    .meta({ 'x-or-one-item': true });

/** A group that may be written as its one main setting alone. */
export const shorthand = <Schema extends z.ZodType>(main: string, schema: Schema) =>
  z
    .preprocess(
      (given) => (typeof given !== 'object' || Array.isArray(given) ? { [main]: given } : given),
      schema,
    )
    .meta({ 'x-or-setting': main });

/** A group of settings that refuses names it does not know. */
export const group = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess(
    emptyIfNull,
    z
      .strictObject(shape, {
        error: ({ code }) => {
          const known = Object.keys(shape).join(', ');
          if (code === 'unrecognized_keys') return `is not a setting. Use one of: ${known}.`;
          return `must be a group of settings: ${known}.`;
        },
      })
      .meta(MAY_BE_EMPTY),
  );

export const mapOf = <Key extends z.ZodType<string>, Value extends z.ZodType>(
  key: Key,
  value: Value,
  example: string,
) =>
  z.preprocess(
    emptyIfNull,
    z
      .record(key, value, {
        error: (issue) =>
          issue.code === 'invalid_key' ? issue.issues[0]?.message : `must look like ${example}.`,
      })
      .meta(MAY_BE_EMPTY),
  );
