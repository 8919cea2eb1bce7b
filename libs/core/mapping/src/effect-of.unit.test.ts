import { effectOf } from './effect-of';
import { TRANSACTION_TYPES } from './source-mapping';

const STATED = ['5.10', '-5.10', '0.00'];

// What each stated amount adds to the balance: as usual, and with the type in `amount.negate`.
// prettier-ignore
const EFFECTS = {
  CHARGE:     [['5.10',  '-5.10', '0.00'], ['-5.10', '5.10',  '0.00']],
  PRORATION:  [['5.10',  '-5.10', '0.00'], ['-5.10', '5.10',  '0.00']],
  ADJUSTMENT: [['5.10',  '-5.10', '0.00'], ['-5.10', '5.10',  '0.00']],
  PAYMENT:    [['-5.10', '5.10',  '0.00'], ['5.10',  '-5.10', '0.00']],
  REFUND:     [['5.10',  '5.10',  '0.00'], ['5.10',  '5.10',  '0.00']],
  CHARGEBACK: [['5.10',  '5.10',  '0.00'], ['5.10',  '5.10',  '0.00']],
};

describe.each(TRANSACTION_TYPES)('a %s', (type) => {
  const [usual, negated] = EFFECTS[type];

  test.each([
    ['no type', undefined, usual],
    ['every other type', TRANSACTION_TYPES.filter((other) => other !== type), usual],
    ['its own type', [type], negated],
  ])('where the mapping negates %s', (_, negate, effects) => {
    expect(STATED.map((stated) => effectOf({ amount: { negate } }, type, stated))).toEqual(effects);
  });
});
