import { isDeepStrictEqual } from 'node:util';
import type { LedgerInput, Message, RowVersion, Unusable } from '@trueup/decide';
import {
  type Fields,
  fitsIndex,
  joinKey,
  mappedColumns,
  MAX_ID_BYTES,
  quoted,
  type Reason,
  type TableMapping,
} from '@trueup/mapping';
import type { Catalog, Moment } from './catalog';
import { ColumnReader } from './column-reader';
import { type Envelope, type Place, readPlace } from './envelope';
import { type Excerpt, type ExcerptedMessage, writeExcerpt } from './excerpt';
import { isObject, type JsonObject } from './json';
import { keyPayload } from './message-parser';
import type { WireTypes } from './wire-type';

/** A message that is no accident: all that follow it would fail in the same way. */
export interface Stop {
  cause: 'column_lost' | 'events_flattened';
  detail: string;
}

export interface ReceivedMessage extends ExcerptedMessage {
  /** The `__debezium.oldkey` header, which the create of a key change carries. */
  formerKey?: Buffer;
}

/** Turns one table's events into changes. */
export class TableDecoder {
  private catalog: Catalog = {};
  private catalogUpdates = 0;
  private readonly columns: ColumnReader[];
  private readonly keyColumns: ColumnReader[];

  constructor(
    readonly source: TableMapping,
    isOwnConnector = false,
  ) {
    this.columns = mappedColumns(source.meaning).map((name) => new ColumnReader(name, source));
    this.keyColumns = this.columns.slice(0, source.meaning.key.length);
    if (isOwnConnector) this.expectDecimalsAsText();
  }

  useCatalog(catalog: Catalog): void {
    if (isDeepStrictEqual(catalog, this.catalog)) return;
    this.catalog = catalog;
    this.catalogUpdates++;
    for (const column of this.columns) column.useCatalog(catalog[column.name]);
  }

  /** Our own connector writes the topic, so a decimal of digits alone is no base64. */
  expectDecimalsAsText(): void {
    for (const { evidence } of this.columns) evidence.expectsText = true;
  }

  /** Rises whenever decoding the same message again might give a better result. */
  get knowledge(): number {
    return this.columns.reduce((sum, { evidence }) => sum + evidence.lessons, this.catalogUpdates);
  }

  /** A column of amounts that has arrived as a floating-point number. */
  get floatAmount(): string | undefined {
    return this.columns.find((column) => column.sawFloat)?.name;
  }

  /** Whether anything decoded since the last call deserves a fresh look at the catalog. */
  takeDoubt(): boolean {
    const isInDoubt = this.columns.some((column) => column.isInDoubt);
    for (const column of this.columns) column.isInDoubt = false;
    return isInDoubt;
  }

  isBareRow(payload: unknown): boolean {
    return isObject(payload) && this.columns.every((one) => one.valueIn(payload) !== undefined);
  }

  decode(
    event: Envelope,
    place: Place,
    wire: WireTypes | undefined,
    message: ReceivedMessage,
  ): LedgerInput[] | Stop {
    const { source } = this;
    const { op, before, after } = event;
    const { position, committedAt } = place;
    const at = { lsn: position?.lsn ?? 0n, xid: place.xid };
    const row = op === 'd' ? (before ?? keyPayload(message.key)) : after;
    const fields = row ? this.read(op === 'd' ? this.keyColumns : this.columns, row, wire, at) : {};
    const key = this.keyOf(fields);
    const unusable = (reason: Reason, detail: string): Unusable[] => [
      {
        action: 'unusable',
        sourceName: source.name,
        key: key ?? null,
        rejection: { reason, detail },
        message,
      },
    ];

    if (!/^[crudt]$/.test(op) || (op !== 't' && !row)) {
      return unusable(
        'not_a_change_event',
        `An event with op ${quoted(op)} holds no row to apply.`,
      );
    }
    if (!position)
      return unusable('position_missing', 'The event has no source.lsn to order it by.');
    const isStreamed = position.kind === 'streamed';
    const xid = isStreamed ? at.xid : null;

    if (op === 't' && isStreamed) {
      const { table = source.table.table } = event.source;
      if (source.topics === undefined || table === source.table.table) {
        return [{ action: 'truncate-table', source, position, xid, committedAt, message }];
      }
      const detail =
        'One partition of the table was truncated, and the event names no rows. Run: trueup reconcile --all --repair';
      return unusable('partition_truncated', detail);
    }

    const lost = op === 'd' || !row ? undefined : this.lostColumn(row);
    if (lost) return lost;
    if (key === undefined) {
      const detail = `The key (${source.meaning.key.join(', ')}) is absent, NULL or over ${MAX_ID_BYTES} bytes. Map the table's primary key.`;
      return unusable('key_unusable', detail);
    }

    const action = op === 'd' ? 'delete' : 'upsert';
    const change: RowVersion = { action, source, key, fields, position, xid, committedAt, message };
    if (op === 'c') change.isInsert = true;
    const former = op === 'u' ? before : keyPayload(message.formerKey);
    const formerKey = former && this.keyOf(this.read(this.keyColumns, former, wire, at));
    if (op === 'd' || !formerKey || formerKey === key) return [change];
    change.formerKey = formerKey;
    // Debezium splits a key change in two only where the key is the primary key.
    return op === 'u' ? [{ ...change, action: 'delete', key: formerKey }, change] : [change];
  }

  excerpt(event: Envelope, wire: WireTypes | undefined, message: Message): Excerpt {
    const { columns, keyColumns } = this;
    const { position, xid } = readPlace(event);
    const at = { lsn: position?.lsn ?? 0n, xid };
    const fields = event.after ? this.read(columns, event.after, wire, at) : {};
    const whole = { event, wire, key: keyPayload(message.key), fields };
    return { fields, write: (edited) => writeExcerpt(whole, columns, keyColumns, edited) };
  }

  private read(columns: ColumnReader[], row: JsonObject, wire: WireTypes | undefined, at: Moment) {
    const fields: Fields = {};
    for (const column of columns) {
      const value = column.valueIn(row);
      const text =
        value === undefined
          ? {
              reason: 'value_unavailable' as const,
              detail: `The event lacks ${column.name}. Check the connector's column.exclude.list, then run: trueup reconcile --all --repair`,
            }
          : column.read(value, column.typeIn(wire), at);
      if (text !== undefined) fields[column.name] = text;
    }
    return fields;
  }

  private keyOf(fields: Fields): string | undefined {
    const values = this.keyColumns.map(({ name }) => fields[name]);
    if (!values.every((value) => typeof value === 'string')) return undefined;
    const key = joinKey(values);
    return fitsIndex(key) ? key : undefined;
  }

  /** A column that the source still has is not lost: the event may be older than its mapping. */
  private lostColumn(row: JsonObject): Stop | undefined {
    const missing = this.columns.filter((column) => column.valueIn(row) === undefined);
    for (const column of missing) column.isInDoubt = true;
    const lost = missing.find(({ name }) => !Object.hasOwn(this.catalog, name));
    return (
      lost && {
        cause: 'column_lost',
        detail: `Events of ${this.source.name} lack the mapped column ${lost.name}. If it was renamed or dropped, correct the mapping and run: trueup restate. If it is back, run: trueup resync`,
      }
    );
  }
}
