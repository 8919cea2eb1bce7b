import { committedRecords } from './committed-records';

const MARKER_KEYS = { '!': Buffer.from([0, 0, 0, 0]), '.': Buffer.from([0, 0, 0, 1]) };

/** "a" is a record in producer a's transaction, "a!" its abort, "a." its commit, "-" a plain one. */
const fetched = (log, from) =>
  log.split(' ').map(([producerId, marker], index) => ({
    offset: String(from + index),
    key: MARKER_KEYS[marker] ?? MARKER_KEYS['!'],
    isControlRecord: marker !== undefined,
    batchContext: { producerId, inTransaction: producerId !== '-' },
  }));

test.each([
  ['a commit', 'a a a.', 0, [], [0, 1]],
  ['an abort between commits', 'a a. a a a! a a.', 0, ['a2'], [0, 5]],
  ['a plain record inside an abort', 'a - a a!', 0, ['a0'], [1]],
  ['aborts that end in another order than they began', 'a b b! a a! b b.', 0, ['b1', 'a0'], [5]],
  ['two aborts that began before the fetch', 'b a c a! b! c.', 10, ['a1', 'b2'], [12]],
])('%s', (_, log, from, aborted, kept) => {
  const transactions = aborted.map((one) => ({ producerId: one[0], firstOffset: one.slice(1) }));
  const records = committedRecords(fetched(log, from), transactions);
  expect(records.map(({ offset }) => Number(offset))).toEqual(kept);
});
