import type { Context } from '@trueup/host';
import { inTransaction } from '@trueup/postgres';
import { lockRates, refreshDailyRates } from '@trueup/store';
import { ITEMS_MAPPING } from './fixtures';
import { itemEvent } from './hinted-items';

const describing = (describes: string, attributes: object) => ({
  key: 'id',
  describes,
  attributes,
});

/** The `items` fixture for events with no schema, with attributes and three tables of context. */
export const shop = (settings: object = {}): { config: object } => ({
  config: {
    sources: {
      'public.items': {
        ...ITEMS_MAPPING,
        customer: { column: 'customer', default: 'guest' },
        when: { status: ['paid', 'settled'] },
        attributes: {
          merchant: 'shop',
          subscription: 'plan',
          status: 'status',
          note: 'note',
          tax: 'vat',
        },
        decimals: 'string',
      },
    },
    context: {
      'public.customers': describing('customer', { tier: 'tier' }),
      'public.plans': describing('subscription', { plan: 'name' }),
      'public.shops': describing('merchant', { name: 'name', category: 'category' }),
    },
    ...settings,
  },
});

/** A version of one of the shop's items. Unless told otherwise it is paid, and names no context. */
export const sale = (row: object, op = 'c'): string =>
  itemEvent(op, { status: 'paid', shop: null, plan: null, note: null, vat: null, ...row });

export const contextRow = (table: string, row: object): string => itemEvent('c', row, { table });

/** What a unit of the currency is worth in USD from that day on. */
export function quoteRate(
  { ledger }: Context,
  day: string,
  currency: string,
  rate: string,
): Promise<void> {
  return inTransaction(ledger, async (tx) => {
    await lockRates(tx);
    await tx.query(
      `INSERT INTO exchange_rates (day, base, quote, rate, source) VALUES ($1, $2, 'USD', $3, 'test')
       ON CONFLICT (day, base, quote) DO UPDATE SET rate = $3`,
      [day, currency, rate],
    );
    await refreshDailyRates(tx, { from: day, to: day });
  });
}
