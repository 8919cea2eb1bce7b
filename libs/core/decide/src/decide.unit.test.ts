import { change, describeEntry, FIELDS, ITEMS, streamed } from './changes.fixture';
import { decide } from './decide';

const POSTING = {
  type: 'CHARGE',
  customerId: 'ann',
  amount: '10.00',
  currency: 'USD',
  occurredAt: '2026-03-01T09:00:00.000000Z',
};
const WAITING = { reason: 'parent_missing', detail: 'It waits for its invoice.' };

const POSTED = {
  marks: { streamed: streamed(100n) },
  isDeleted: false,
  fields: FIELDS,
  posting: POSTING,
  heldFor: null,
  revision: 1,
};
const unposted = (fields, more) => ({
  ...POSTED,
  fields: { ...FIELDS, ...fields },
  posting: null,
  ...more,
});
const ROWS = {
  new: undefined,
  posted: POSTED,
  deleted: unposted({}, { isDeleted: true, revision: 2 }),
  filtered: unposted({ status: 'draft' }, { revision: 0 }),
  held: unposted({ amount: null }, { heldFor: 'amount_missing' }),
  waiting: unposted({ customer: WAITING }, { heldFor: 'parent_missing' }),
};

const NEXT = streamed(200n);
const upsert = (fields = {}, more = {}) => change(NEXT, { ...FIELDS, ...fields }, more);
const DELETE = change(NEXT, { id: '1' }, { action: 'delete' });
const TRUNCATE = change(NEXT, {}, { action: 'truncate' });
const reevaluate = (revision, fields) => ({
  action: 'retry',
  source: ITEMS,
  key: '1',
  message: DELETE.message,
  revision,
  fields,
});

const run = (stored, next, context = {}) => decide(stored, next, { truncatedAt: null, ...context });

const REVERSAL = 'reverse 1: ann -10.00 USD';

describe('a newer version of a row', () => {
  // prettier-ignore
  test.each([
    // Stored   Change                     The change itself              State afterwards    Revision, entries, new dead letter
    ['new',      'an insert',              upsert(),                      'posts 10.00',      1, ['post 1: ann 10.00 USD'], null],
    ['new',      'a payment',              upsert({ kind: 'payment' }),   'posts -10.00',     1, ['post 1: ann -10.00 USD'], null],
    ['new',      'an amount of zero',      upsert({ amount: '0' }),       'posts 0',          1, ['post 1: ann 0 USD'], null],
    ['new',      'a draft',                upsert({ status: 'draft' }),   'posts nothing',    0, [], null],
    ['new',      'no amount',              upsert({ amount: null }),      'amount_missing',   1, [], 'amount_missing'],
    ['new',      'no parent yet',          upsert({ customer: WAITING }), 'parent_missing',   1, [], null],
    ['new',      'a delete',               DELETE,                        'deleted',          0, [], null],

    ['posted',   'the same values',        upsert(),                      'posts 10.00',      1, [], null],
    ['posted',   'another scale',          upsert({ amount: '10.0' }),    'posts 10.00',      1, [], null],
    ['posted',   'another note',           upsert({ note: 'hello' }),     'posts 10.00',      1, [], null],
    ['posted',   'another amount',         upsert({ amount: '12.50' }),   'posts 12.50',      2, [REVERSAL, 'post 2: ann 12.50 USD'], null],
    ['posted',   'another customer',       upsert({ customer: 'bob' }),   'posts 10.00',      2, [REVERSAL, 'post 2: bob 10.00 USD'], null],
    ['posted',   'another currency',       upsert({ currency: 'EUR' }),   'posts 10.00',      2, [REVERSAL, 'post 2: ann 10.00 EUR'], null],
    ['posted',   'a draft',                upsert({ status: 'draft' }),   'posts nothing',    2, [REVERSAL], null],
    ['posted',   'no amount',              upsert({ amount: null }),      'amount_missing',   2, [REVERSAL], 'amount_missing'],
    ['posted',   'an unknown type',        upsert({ kind: 'gift' }),      'type_unknown',     2, [REVERSAL], 'type_unknown'],
    ['posted',   'a missing parent',       upsert({ customer: WAITING }), 'parent_missing',   2, [REVERSAL], null],
    ['posted',   'a delete',               DELETE,                        'deleted',          2, [REVERSAL], null],
    ['posted',   'a truncation',           TRUNCATE,                      'deleted',          2, [REVERSAL], null],

    ['deleted',  'an insert',              upsert({ amount: '3.00' }),    'posts 3.00',       3, ['post 3: ann 3.00 USD'], null],
    ['deleted',  'a delete',               DELETE,                        'deleted',          2, [], null],

    ['filtered', 'an open status',         upsert(),                      'posts 10.00',      1, ['post 1: ann 10.00 USD'], null],
    ['filtered', 'a bad draft',            upsert({ status: 'draft', amount: null }), 'posts nothing', 0, [], null],

    ['held',     'a good version',         upsert(),                      'posts 10.00',      2, ['post 2: ann 10.00 USD'], null],
    ['held',     'the same bad version',   upsert({ amount: null }),      'amount_missing',   1, [], null],
    ['held',     'another bad version',    upsert({ amount: null, note: 'hello' }), 'amount_missing', 2, [], 'amount_missing'],
    ['held',     'another fault',          upsert({ at: null }),          'time_missing',     2, [], 'time_missing'],
    ['held',     'a draft',                upsert({ status: 'draft' }),   'posts nothing',    2, [], null],
    ['held',     'a delete',               DELETE,                        'deleted',          2, [], null],
    ['held',     'a truncation',           TRUNCATE,                      'deleted',          2, [], null],

    ['waiting',  'its parent',             reevaluate(1, { customer: 'bob' }),   'posts 10.00',      2, ['post 2: bob 10.00 USD'], null],
    ['waiting',  'a bad parent',           reevaluate(1, { customer: null }),    'customer_missing', 2, [], 'customer_missing'],
    ['waiting',  'still no parent',        reevaluate(1, { customer: WAITING }), 'parent_missing',   1, [], null],
    ['posted',   'a changed parent',       reevaluate(1, { customer: 'bob' }),   'posts 10.00',      2, [REVERSAL, 'post 2: bob 10.00 USD'], null],
    ['posted',   'a deleted parent',       reevaluate(1, { customer: WAITING }), 'parent_missing',   2, [REVERSAL], null],
    ['posted',   'an unmapped table',      reevaluate(1, null),                  'deleted',          2, [REVERSAL], null],
    ['held',     'a replay, unchanged',    reevaluate(1, {}),                    'amount_missing',   1, [], null],
  ])('a %s row, given %s', (stored, _, next, state, revision, entries, deadLetter) => {
    const { row, ...decision } = run(ROWS[stored], next);
    const states = [row.isDeleted && 'deleted', row.heldFor, row.posting && `posts ${row.posting.amount}`].filter(Boolean);
    expect({
      state: states.join(' and ') || 'posts nothing',
      revision: row.revision,
      entries: decision.entries.map(describeEntry),
      deadLetter: decision.hold?.reason ?? null,
    }).toEqual({ state, revision, entries, deadLetter });
  });

  test.each([
    [{ at: '2026-03-01T09:00:00.000001Z' }, { occurredAt: '2026-03-01T09:00:00.000001Z' }],
    [{ tax: '2.00' }, { tax: '2.00' }],
    [{ rate: '1.1' }, { rate: '1.1' }],
  ])('%j alone reverses the old entry as it was, and posts a new one', (fields, changed) => {
    expect(run(POSTED, upsert(fields)).entries.map(({ posting }) => posting)).toEqual([
      { ...POSTING, amount: '-10.00' },
      { ...POSTING, ...changed },
    ]);
  });

  test('a charge of -10 that becomes a payment of 10 is posted again, with the same effect', () => {
    const credit = { ...POSTED, posting: { ...POSTING, amount: '-10.00' } };
    expect(run(credit, upsert({ kind: 'payment' })).entries).toMatchObject([
      { posting: { type: 'CHARGE', amount: '10.00' } },
      { posting: { type: 'PAYMENT', amount: '-10.00' } },
    ]);
  });

  test('a reversal negates the tax, and keeps the rate', () => {
    const taxed = { ...POSTED, posting: { ...POSTING, tax: '2.00', rate: '1.1' } };
    expect(run(taxed, DELETE).entries).toMatchObject([
      { posting: { amount: '-10.00', tax: '-2.00', rate: '1.1' } },
    ]);
  });

  test.each([
    [{ amount: null, customer: 'bob', currency: 'EUR' }, 'bob', 'EUR'],
    [{ customer: null }, 'ann', 'USD'],
    [{ currency: null }, 'ann', 'USD'],
  ])('the dead letter for %j names the balance of %s in %s', (fields, customerId, currency) => {
    expect(run(POSTED, upsert(fields)).hold).toMatchObject({ customerId, currency });
  });
});

describe('columns that a change leaves out', () => {
  const partial = (more = {}) => change(NEXT, { id: '1', note: 'hello' }, more);
  const FORMER = { ...POSTED, fields: { ...FIELDS, id: '0', amount: '7.00' } };

  test('keep their stored values', () => {
    expect(run(POSTED, partial()).row.fields).toEqual({ ...FIELDS, note: 'hello' });
  });

  test('hold a row that has none stored', () => {
    expect(run(undefined, partial()).hold.reason).toBe('value_unavailable');
  });

  test('come from the former key after a key change', () => {
    const { row } = run(ROWS.deleted, partial({ formerKey: '0' }), { formerRow: FORMER });
    expect(row.fields).toEqual({ ...FIELDS, amount: '7.00', note: 'hello' });
  });

  test('never come from an earlier row under the new key', () => {
    expect(run(ROWS.deleted, partial({ formerKey: '0' })).hold.reason).toBe('value_unavailable');
  });
});

describe('a re-evaluation', () => {
  test.each([
    ['has a newer revision', POSTED, 0],
    ['is deleted', ROWS.deleted, 2],
    ['was never seen', undefined, 0],
  ])('does nothing to a row that %s', (_, stored, revision) => {
    expect(run(stored, reevaluate(revision, { customer: 'bob' }))).toBeNull();
  });

  test("leaves the row's positions as they are", () => {
    expect(run(POSTED, reevaluate(1, { customer: 'bob' })).row.marks).toEqual({
      streamed: streamed(100n),
    });
  });
});

describe('the order of changes', () => {
  const first = (lsn) => ({ kind: 'snapshotted', lsn });
  const later = (previousCommit, lsn) => ({ kind: 'interleaved', previousCommit, lsn });
  // Transaction 45 was running, and those from 50 on had not begun.
  const reread = (lsn) => ({ kind: 'reread', lsn, snapshot: '45:50:45' });
  const file = (version, turn, line) => ({ kind: 'imported', lsn: null, version, turn, line });

  const marksOf = (...positions) => Object.fromEntries(positions.map((one) => [one.kind, one]));
  const writtenAt = (...positions) => ({ ...POSTED, marks: marksOf(...positions) });
  const edit = (position, more = {}) => change(position, { ...FIELDS, amount: '99.00' }, more);
  const outcome = (...args) => (run(...args) ? 'applies' : 'is dropped');

  // prettier-ignore
  test.each([
    // The change                                                      Its position          The stored position
    ['streamed, with a higher LSN',                      'applies',    streamed(101n),       streamed(100n)],
    ['streamed, with the same LSN',                      'is dropped', streamed(100n),       streamed(100n)],
    ['streamed, with a lower LSN',                       'is dropped', streamed(99n),        streamed(100n)],
    ['streamed again after a restart, with a pair',      'is dropped', streamed(100n, 90n),  streamed(100n)],
    ['streamed, higher where a float cannot tell',       'applies',    streamed(2n ** 60n + 1n), streamed(2n ** 60n)],
    ['streamed, after a first snapshot',                 'applies',    streamed(101n),       first(100n)],
    ['streamed, in flight during a first snapshot',      'applies',    streamed(50n),        first(100n)],
    ['streamed, committed after a later snapshot',       'applies',    streamed(50n, 90n),   later(90n, 100n)],
    ['streamed, committed before a later snapshot',      'is dropped', streamed(85n, 80n),   later(90n, 100n)],

    ['a first snapshot, above the stream',               'applies',    first(101n),          streamed(100n)],
    ['a first snapshot, level with the stream',          'is dropped', first(100n),          streamed(100n)],
    ['a first snapshot, below the stream',               'is dropped', first(99n),           streamed(100n)],
    ['a first snapshot, taken anew',                     'applies',    first(101n),          first(100n)],
    ['a first snapshot, sent twice',                     'is dropped', first(100n),          first(100n)],
    ['a first snapshot, older than another',             'is dropped', first(99n),           first(100n)],

    ['a later snapshot, with a higher commit',           'applies',    later(110n, 95n),     streamed(100n, 90n)],
    ['a later snapshot, same commit and higher LSN',     'applies',    later(90n, 101n),     streamed(100n, 90n)],
    ['a later snapshot, with the same pair',             'is dropped', later(90n, 100n),     streamed(100n, 90n)],
    ['a later snapshot, with a lower commit',            'is dropped', later(80n, 120n),     streamed(100n, 90n)],
    ['a later snapshot, sent twice',                     'is dropped', later(90n, 100n),     later(90n, 100n)],
    ['a later snapshot, whose LSN passes the first',     'applies',    later(90n, 101n),     first(100n)],
    ['a later snapshot, whose commit passes the first',  'applies',    later(101n, 90n),     first(100n)],
    ['a later snapshot, that does not pass the first',   'is dropped', later(90n, 100n),     first(100n)],

    ['from a file, after the stream',                    'is dropped', file('9', 9, 9),      streamed(100n)],
    ['from a file, after a snapshot',                    'is dropped', file('9', 9, 9),      first(100n)],
    ['streamed, after a file',                           'applies',    streamed(1n),         file('9', 9, 9)],
    ['a first snapshot, after a file',                   'applies',    first(1n),            file('9', 9, 9)],
    ['a higher version from an earlier file',            'applies',    file('10', 1, 1),     file('9', 2, 2)],
    ['a lower version from a later file',                'is dropped', file('9', 2, 2),      file('10', 1, 1)],
    ['from a later file',                                'applies',    file(null, 2, 1),     file(null, 1, 5)],
    ['from an earlier file',                             'is dropped', file(null, 1, 5),     file(null, 2, 1)],
    ['from a later line',                                'applies',    file(null, 1, 6),     file(null, 1, 5)],
    ['from an earlier line',                             'is dropped', file(null, 1, 4),     file(null, 1, 5)],
    ['from the same line, now read differently',         'applies',    file(null, 1, 5),     file(null, 1, 5)],
  ])('a change that is %s %s', (_, expected, position, stored) => {
    expect(outcome(writtenAt(stored), edit(position))).toBe(expected);
  });

  test('the same line of a file, read as before, is dropped', () => {
    expect(run(writtenAt(file(null, 1, 5)), change(file(null, 1, 5), FIELDS))).toBeNull();
  });

  test('a change must be newer than every stored position', () => {
    const stored = writtenAt(streamed(100n), first(150n));
    expect(outcome(stored, edit(streamed(100n)))).toBe('is dropped');
    expect(outcome(stored, edit(first(120n)))).toBe('is dropped');
    expect(outcome(stored, edit(streamed(101n)))).toBe('applies');
  });

  test.each([
    ['streamed', 'applies', streamed(100n), streamed(100n)],
    ['streamed', 'is dropped', streamed(100n), streamed(101n)],
    ['snapshotted', 'applies', first(100n), first(100n)],
    ['snapshotted', 'is dropped', first(100n), first(101n)],
  ])('a reread of a %s row %s, by whether it was written meanwhile', (_, expected, then, now) => {
    expect(outcome(writtenAt(now), edit(reread(500n), { expectedMarks: marksOf(then) }))).toBe(
      expected,
    );
  });

  test.each([
    ['had committed', 'is dropped', 400n, 44n],
    ['was still running', 'applies', 400n, 45n],
    ['had committed, though an older one ran', 'is dropped', 400n, 49n],
    ['had not begun', 'applies', 400n, 50n],
    ['wrote later', 'applies', 501n, 51n],
  ])('after a reread, a change whose transaction %s %s', (_, expected, lsn, xid) => {
    expect(outcome(writtenAt(reread(500n)), edit(streamed(lsn), { xid }))).toBe(expected);
  });

  test.each([
    ['is dropped', 50n],
    ['applies', 101n],
  ])('after a snapshot at 100, a replayed dead letter %s at LSN %d', (expected, lsn) => {
    const message = { ...DELETE.message, origin: { kind: 'replay' } };
    expect(outcome(writtenAt(first(100n)), edit(streamed(lsn), { message }))).toBe(expected);
  });

  test.each([
    ['an older update', 'is dropped', edit(streamed(99n))],
    ['an older snapshot', 'is dropped', edit(first(99n))],
    ['the same delete', 'is dropped', edit(streamed(100n), { action: 'delete' })],
    ['the insert of a key change, at the same LSN,', 'applies', edit(streamed(100n))],
    ['a newer insert', 'applies', edit(streamed(101n))],
  ])('after a delete at 100, %s %s', (_, expected, next) => {
    expect(outcome(ROWS.deleted, next)).toBe(expected);
  });

  test.each([
    ['its own kind', [streamed(100n)], edit(NEXT), [NEXT]],
    ['no other kind', [first(100n)], edit(NEXT), [first(100n), NEXT]],
    ['its own kind, on a delete too', [streamed(100n)], DELETE, [NEXT]],
    ["a file's", [file(null, 1, 1)], edit(NEXT), [NEXT]],
    [
      'all, if it is a reread',
      [first(100n), NEXT],
      edit(reread(500n), { expectedMarks: marksOf(first(100n), NEXT) }),
      [reread(500n)],
    ],
  ])("a change's position replaces %s", (_, before, next, after) => {
    expect(run(writtenAt(...before), next).row.marks).toEqual(marksOf(...after));
  });

  test.each([
    ['streamed before it', true, [streamed(199n)]],
    ['streamed after it', false, [streamed(201n)]],
    ['in a snapshot before it', true, [first(199n)]],
    ['in a snapshot after it', false, [first(201n)]],
    ['in a snapshot before it, and streamed after it', false, [first(199n), streamed(201n)]],
    ['from a file', true, [file(null, 1, 1)]],
  ])('a truncation at 200 removes a row that was %s: %s', (_, isRemoved, positions) => {
    expect(run(writtenAt(...positions), TRUNCATE)?.row.isDeleted ?? false).toBe(isRemoved);
  });

  test.each([
    ['an older insert', 'is dropped', streamed(199n)],
    ['an older snapshot', 'is dropped', first(199n)],
    ['a newer insert', 'applies', streamed(201n)],
    ['a newer snapshot', 'applies', first(201n)],
  ])('after a truncation at 200, %s of an unseen row %s', (_, expected, position) => {
    const truncatedAt = { position: NEXT, xid: null };
    expect(outcome(undefined, edit(position), { truncatedAt })).toBe(expected);
  });
});
