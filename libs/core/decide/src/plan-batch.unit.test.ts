import { change, describeEntry, FIELDS, ITEMS, streamed } from './changes.fixture';
import { planBatch } from './plan-batch';

const EMPTY = { row: () => undefined, truncatedAt: () => null };
const version = (lsn, fields = {}, more = {}) =>
  change(streamed(lsn), { ...FIELDS, ...fields }, more);

const orders = (items) =>
  items.length <= 1
    ? [items]
    : items.flatMap((item) =>
        orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

test('each change is decided against what the ones before it left, and a row is written once', () => {
  const [insert, broken, fixed] = [
    version(1n),
    version(2n, { amount: null }),
    version(3n, { amount: '4.00' }),
  ];
  const plan = planBatch([insert, broken, insert, fixed], EMPTY);

  expect(plan.entries.map(describeEntry)).toEqual([
    'post 1: ann 10.00 USD',
    'reverse 1: ann -10.00 USD',
    'post 3: ann 4.00 USD',
  ]);
  expect(plan.held).toMatchObject([{ hold: { reason: 'amount_missing' }, revision: 2 }]);
  expect(plan.replays).toEqual([insert]);
  expect(plan.rows).toMatchObject([
    { key: '1', before: undefined, after: { revision: 3, heldFor: null } },
  ]);
});

test('the same key in two tables is two rows', () => {
  const other = version(1n, {}, { source: { ...ITEMS, name: 'public.others' } });
  expect(planBatch([version(1n), other], EMPTY).entries).toHaveLength(2);
});

test('a key change takes what it leaves out from the former row of the same batch', () => {
  const moved = change(streamed(2n), { id: '2' }, { key: '2', formerKey: '1' });
  const plan = planBatch(
    [version(1n), change(streamed(2n), {}, { action: 'delete' }), moved],
    EMPTY,
  );
  expect(plan.rows.map(({ key, after }) => [key, after.posting?.amount])).toEqual([
    ['1', undefined],
    ['2', '10.00'],
  ]);
});

test.each([
  ['good', version(4n, { amount: '4.00' }), { posting: { amount: '4.00' }, heldFor: null }, 400n],
  ['bad', version(4n, { at: null }), { posting: null, heldFor: 'time_missing' }, 0n],
  [
    'a delete',
    version(4n, {}, { action: 'delete' }),
    { posting: null, heldFor: null, isDeleted: true },
    0n,
  ],
])('in every order of arrival the newest version decides, if it is %s', (_, newest, row, cents) => {
  const earlier = [version(1n), version(2n, { amount: null }), version(3n, { amount: '7.25' })];
  for (const changes of orders([...earlier, newest])) {
    const { rows, entries } = planBatch(changes, EMPTY);
    expect(rows).toMatchObject([{ after: row }]);
    expect(
      entries.reduce((sum, { posting }) => sum + BigInt(posting.amount.replace('.', '')), 0n),
    ).toBe(cents);
  }
});

describe('a table whose children inherit its customer', () => {
  const source = { ...ITEMS, meaning: { ...ITEMS.meaning, lent: ['customer'] } };
  const parent = (lsn, fields = {}, more = {}) => version(lsn, fields, { source, ...more });
  const deletion = (lsn) => parent(lsn, {}, { action: 'delete' });

  test.each([
    ['arrives', true, [], parent(5n)],
    ['changes its customer', true, [parent(1n)], parent(5n, { customer: 'bob' })],
    ['changes its amount', false, [parent(1n)], parent(5n, { amount: '1.00' })],
    ['is deleted', true, [parent(1n)], deletion(5n)],
    ['is deleted before it was seen', false, [], deletion(5n)],
    ['comes back', true, [parent(1n), deletion(2n)], parent(5n)],
    ['has an older change', false, [parent(9n)], parent(5n, { customer: 'bob' })],
  ])('has them decided again when a row %s: %s', (_, expected, earlier, next) => {
    expect(planBatch([...earlier, next], EMPTY).ofParents.includes(next)).toBe(expected);
  });

  test('is the only kind that does', () => {
    expect(planBatch([version(1n)], EMPTY).ofParents).toEqual([]);
  });
});
