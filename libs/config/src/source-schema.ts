import { EPOCH_UNITS } from '@trueup/calendar';
import { fitsIndex, parseColumnType, TRANSACTION_TYPES } from '@trueup/mapping';
import { z } from 'zod';
import { currencyCode, group, listOf, mapOf, oneOf, parsed, text } from './setting-types';

const MAX_NAME_BYTES = 63;
const MAX_LISTED_VALUES = 1_000;

const column = parsed(
  (name) =>
    /^[^\0]+$/.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES && !(name in {})
      ? name
      : undefined,
  `a column's name, of up to ${MAX_NAME_BYTES} bytes`,
);

const value = text.refine((given) => !given.includes('\0'), 'holds a NUL character. Remove it.');
const transactionType = oneOf(TRANSACTION_TYPES);
const topic = parsed((name) => /^[\w.-]{1,249}$/.exec(name)?.[0], "a Kafka topic's name");

/** A group that may be written as its one main setting alone. */
const shorthand = <Schema extends z.ZodType>(main: string, schema: Schema) =>
  z.preprocess(
    (given) => (typeof given !== 'object' || Array.isArray(given) ? { [main]: given } : given),
    schema,
  );

const type = shorthand(
  'value',
  group({
    value: transactionType.optional(),
    column: column.optional(),
    values: mapOf(value, transactionType, '{pay: PAYMENT, back: REFUND}').optional(),
  }).transform(({ value, column, values }, context) => {
    if (value && !column && !values) return { value };
    if (!value && column && values && Object.keys(values).length > 0) return { column, values };
    context.addIssue('needs a type such as PAYMENT, or {column: kind, values: {pay: PAYMENT}}.');
    return z.NEVER;
  }),
);

const currency = shorthand(
  'column',
  group({ column: column.optional(), value: currencyCode.optional() }).transform(
    ({ column, value }, context) => {
      if (column && !value) return { column };
      if (value && !column) return { value };
      context.addIssue("needs either a column's name, or {value: GBP}.");
      return z.NEVER;
    },
  ),
);

export const sourceSchema = group({
  key: listOf(column, 32).refine(
    (columns) => new Set(columns).size === columns.length,
    'names a column twice. Remove one.',
  ),
  type,
  customer: shorthand(
    'column',
    group({ column, default: value.refine(fitsIndex, 'is too long for an id.').optional() }),
  ),
  amount: shorthand('column', group({ column, unit: oneOf(['major', 'minor']).default('major') })),
  currency,
  occurred_at: shorthand('column', group({ column, unit: oneOf(EPOCH_UNITS).optional() })),
  when: mapOf(
    column,
    listOf(value.nullable(), MAX_LISTED_VALUES),
    '{status: [succeeded], deleted_at: null}',
  ).default({}),
  topic: listOf(topic, MAX_LISTED_VALUES).optional(),
  types: mapOf(
    column,
    parsed(parseColumnType, "a Postgres type, such as 'numeric(12,2)' in quotes, or timestamp"),
    "{amount: 'numeric(12,2)'}",
  ).default({}),
  decimals: oneOf(['string', 'precise']).optional(),
  timestamps: oneOf(['milliseconds', 'microseconds', 'nanoseconds']).optional(),
});
