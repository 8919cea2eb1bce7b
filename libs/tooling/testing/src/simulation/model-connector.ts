import type { ReceivedMessage } from '@trueup/change-events';
import type { ModelSource, Row, WalRecord } from './model-source';

const TOAST_PLACEHOLDER = '__debezium_unavailable_value';

interface Offset {
  /** The next record of the source's log. */
  next: number;
  lastCommit: bigint | null;
  lastLsn: bigint;
}

/** Debezium and its topic. It streams nothing until its first snapshot. */
export class ModelConnector {
  readonly partitions: ReceivedMessage[][];
  /** Keys whose changes a later snapshot skipped. A delete among those is never sent. */
  readonly skippedKeys = new Set<string>();
  private offset?: Offset;
  private flushed?: Offset;
  private isSnapshotDue = false;

  constructor(
    private readonly source: ModelSource,
    partitions: number,
    private readonly omitsValuesOnKeyChange: boolean,
  ) {
    this.partitions = Array.from({ length: partitions }, () => []);
  }

  get hasStarted(): boolean {
    return this.offset !== undefined;
  }

  /** Without an exported snapshot the rows are read later, and may be newer than its LSN. */
  snapshot(isExported: boolean): void {
    const { log, walEnd, isReadable } = this.source;
    if (!isReadable) return;
    if (this.offset) {
      const skipped = this.isSnapshotDue ? log : log.slice(this.offset.next);
      for (const record of skipped.some(({ op }) => op === 't') ? log : skipped) {
        if ('key' in record) this.skippedKeys.add(record.key);
      }
    }
    this.offset = { next: log.length, lastCommit: null, lastLsn: walEnd };
    this.flushed = { ...this.offset };
    this.isSnapshotDue = true;
    if (isExported) this.stream(0);
  }

  /** Its rows are today's, but carry the stream's last position, or that of its next change. */
  blockingSnapshot(isAtNextChange: boolean): void {
    if (!this.offset || this.isSnapshotDue || !this.source.isReadable) return;
    const upcoming = this.source.log[this.offset.next];
    const lsn = isAtNextChange && upcoming ? upcoming.lsn : this.offset.lastLsn;
    this.sendReads(this.source.rows, lsn, 'true');
  }

  stream(records: number): void {
    const { offset, source } = this;
    if (!offset) return;
    if (this.isSnapshotDue) {
      if (!source.isReadable) return;
      this.sendReads(source.rows, offset.lastLsn, 'true');
      this.isSnapshotDue = false;
    }
    for (const record of source.log.slice(offset.next, offset.next + records)) {
      offset.lastLsn = record.lsn;
      if (record.op === 'commit') offset.lastCommit = record.lsn;
      else this.sendRecord(record, offset.next);
      offset.next++;
    }
  }

  flush(): void {
    this.flushed = this.offset && { ...this.offset };
  }

  /** Goes back to the flushed offset. One with no commit takes a change's LSN for it. */
  restart(): void {
    if (!this.flushed || this.isSnapshotDue) return;
    this.offset = { ...this.flushed, lastCommit: this.flushed.lastCommit ?? this.flushed.lastLsn };
  }

  /** The producer sends a batch again, since its acknowledgement was lost. */
  resend(partition: number, messages: number): void {
    const log = this.partitions[partition % this.partitions.length];
    log?.push(...log.slice(-messages));
  }

  private sendRecord(record: WalRecord, index: number): void {
    const place = { lsn: record.lsn, txId: Number(BigInt.asUintN(32, record.xid)) };
    if (record.op === 't') this.send(String(index), { op: 't' }, place);
    if (record.op === 'd') this.send(record.key, { op: 'd', before: { id: record.key } }, place);
    if (record.op === 'window-close') this.sendChunk(record.chunk, record.lsn, index);
    if (record.op !== 'c' && record.op !== 'u') return;

    const { op, key, row, keepsCustomer, formerKey } = record;
    const isOmitted = keepsCustomer && (op === 'u' || this.omitsValuesOnKeyChange);
    const after = { id: key, ...row, ...(isOmitted && { customer: TOAST_PLACEHOLDER }) };
    this.send(key, { op, after }, place, formerKey);
  }

  /** A row that changed inside the window is left out of an incremental snapshot's chunk. */
  private sendChunk(chunk: Map<string, Row>, lsn: bigint, closedAt: number): void {
    const before = this.source.log.slice(0, closedAt);
    const openedAt = before.findLastIndex(({ op }) => op === 'window-open');
    const window = before.slice(openedAt);
    // Debezium would send rows that a TRUNCATE in the window removed. No consumer can tell.
    if (window.some(({ op }) => op === 't')) return;
    const changed = new Set(window.flatMap((record) => ('key' in record ? [record.key] : [])));
    this.sendReads(new Map([...chunk].filter(([key]) => !changed.has(key))), lsn, 'incremental');
  }

  private sendReads(rows: Map<string, Row>, lsn: bigint, snapshot: 'true' | 'incremental'): void {
    for (const [id, row] of rows)
      this.send(id, { op: 'r', after: { id, ...row } }, { lsn, snapshot });
  }

  private send(
    key: string,
    event: object,
    place: { lsn: bigint; txId?: number; snapshot?: string },
    formerKey?: string,
  ): void {
    const source = {
      ...place,
      lsn: place.snapshot === 'incremental' ? null : Number(place.lsn),
      sequence: JSON.stringify([this.offset?.lastCommit?.toString(), place.lsn.toString()]),
    };
    const partition = Number(key) % this.partitions.length;
    const log = this.partitions[partition];
    log?.push({
      origin: { kind: 'kafka', name: 'rows', partition, offset: BigInt(log.length) },
      key: null,
      value: Buffer.from(JSON.stringify({ ...event, source })),
      formerKey: formerKey ? Buffer.from(JSON.stringify({ id: formerKey })) : undefined,
    });
  }
}
