import { randomUUID } from 'node:crypto';
import { inTransaction } from '@trueup/postgres';
import { createDatabase } from '@trueup/testing';
import {
  addPartitions,
  advanceOffsets,
  claimPartitions,
  FencedOut,
  haltPartition,
  readOffsets,
} from './kafka-offsets';
import { migrate } from './migrate';

const [former, owner] = [randomUUID(), randomUUID()];
const partitions = [0, 1].map((partition) => ({ topic: 't', partition, offset: 10n }));
let ledger;

beforeAll(async () => {
  ledger = await createDatabase();
  await migrate(ledger.db);
  await addPartitions(ledger.db, partitions);
  await inTransaction(ledger.db, (tx) => claimPartitions(tx, former, partitions));
  await inTransaction(ledger.db, (tx) => claimPartitions(tx, owner, partitions));
});
afterAll(() => ledger.drop());

const advance = (who, fromOffsets) => {
  const progress = { nextOffset: 20n, lastTimestamp: null, committedAt: null, commitLsn: null };
  const advances = partitions.map((one, i) => ({
    ...one,
    ...progress,
    fromOffset: fromOffsets[i],
  }));
  return inTransaction(ledger.db, (tx) => advanceOffsets(tx, who, advances));
};
const stored = async () =>
  (await readOffsets(ledger.db)).map(({ nextOffset }) => String(nextOffset));

test.each([
  ['a former owner, though its offsets are right', former, [10n, 10n]],
  ['the owner, if one offset is ahead of the stored one', owner, [10n, 11n]],
  ['the owner, if one offset is behind the stored one', owner, [9n, 10n]],
])('the fence refuses %s', async (_, who, fromOffsets) => {
  await expect(advance(who, fromOffsets)).rejects.toThrow(FencedOut);
  expect(await stored()).toEqual(['10', '10']);
});

test('only the owner halts a partition, and its next advance ends the halt', async () => {
  const halt = { cause: 'column_lost', detail: 'Gone' };
  const halts = async () => (await readOffsets(ledger.db)).map((one) => one.halt);
  await haltPartition(ledger.db, former, partitions[0], halt);
  await haltPartition(ledger.db, owner, partitions[1], halt);
  expect(await halts()).toEqual([null, halt]);

  await advance(owner, [10n, 10n]);
  expect(await stored()).toEqual(['20', '20']);
  expect(await halts()).toEqual([null, null]);
});
