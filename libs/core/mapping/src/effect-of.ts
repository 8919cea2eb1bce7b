import { type Amount, magnitude, negate } from '@trueup/money';
import type { Meaning, TransactionType } from './source-mapping';

const asStated = (amount: Amount): Amount => amount;

/**
 * How an amount in the source changes what the customer owes. `negated` is for the types that the
 * mapping lists in `amount.negate`. Money that goes back is owed again, whichever sign it has.
 */
const SIGNS: Record<TransactionType, Record<'usual' | 'negated', (stated: Amount) => Amount>> = {
  CHARGE: { usual: asStated, negated: negate },
  PRORATION: { usual: asStated, negated: negate },
  ADJUSTMENT: { usual: asStated, negated: negate },
  PAYMENT: { usual: negate, negated: asStated },
  REFUND: { usual: magnitude, negated: magnitude },
  CHARGEBACK: { usual: magnitude, negated: magnitude },
};

export function effectOf({ amount }: Meaning, type: TransactionType, stated: Amount): Amount {
  return SIGNS[type][amount.negate?.includes(type) ? 'negated' : 'usual'](stated);
}
