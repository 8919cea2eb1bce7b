import { CARD, EMAIL, hintedItems, itemEvent, SPACED_CARD } from '@trueup/testing';

/** Items that keep a customer's details, some of them inherited from the customer's own row. */
export const people = (marks: object = {}, ofUsers: object = {}, settings: object = {}) =>
  hintedItems(
    {
      parents: { user: { table: 'public.users', via: 'customer' } },
      attributes: { status: 'status', card: 'card', memo: 'memo', contact: 'user.email' },
      when: { status: 'paid' },
      ...marks,
    },
    {
      context: {
        'public.users': {
          key: 'id',
          describes: 'customer',
          attributes: { tier: 'tier' },
          ...ofUsers,
        },
      },
      ...settings,
    },
  );

export const marked = (ofItems: object = {}, settings: object = {}) =>
  people({ cards: ['card'], ...ofItems }, { personal: ['email'] }, settings);

export const user = (id: string, email = EMAIL, tier = 'platinum') =>
  itemEvent('c', { id, email, tier }, { table: 'users' });

const USUAL = { amount: '1.00', status: 'paid', card: CARD, memo: `paid by ${SPACED_CARD}` };

/** `unmapped` is a column that no mapping names. */
export const item = (row: object, op = 'c') => itemEvent(op, { ...USUAL, unmapped: EMAIL, ...row });
