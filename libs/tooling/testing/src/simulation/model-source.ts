export interface Row {
  /** Whole dollars, or NAN, which breaks a rule. */
  amount: string;
  /** The column that an update may leave out, as Postgres does with a TOASTed value. */
  customer: string;
  status: 'open' | 'draft';
  at: string;
}

export type Statement =
  | { op: 'c' | 'u'; key: string; row: Row; keepsCustomer: boolean; formerKey?: string }
  | { op: 'd'; key: string }
  | { op: 't' }
  | { op: 'window-open' }
  | { op: 'window-close'; chunk: Map<string, Row> };

export type WalRecord = (Statement | { op: 'commit' }) & { lsn: bigint; xid: bigint };

interface Transaction {
  xid: bigint;
  records: WalRecord[];
  /** Also the rows that it has locked. */
  writes: Map<string, Row | null>;
  hasTruncated: boolean;
}

const RECORD_BYTES = 8n;

/** One table in Postgres. A statement that would have to wait for a lock is not run. */
export class ModelSource {
  readonly rows = new Map<string, Row>();
  /** What logical decoding gives: whole transactions, in the order of their commits. */
  readonly log: WalRecord[] = [];
  walEnd = 1_000n;
  private readonly open = new Map<number, Transaction>();
  private xmax: bigint;

  constructor(private nextXid: bigint) {
    this.xmax = nextXid;
  }

  get isReadable(): boolean {
    return ![...this.open.values()].some(({ hasTruncated }) => hasTruncated);
  }

  /** As `pg_current_snapshot()` writes it. */
  get snapshot(): string {
    const running = [...this.open.values()].map(({ xid }) => xid).filter((xid) => xid < this.xmax);
    return `${running[0] ?? this.xmax}:${this.xmax}:${running.join(',')}`;
  }

  put(session: number, key: string, row: Row): void {
    if (!this.mayWrite(session, key)) return;
    const old = this.read(session, key);
    const keepsCustomer = old?.customer === row.customer;
    this.run(session, { op: old ? 'u' : 'c', key, row, keepsCustomer });
  }

  delete(session: number, key: string): void {
    if (this.mayWrite(session, key) && this.read(session, key)) this.run(session, { op: 'd', key });
  }

  changeKey(session: number, formerKey: string, key: string): void {
    const row = this.read(session, formerKey);
    if (!row || this.read(session, key)) return;
    if (!this.mayWrite(session, formerKey) || !this.mayWrite(session, key)) return;
    this.run(
      session,
      { op: 'd', key: formerKey },
      { op: 'c', key, row, keepsCustomer: true, formerKey },
    );
  }

  copy(session: number, keys: string[], row: Row): void {
    const free = keys.filter((key) => this.mayWrite(session, key) && !this.read(session, key));
    if (free.length === 0) return;
    this.run(
      session,
      ...free.map((key): Statement => ({ op: 'c', key, row, keepsCustomer: false })),
    );
  }

  truncate(session: number): void {
    if (this.others(session).some((tx) => tx.hasTruncated || tx.writes.size > 0)) return;
    this.run(session, { op: 't' });
  }

  /** The statements share one LSN. With none, the write is to some other table. */
  run(session: number, ...statements: Statement[]): void {
    const tx: Transaction = this.open.get(session) ?? {
      xid: this.nextXid++,
      records: [],
      writes: new Map(),
      hasTruncated: false,
    };
    this.open.set(session, tx);
    for (const statement of statements) {
      tx.records.push({ ...statement, lsn: this.walEnd, xid: tx.xid });
      if ('key' in statement)
        tx.writes.set(statement.key, 'row' in statement ? statement.row : null);
      if (statement.op !== 't') continue;
      tx.writes.clear();
      tx.hasTruncated = true;
    }
    this.walEnd += RECORD_BYTES;
  }

  end(session: number, how: 'commit' | 'rollback'): void {
    const tx = this.open.get(session);
    if (!tx) return;
    this.open.delete(session);
    this.walEnd += RECORD_BYTES;
    if (tx.xid >= this.xmax) this.xmax = tx.xid + 1n;
    if (how === 'rollback') return;

    if (tx.hasTruncated) this.rows.clear();
    for (const [key, row] of tx.writes) {
      if (row) this.rows.set(key, row);
      else this.rows.delete(key);
    }
    this.log.push(...tx.records, { op: 'commit', lsn: this.walEnd, xid: tx.xid });
  }

  commitAll(): void {
    for (const session of this.open.keys()) this.end(session, 'commit');
  }

  private read(session: number, key: string): Row | undefined {
    const tx = this.open.get(session);
    if (tx?.writes.has(key)) return tx.writes.get(key) ?? undefined;
    return tx?.hasTruncated ? undefined : this.rows.get(key);
  }

  private mayWrite(session: number, key: string): boolean {
    return !this.others(session).some((tx) => tx.hasTruncated || tx.writes.has(key));
  }

  private others(session: number): Transaction[] {
    return [...this.open].filter(([other]) => other !== session).map(([, tx]) => tx);
  }
}
