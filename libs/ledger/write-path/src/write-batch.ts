import type { NewLetter } from '@trueup/dead-letters';
import type { Change, ImportOutcome, LedgerInput } from '@trueup/decide';
import type { Context } from '@trueup/host';
import type { Connection } from '@trueup/postgres';
import { Privacy } from '@trueup/privacy';
import {
  countEvents,
  type EventCounts,
  inWriteTransaction,
  loadSources,
  takeLock,
} from '@trueup/store';
import { Arrivals } from './arrivals';
import { OpenBatch } from './open-batch';
import { isParentOrChild } from './parent-rows';
import { countWarnings, logWarnings, type RuleWarnings } from './rule-warnings';
import { RuleWatch } from './rule-watch';
import { StoredTables } from './stored-tables';
import type { WriteCounts } from './write-counts';

export interface Written {
  tally: WriteCounts;
  letters: NewLetter[];
  imports: ImportOutcome[];
  counts: EventCounts[];
  warnings: RuleWarnings[];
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
export async function writeBatch(
  { ledger, config, env, log }: Pick<Context, 'ledger' | 'config' | 'env' | 'log'>,
  inputs: readonly LedgerInput[],
  { before, check, isDryRun }: WriteOptions = {},
): Promise<Written> {
  const hasTruncation = inputs.some(({ action }) => action === 'truncate-table');
  const lock = hasTruncation ? 'history alone' : 'history';
  const result = await inWriteTransaction(ledger, lock, async (tx) => {
    if (inputs.some(isParentOrChild)) await takeLock(tx, 'parent rows');
    if (isDryRun) await tx.query('SAVEPOINT dry_run');
    const closedFor = (await before?.(tx)) ?? [];
    const arrivals = new Arrivals(inputs);
    const sources = await loadSources(tx);
    const privacy = await Privacy.open(tx, env, sources);
    const rules = new RuleWatch(config.rules);
    const batch = new OpenBatch(
      ledger,
      tx,
      new StoredTables(tx, sources),
      arrivals,
      privacy,
      rules,
    );
    batch.touch(closedFor);

    let changes: Change[] = [];
    for (const input of inputs) {
      if (input.action === 'truncate-table') {
        await batch.apply(changes);
        await batch.truncate(input);
        changes = [];
      } else if (input.action !== 'unusable') {
        changes.push(privacy.conceal(input));
      }
    }
    await batch.apply(changes);
    await batch.reject(inputs.filter((input) => input.action === 'unusable'));
    const { tally, letters, imports } = batch;
    const written = { tally, letters, imports, counts: arrivals.counts, warnings: rules.warnings };
    await check?.(tx, written);
    await batch.finish();
    // Last, where writers already take turns, so that they wait for these rows no longer.
    await countEvents(tx, written.counts);
    await countWarnings(tx, written.warnings);

    if (isDryRun) await tx.query('ROLLBACK TO dry_run');
    return written;
  });
  if (!isDryRun) logWarnings(log, result.warnings);
  return result;
}
