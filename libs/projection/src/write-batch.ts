import type { Change, ImportOutcome, LedgerInput } from '@trueup/ledger';
import { countEvents, type EventCounts } from '@trueup/monitoring';
import type { Connection, Database } from '@trueup/postgres';
import { inWriteTransaction, loadSources, type NewLetter, takeLock } from '@trueup/store';
import { Arrivals } from './arrivals';
import { isOfFamily } from './families';
import { OpenBatch } from './open-batch';
import { StoredTables } from './stored-tables';
import type { Tally } from './tally';

export interface Written {
  tally: Tally;
  letters: NewLetter[];
  imports: ImportOutcome[];
  counts: EventCounts[];
}

export interface WriteOptions {
  /** Runs first in the transaction. It may return customers whose dead letters it closed. */
  before?: (tx: Connection) => Promise<string[] | undefined>;
  /** Runs once the changes are in. If it throws, nothing is written. */
  check?: (tx: Connection, written: Written) => Promise<void>;
  /** Does all the work and rolls it back. */
  isDryRun?: boolean;
}

/** The one write path. Kafka, files, replays and repairs all come through here. */
export function writeBatch(
  context: Database | { ledger: Database },
  inputs: readonly LedgerInput[],
  { before, check, isDryRun }: WriteOptions = {},
): Promise<Written> {
  const ledger = 'ledger' in context ? context.ledger : context;
  const hasTruncation = inputs.some(({ action }) => action === 'truncate-table');
  return inWriteTransaction(ledger, hasTruncation ? 'history alone' : 'history', async (tx) => {
    if (inputs.some(isOfFamily)) await takeLock(tx, 'families');
    if (isDryRun) await tx.query('SAVEPOINT dry_run');
    const closedFor = (await before?.(tx)) ?? [];
    const arrivals = new Arrivals(inputs);
    const batch = new OpenBatch(ledger, tx, new StoredTables(tx, await loadSources(tx)), arrivals);
    batch.touch(closedFor);

    let changes: Change[] = [];
    for (const input of inputs) {
      if (input.action === 'truncate-table') {
        await batch.apply(changes);
        await batch.truncate(input);
        changes = [];
      } else if (input.action !== 'unusable') {
        changes.push(input);
      }
    }
    await batch.apply(changes);
    await batch.reject(inputs.filter((input) => input.action === 'unusable'));
    const { tally, letters, imports } = batch;
    const written = { tally, letters, imports, counts: arrivals.counts };
    await check?.(tx, written);
    await batch.finish();
    // Last, where writers already take turns, so that they wait for these rows no longer.
    await countEvents(tx, written.counts);

    if (isDryRun) await tx.query('ROLLBACK TO dry_run');
    return written;
  });
}
