import { EPOCH_UNITS } from '@trueup/calendar';
import {
  ACTIVITY_KINDS,
  fitsIndex,
  parseColumnType,
  SUBJECTS,
  type TableMapping,
  type TableMeaning,
  TRANSACTION_TYPES,
} from '@trueup/mapping';
import { z } from 'zod';
import {
  currencyCode,
  group,
  listOf,
  mapOf,
  oneOf,
  parsed,
  shorthand,
  text,
} from './setting-types';
import { fileSettings } from './settings/files';
import { matching, topicName } from './settings/matching';

// Postgres allows 63, but a parent's column or a nested field has a longer path.
const MAX_NAME_BYTES = 255;
const MAX_PARENTS = 8;
const MAX_ATTRIBUTES = 100;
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
const label = matching(/^(?!constructor$)[a-z]\w{0,62}$/i, 'a name of letters, digits and _');

const type = shorthand(
  'value',
  group({
    value: transactionType.optional(),
    if_negative: transactionType.optional(),
    column: column.optional(),
    values: mapOf(value, transactionType, '{pay: PAYMENT, back: REFUND}').optional(),
  }).transform(({ value, if_negative: ifNegative, column, values }, context) => {
    if (value && !column && !values) return ifNegative ? { value, ifNegative } : { value };
    if (!value && !ifNegative && column && values && Object.keys(values).length > 0)
      return { column, values };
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

const key = listOf(column, 32).refine(
  (columns) => new Set(columns).size === columns.length,
  'names a column twice. Remove one.',
);

const marked = z
  .preprocess(
    (given): unknown => [given ?? []].flat(),
    z.array(column).max(MAX_LISTED_VALUES, `lists more than ${MAX_LISTED_VALUES}.`),
  )
  .meta({ 'x-or-one-item': true })
  .transform((columns) => [...new Set(columns)].sort())
  .default([]);

const atMost = (most: number) =>
  [(given: object) => Object.keys(given).length <= most, `lists more than ${most}.`] as const;

const anyTable = {
  parents: mapOf(
    label,
    group({ table: text, via: key, key: key.optional() }),
    '{invoice: {table: public.invoices, via: invoice_id}}',
  )
    .refine(...atMost(MAX_PARENTS))
    .default({}),
  attributes: mapOf(label, column, '{merchant: merchant_id}')
    .refine(...atMost(MAX_ATTRIBUTES))
    .default({}),
  personal: marked,
  cards: marked,
  describes: oneOf(SUBJECTS).optional(),
  topic: listOf(topicName, MAX_LISTED_VALUES).optional(),
  types: mapOf(
    column,
    parsed(parseColumnType, "a Postgres type, such as 'numeric(12,2)' in quotes, or timestamp"),
    "{amount: 'numeric(12,2)'}",
  ).default({}),
  decimals: oneOf(['string', 'precise']).optional(),
  timestamps: oneOf(['milliseconds', 'microseconds', 'nanoseconds']).optional(),
  ...fileSettings,
};

const whoAndWhen = {
  customer: shorthand(
    'column',
    group({ column, default: value.refine(fitsIndex, 'is too long for an id.').optional() }),
  ),
  occurred_at: shorthand('column', group({ column, unit: oneOf(EPOCH_UNITS).optional() })),
  when: mapOf(
    column,
    listOf(value.nullable(), MAX_LISTED_VALUES),
    '{status: [succeeded], deleted_at: null}',
  ).default({}),
};

type AnyTable = z.output<z.ZodObject<typeof anyTable>>;

/** One table's settings, before its parents are looked up. */
export interface TableSettings extends Omit<TableMapping, 'name' | 'table' | 'meaning'> {
  meaning: Omit<TableMeaning, 'timezone'>;
  parents: AnyTable['parents'];
}

/** Parts what a table means from how it is read. What is not set is left out of its meaning. */
function sortOut({
  parents,
  attributes,
  personal,
  cards,
  topic,
  types,
  decimals,
  timestamps,
  version,
  date_format: dateFormat,
  decimal,
  encoding,
  delimiter,
  ...meaning
}: AnyTable & Omit<TableSettings['meaning'], 'parents'>): TableSettings {
  return {
    meaning: {
      ...meaning,
      ...(Object.keys(attributes).length > 0 && { attributes }),
      ...(personal.length > 0 && { personal }),
      ...(cards.length > 0 && { cards }),
    },
    parents,
    hints: { types, decimals, timestamps },
    files: { version, dateFormat, decimal, encoding, delimiter },
    topics: topic,
  };
}

export const sourceSchema = group({
  key,
  type,
  amount: shorthand(
    'column',
    group({
      column,
      times: column.optional(),
      negate: listOf(transactionType, TRANSACTION_TYPES.length).optional(),
      unit: oneOf(['major', 'minor']).default('major'),
    }),
  ),
  currency,
  ...whoAndWhen,
  ...anyTable,
}).transform(({ occurred_at: occurredAt, ...rest }) => sortOut({ ...rest, occurredAt }));

export const contextSchema = group({ key, ...anyTable }).transform(sortOut);

export const activitySchema = group({
  key,
  kind: group({
    column,
    values: mapOf(value, oneOf(ACTIVITY_KINDS), '{seen: VIEW, bought: ORDER}'),
  }),
  ...whoAndWhen,
  ...anyTable,
}).transform(({ occurred_at: occurredAt, kind: activity, ...rest }) =>
  sortOut({ ...rest, occurredAt, activity }),
);
