import { type AmountRange, RULE_ACTIONS, type RuleAction, type Rules } from '@trueup/mapping';
import { compareAmounts } from '@trueup/money';
import { z } from 'zod';
import {
  amount,
  currencyCode,
  durationMs,
  group,
  listOf,
  mapOf,
  oneOf,
  parsed,
  shorthand,
} from '../setting-types';

const MAX_LISTED = 1_000;

const action = oneOf(RULE_ACTIONS);
const word = parsed((given) => (/^\P{Cc}{1,255}$/u.test(given) ? given : undefined), 'a name');

/** Sorted, since a list in another order must not call for a restatement. */
const setOf = (item: z.ZodType<string>) =>
  listOf(item, MAX_LISTED).transform((items) => [...new Set(items)].sort());

const rule = <Schema extends z.ZodType>(schema: Schema) => shorthand('action', schema);

const plainRule = (usual: RuleAction) =>
  rule(group({ action: action.default(usual) })).prefault({});

const refundRule = rule(
  group({
    action: action
      .refine(
        (given) => given !== 'hold',
        'cannot hold, since a refund may arrive before its payment. Write warn or off.',
      )
      .default('warn'),
  }),
).prefault({});

/** A rule that is off until it has terms, and then holds unless told otherwise. */
const ruleWithTerms = <Shape extends z.ZodRawShape>(terms: Shape, example: string) =>
  rule(group({ ...terms, action: action.optional() }))
    .prefault({})
    .transform((given, context) => {
      const { action: chosen, ...rest } = given as { action?: RuleAction };
      if (Object.keys(rest).length > 0) {
        return { action: chosen ?? 'hold', terms: rest as Required<z.output<z.ZodObject<Shape>>> };
      }
      if (chosen && chosen !== 'off') {
        context.addIssue(`has nothing to check against. Write {action: ${chosen}, ${example}}.`);
      }
      return { action: 'off' as const };
    });

const range = { min: amount.optional(), max: amount.optional() };
const isInOrder = ({ min, max }: AmountRange = {}) => !min || !max || compareAmounts(min, max) <= 0;
const OUT_OF_ORDER = 'has a "min" above its "max". Swap them.';

export const ruleSettings = group({
  required_fields: plainRule('hold'),
  attribute_missing: ruleWithTerms({ required: setOf(word).optional() }, 'required: [provider]'),
  currency_unknown: plainRule('hold'),
  currency_unsupported: ruleWithTerms(
    { supported: setOf(currencyCode).optional() },
    'supported: [USD, EUR]',
  ),
  payment_negative: plainRule('hold'),
  amount_out_of_range: ruleWithTerms(
    {
      ...range,
      by_currency: mapOf(
        currencyCode,
        group(range).refine(isInOrder, OUT_OF_ORDER),
        '{JPY: {max: 5000000}}',
      ).optional(),
    },
    'max: 50000',
  ).refine(({ terms }) => isInOrder(terms), OUT_OF_ORDER),
  provider_unknown: ruleWithTerms(
    { known: setOf(word.transform((name) => name.toLowerCase())).optional() },
    'known: [stripe, adyen]',
  ),
  merchant_missing: plainRule('warn'),
  clock_drift: rule(
    group({ action: action.default('warn'), beyond: durationMs(1, 3_650).prefault('24h') }),
  )
    .prefault({})
    .transform(({ action, beyond }) => ({ action, beyondMs: beyond })),
  refund_orphaned: refundRule,
  refund_excessive: refundRule,
}).prefault({}) satisfies z.ZodType<Rules>;
