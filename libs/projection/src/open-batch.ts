import { isDeepStrictEqual } from 'node:util';
import {
  type BalanceChange,
  type Change,
  type HeldVersion,
  netBalanceChanges,
  planBatch,
  type RowWrite,
  supersedes,
  type Truncation,
  type Unusable,
} from '@trueup/ledger';
import type { SourceMapping } from '@trueup/mapping';
import type { Connection, Database } from '@trueup/postgres';
import {
  changeBalances,
  HistoryBatch,
  insertLetters,
  insertRows,
  liveRowPages,
  lockRows,
  mappingChanged,
  type NewLetter,
  saveTruncation,
  type StoredSource,
  supersedeLetters,
  touchesOf,
  updateRows,
} from '@trueup/store';
import { emptyTally } from './tally';

/** A batch within its transaction: load, decide, write. */
export class OpenBatch {
  readonly tally = emptyTally();
  readonly letters: NewLetter[] = [];
  private readonly history: HistoryBatch;
  private readonly checked = new Map<SourceMapping, StoredSource>();
  private balanceChanges: BalanceChange[] = [];
  /** Their balances may have become complete or incomplete. */
  private readonly touchedCustomers = new Set<string>();

  constructor(
    ledger: Database,
    private readonly tx: Connection,
    private readonly sources: Map<string, StoredSource>,
  ) {
    this.history = new HistoryBatch(ledger, tx);
  }

  async apply(changes: Change[]): Promise<void> {
    if (changes.length === 0) return;
    const addresses = changes.map(({ source, key }) => ({ sourceId: this.stored(source).id, key }));
    for (const change of changes) {
      if (change.action !== 'upsert' || change.formerKey === undefined) continue;
      addresses.push({ sourceId: this.stored(change.source).id, key: change.formerKey });
    }
    const loaded = new Map(
      (await lockRows(this.tx, addresses)).map((at) => [`${at.sourceId} ${at.key}`, at.row]),
    );

    const { rows, entries, held, replays } = planBatch(changes, {
      row: (source, key) =>
        loaded.size > 0 ? loaded.get(`${this.stored(source).id} ${key}`) : undefined,
      truncatedAt: (source) => this.stored(source).truncatedAt,
    });

    const addressed = ({ source, key, after }: RowWrite) => ({
      sourceId: this.stored(source).id,
      key,
      row: after,
    });
    await insertRows(this.tx, rows.filter(({ before }) => !before).map(addressed));
    await updateRows(this.tx, rows.filter(({ before }) => before).map(addressed));
    await this.history.append(entries);
    await this.hold(held, rows);
    this.balanceChanges = netBalanceChanges([
      ...this.balanceChanges,
      ...entries.map(({ posting }) => posting),
    ]);

    this.tally.applied += changes.length - replays - held.length;
    this.tally.replays += replays;
    this.tally.entries += entries.length;
  }

  /** Removes the rows from before the TRUNCATE. Those still on their way are stopped by its mark. */
  async truncate(truncation: Truncation): Promise<void> {
    const source = this.stored(truncation.source);
    if (source.truncatedAt && !supersedes(truncation, source.truncatedAt)) {
      this.tally.replays++;
      return;
    }
    const { applied, replays } = this.tally;
    for await (const page of liveRowPages(this.tx, source.id)) {
      await this.apply(
        page.map(({ key }) => ({ ...truncation, action: 'truncate', key, fields: {} })),
      );
    }
    await saveTruncation(this.tx, truncation);
    source.truncatedAt = truncation;
    Object.assign(this.tally, { applied: applied + 1, replays });
  }

  reject(unusable: Unusable[]): Promise<void> {
    return this.addLetters(
      unusable.map((one) => ({ ...one, hold: one.rejection, revision: null })),
    );
  }

  touch(customerIds: (string | undefined)[]): void {
    for (const id of customerIds) if (id !== undefined) this.touchedCustomers.add(id);
  }

  async finish(): Promise<void> {
    const touches = await touchesOf(this.tx, [...this.touchedCustomers]);
    this.tally.conflicts = await changeBalances(this.tx, [...this.balanceChanges, ...touches]);
    await this.history.seal();
  }

  private async hold(held: HeldVersion[], rows: RowWrite[]): Promise<void> {
    await this.addLetters(
      held.map(({ change: { source, key, message, fields }, hold, revision }) => ({
        sourceName: source.name,
        key,
        hold,
        revision,
        message: { ...message, value: message.value ?? Buffer.from(JSON.stringify(fields)) },
      })),
    );
    const heldKeys = new Set(held.map(({ change }) => change.key));
    const moved = rows
      .filter(({ before, key }) => before?.heldFor ?? heldKeys.has(key))
      .map(({ source, key, after }) => ({
        sourceName: source.name,
        key,
        revision: after.revision,
      }));
    this.touch(await supersedeLetters(this.tx, moved));
  }

  private async addLetters(letters: NewLetter[]): Promise<void> {
    await insertLetters(this.tx, letters);
    this.touch(letters.map(({ hold }) => hold.customerId));
    for (const letter of letters) this.letters.push(letter);
    this.tally.held += letters.length;
  }

  /** Checked in every transaction, since a restatement may have overtaken this process. */
  private stored(source: SourceMapping): StoredSource {
    const known = this.checked.get(source);
    if (known) return known;
    const stored = this.sources.get(source.name);
    if (!stored || !isDeepStrictEqual(stored.meaning, source.meaning))
      throw mappingChanged([source.name]);
    this.checked.set(source, stored);
    return stored;
  }
}
