import type { Entry, RowVersion } from '@trueup/decide';
import { type Columns, type Connection, copyRows, type Database, queryOne } from '@trueup/postgres';
import { originColumns } from './origin-columns';
import { takeLock } from './write-transaction';

const versionOf = ({ change }: Entry): RowVersion | undefined =>
  change.action === 'retry' ? change.cause : change;

const ENTRY_COLUMNS: Columns<Entry> = {
  source_table: ['text', ({ change }) => change.source.name],
  source_key: ['text', ({ change }) => change.key],
  revision: ['integer', ({ revision }) => revision],
  is_reversal: ['boolean', ({ isReversal }) => isReversal],
  customer_id: ['text', ({ posting }) => posting.customerId],
  transaction_type: ['text', ({ posting }) => posting.type],
  amount: ['numeric', ({ posting }) => posting.amount],
  currency: ['text', ({ posting }) => posting.currency],
  tax_amount: ['numeric', ({ posting }) => posting.tax],
  row_rate: ['numeric', ({ posting }) => posting.rate],
  occurred_at: ['timestamptz', ({ posting }) => posting.occurredAt],
  source_lsn: ['bigint', (entry) => versionOf(entry)?.position.lsn],
  source_xid: ['bigint', (entry) => versionOf(entry)?.xid],
  source_committed_at: ['timestamptz', (entry) => versionOf(entry)?.committedAt],
  ...originColumns(({ change }: Entry) => change.message.origin),
};

const monthsByLedger = new WeakMap<Database, Set<string>>();

/** The entries of one transaction. */
export class HistoryBatch {
  private id?: string;
  private entries = 0;
  private earliest = '9';
  private latest = '0';

  constructor(
    private readonly ledger: Database,
    private readonly tx: Connection,
  ) {}

  async append(entries: Entry[]): Promise<void> {
    if (entries.length === 0) return;
    const months = new Set<string>();
    let time = '';
    for (const { posting } of entries) {
      if (posting.occurredAt === time) continue;
      time = posting.occurredAt;
      months.add(time.slice(0, 7));
      if (time < this.earliest) this.earliest = time;
      if (time > this.latest) this.latest = time;
    }
    await this.addMonths(months);

    const sql = "SELECT nextval('history_batch_ids') AS id";
    const id = (this.id ??= (await queryOne<{ id: string }>(this.tx, sql)).id);
    const columns: Columns<Entry> = { ...ENTRY_COLUMNS, batch_id: ['bigint', () => id] };
    await copyRows(this.tx, 'transaction_history', columns, entries);
    this.entries += entries.length;
  }

  /**
   * Gives the batch the next position. The lock lasts until the commit, so positions appear in
   * order and with no gap. Little should follow it in the transaction.
   */
  async seal(): Promise<void> {
    if (this.id === undefined) return;
    await takeLock(this.tx, 'commit order');
    await this.tx.query(
      `INSERT INTO history_batches (position, batch_id, entries, earliest, latest)
       SELECT coalesce(max(position), 0) + 1, $1, $2, $3, $4 FROM history_batches`,
      [this.id, this.entries, this.earliest, this.latest],
    );
  }

  /** Outside the batch's transaction, so that other writers do not wait for it to end. */
  private async addMonths(months: Set<string>): Promise<void> {
    const known = monthsByLedger.get(this.ledger) ?? new Set();
    monthsByLedger.set(this.ledger, known);
    const unknown = [...months].filter((month) => !known.has(month));
    if (unknown.length === 0) return;
    await this.ledger.query('CALL add_history_months($1)', [unknown.map((one) => `${one}-01`)]);
    for (const month of unknown) known.add(month);
  }
}
