import { supersedes } from './position';
import { wasVisible } from './visibility';

const [HORIZON, HALF, WRAP] = [2n ** 20n, 2n ** 31n, 2n ** 32n];
const [BELOW, LSN] = [999n, 1_000n];

const snapshot = (xmax, ...running) => ({
  lsn: LSN,
  snapshot: `${running[0] ?? xmax}:${xmax}:${running.join()}`,
});

// prettier-ignore
test.each([
  ['committed before the snapshot',       BELOW, 99n,                 snapshot(100n),                       true],
  ['committed between two running ones',  BELOW, 91n,                 snapshot(100n, 90n, 92n),             true],
  ['running',                             BELOW, 92n,                 snapshot(100n, 90n, 92n),             false],
  ['at xmax',                             BELOW, 100n,                snapshot(100n),                       false],
  ['just inside the horizon',             BELOW, 99n + HORIZON,       snapshot(100n),                       false],
  ['past the horizon, so an old one',     BELOW, 100n + HORIZON,      snapshot(100n + WRAP),                true],
  ['with no id, below the LSN',           BELOW, null,                snapshot(100n),                       true],
  ['with no id, at the LSN',              LSN,   null,                snapshot(100n),                       false],
  ['written later, past the horizon',     LSN,   100n + HORIZON,      snapshot(100n),                       false],
  ['written a whole wraparound later',    LSN,   99n,                 snapshot(100n),                       false],
  ['over 2^31 transactions old',          BELOW, 99n,                 snapshot(100n + HALF),                true],
  ['committed in the sixth epoch',        BELOW, 99n,                 snapshot(5n * WRAP + 100n),           true],
  ['running in the sixth epoch',          BELOW, 90n,                 snapshot(5n * WRAP + 100n, 5n * WRAP + 90n), false],
  ['at xmax in the sixth epoch',          BELOW, 100n,                snapshot(5n * WRAP + 100n),           false],
  ['committed just before a wraparound',  BELOW, WRAP - 1n,           snapshot(WRAP + 5n),                  true],
  ['running across a wraparound',         BELOW, WRAP - 1n,           snapshot(WRAP + 5n, WRAP - 1n),       false],
  ['the last id, past xmax',              BELOW, WRAP - 1n,           snapshot(WRAP - 5n),                  false],
  ['past xmax, and wrapped around',       BELOW, 3n,                  snapshot(WRAP - 5n),                  false],
  ['just inside a horizon that wraps',    BELOW, HORIZON - 6n,        snapshot(WRAP - 5n),                  false],
  ['past a horizon that wraps',           BELOW, HORIZON - 5n,        snapshot(WRAP - 5n),                  true],
  ['committed, in ids above 2^53',        BELOW, 100n,                snapshot(2n ** 60n + 101n),           true],
])('a change: %s', (_, lsn, xid, to, isVisible) => {
  expect(wasVisible(lsn, xid, to)).toBe(isVisible);
});

test('a TRUNCATE of three billion transactions ago does not block a repair', () => {
  const truncate = { position: { kind: 'streamed', lsn: BELOW, previousCommit: null }, xid: 100n };
  const repair = { position: { kind: 'reread', ...snapshot(3_000_000_000n) }, xid: null };
  expect(supersedes(repair, truncate)).toBe(true);
});
