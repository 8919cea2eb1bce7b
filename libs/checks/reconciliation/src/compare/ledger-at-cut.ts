import type { Config } from '@trueup/config';
import { entriesBetween, entriesThrough, readFollower } from '@trueup/followers';
import { type Connection, queryOne, type DayScope, unnest } from '@trueup/postgres';
import type { Snapshot } from '@trueup/source-postgres';
import { WINDOWS_FOLLOWER } from '@trueup/windows';
import { isFromFiles } from './file-fed';

/** The ledger, in one snapshot, less the changes that the source's snapshot could not see. */
export class LedgerAtCut {
  /** SQL over a history row: its source transaction had not committed at the cut. */
  private readonly isLater: string;

  private constructor(
    readonly tx: Connection,
    /** Absent where there is no source database, so that no entry can be later. */
    cut: Snapshot | undefined,
    /** Every batch up to here was in the ledger before the cut, so is visible to it. */
    private readonly before: bigint,
    readonly head: bigint,
    /** How far the windows have got. */
    readonly aggregated: bigint,
    private readonly isFromFiles: string,
  ) {
    const unseen = cut?.couldNotSee({ position: 'source_lsn', transaction: 'source_xid' });
    this.isLater = `origin = 'kafka' AND source_xid IS NOT NULL AND ${unseen ?? 'false'}`;
  }

  static async open(
    tx: Connection,
    cut: Snapshot | undefined,
    before: bigint,
    config: Config,
  ): Promise<LedgerAtCut> {
    const { head, position } = await readFollower(tx, WINDOWS_FOLLOWER);
    return new LedgerAtCut(tx, cut, before, head, position, isFromFiles(config));
  }

  /** As SQL: the entries to take back out of something that reflects history up to `position`. */
  laterEntries(position: bigint): string {
    return `(SELECT * FROM ${entriesBetween(this.before, position)} recent WHERE ${this.isLater})`;
  }

  /** As SQL: history at the cut. */
  private get entries(): string {
    return `(SELECT * FROM transaction_history WHERE NOT (${this.isLater}
             AND batch_id IN (SELECT batch_id FROM history_batches WHERE position > ${this.before})))`;
  }

  /** As SQL: what files have added to the windows. */
  get entriesFromFiles(): string {
    return `(SELECT * FROM ${entriesThrough(this.aggregated)} entry WHERE ${this.isFromFiles})`;
  }

  /** As SQL: the tables' history at the cut, for `rowDigests`. A reversal weighs -1. */
  postings(scope: DayScope): string {
    return `(SELECT source_table, source_key, transaction_type, customer_id, currency,
                    CASE WHEN is_reversal THEN -amount ELSE amount END AS amount, occurred_at,
                    CASE WHEN is_reversal THEN -1 ELSE 1 END AS weight
             FROM ${this.entries} entry WHERE NOT ${this.isFromFiles} AND ${scope.includes('occurred_at')})`;
  }

  /**
   * Whether entries arrived since the cut that belong to no one transaction: a snapshot's, or those
   * of these differing children, which may join versions from both sides of the cut.
   */
  async isDisturbed(children: { table: string; key: string }[]): Promise<boolean> {
    const { given, values } = unnest<(typeof children)[number]>(
      { source_table: ['text', ({ table }) => table], source_key: ['text', ({ key }) => key] },
      children,
    );
    const { found } = await queryOne<{ found: boolean }>(
      this.tx,
      `SELECT EXISTS (SELECT FROM ${entriesBetween(this.before, this.head)} recent
                      WHERE (origin <> 'kafka' OR source_xid IS NULL) AND NOT ${this.isFromFiles}
                         OR (source_table, source_key) IN (SELECT * FROM ${given})) AS found`,
      values,
    );
    return found;
  }
}
