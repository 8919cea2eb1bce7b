import {
  appendToFeed,
  insertLetters,
  type NewLetter,
  supersedeLetters,
} from '@trueup/dead-letters';
import {
  type BatchPlan,
  type Change,
  type HeldVersion,
  type ImportOutcome,
  NetChanges,
  planBatch,
  type RowWrite,
  supersedes,
  type Truncation,
  type Unusable,
} from '@trueup/decide';
import type { Connection, Database } from '@trueup/postgres';
import { cutCardNumbers, keepMessages, type Privacy, type Received } from '@trueup/privacy';
import {
  changeBalances,
  HistoryBatch,
  insertRows,
  liveRowPages,
  saveTruncation,
  touchesOf,
  updateRows,
  writeDetails,
} from '@trueup/store';
import type { Arrivals } from './arrivals';
import { reevaluateChildren, withParents } from './parent-rows';
import type { RuleWatch } from './rule-watch';
import type { StoredTables } from './stored-tables';
import { emptyWriteCounts } from './write-counts';

/** A batch within its transaction: load, decide, write. */
export class OpenBatch {
  readonly tally = emptyWriteCounts();
  readonly letters: NewLetter[] = [];
  readonly imports: ImportOutcome[] = [];
  private readonly history: HistoryBatch;
  private readonly letterIds: string[] = [];
  private readonly balanceChanges = new NetChanges();
  /** Their balances may have become complete or incomplete. */
  private readonly touchedCustomers = new Set<string>();

  constructor(
    ledger: Database,
    private readonly tx: Connection,
    private readonly tables: StoredTables,
    private readonly arrivals: Arrivals,
    private readonly privacy: Privacy,
    private readonly rules: RuleWatch,
  ) {
    this.history = new HistoryBatch(ledger, tx);
  }

  async apply(changes: Change[]): Promise<void> {
    // Parents go first, which spares most children a wait.
    const isChild = ({ source }: Change) => source.meaning.parents !== undefined;
    const ofParents: Change[] = [];
    for (const some of [changes.filter((one) => !isChild(one)), changes.filter(isChild)]) {
      if (some.length === 0) continue;
      const plan = await this.write(some);
      this.tally.applied += some.length - plan.replays.length - plan.held.length;
      this.tally.replays += plan.replays.length;
      for (const outcome of plan.imports) this.imports.push(outcome);
      for (const change of plan.ofParents) ofParents.push(change);
    }
    // A child reads only its parents' own columns, so these re-evaluations call for no further ones.
    for await (const reevaluations of reevaluateChildren(this.tx, this.tables, ofParents)) {
      await this.write(reevaluations);
    }
  }

  private async write(changes: Change[]): Promise<BatchPlan> {
    const { tx, tables } = this;
    const addresses = changes.map((change) => tables.addressOf(change));
    for (const change of changes) {
      if (change.action !== 'upsert' || change.formerKey === undefined) continue;
      addresses.push(tables.addressOf({ ...change, key: change.formerKey }));
    }
    const stored = await tables.lock(addresses);
    const storedFields = (change: Change) => stored(tables.addressOf(change))?.fields;

    // Only with its parents' values is it known whose a row is, and when it occurred.
    const joined = await withParents(tx, tables, changes, stored);
    const admitted = await this.privacy.honourErasures(joined, storedFields);
    const plan = planBatch(this.rules.holdDrifted(admitted), {
      row: (source, key) => stored(tables.addressOf({ source, key })),
      truncatedAt: (source) => tables.of(source).truncatedAt,
    });

    const { rows, entries, held } = plan;
    const addressed = ({ source, key, after }: RowWrite) => ({
      sourceId: tables.of(source).id,
      key,
      row: after,
    });
    await insertRows(tx, rows.filter(({ before }) => !before).map(addressed));
    await updateRows(tx, rows.filter(({ before }) => before).map(addressed));
    await writeDetails(tx, rows);
    await this.history.append(entries);
    await this.hold(held, rows);
    for (const { posting } of entries) this.balanceChanges.add(posting);
    this.tally.entries += entries.length;
    this.arrivals.note(plan.replays, held);
    this.rules.note(plan, storedFields);
    return plan;
  }

  /** Removes the rows from before the TRUNCATE. Those still on their way are stopped by its mark. */
  async truncate(truncation: Truncation): Promise<void> {
    const source = this.tables.of(truncation.source);
    if (source.truncatedAt && !supersedes(truncation, source.truncatedAt)) {
      this.tally.replays++;
      this.arrivals.note([truncation]);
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
    for (const touch of touches) this.balanceChanges.add(touch);
    // From here writers take turns. Any that shared a customer would anyway, after a conflict.
    await this.history.seal();
    await appendToFeed(this.tx, this.letterIds);
    this.tally.conflicts = await changeBalances(this.tx, this.balanceChanges);
  }

  private async hold(held: HeldVersion[], rows: RowWrite[]): Promise<void> {
    await this.addLetters(
      held.map(({ change: { source, key, message, fields }, hold, revision }) => ({
        sourceName: source.name,
        key,
        hold,
        revision,
        message,
        fields: fields ?? {},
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

  private async addLetters(drafts: (Omit<NewLetter, 'kept'> & Received)[]): Promise<void> {
    const letters = await keepMessages(
      this.privacy,
      drafts.map(({ hold, ...draft }) => ({
        ...draft,
        customerId: hold.customerId,
        hold: { ...hold, detail: cutCardNumbers(hold.detail) },
      })),
    );
    for (const id of await insertLetters(this.tx, letters)) this.letterIds.push(id);
    this.touch(letters.map(({ hold }) => hold.customerId));
    for (const letter of letters) this.letters.push(letter);
    this.tally.held += letters.length;
  }
}
