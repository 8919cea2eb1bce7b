import type { Message } from '@trueup/decide';
import { type Fields, NOT_NULL } from '@trueup/mapping';
import { type ColumnReader, TOAST_PLACEHOLDER } from './column-reader';
import type { Envelope } from './envelope';
import { type JsonObject, toJson } from './json';
import { connectSchema, type WireType, type WireTypes } from './wire-type';

/** The mapped part of a message, which is all that its dead letter may keep. */
export interface Excerpt {
  fields: Fields;
  /** The message anew, with these values in place of those of `fields` that differ. */
  write(edited: Fields): Pick<Message, 'key' | 'value'>;
}

/** A message that can give its excerpt. Few are asked to, so it is parsed again then. */
export interface ExcerptedMessage extends Message {
  excerptOf?: (message: Message) => Excerpt | undefined;
}

const OF_SOURCE = ['schema', 'table', 'lsn', 'sequence', 'snapshot', 'txId', 'ts_ms'];

interface WholeEvent {
  event: Envelope;
  wire: WireTypes | undefined;
  key: JsonObject | null;
  fields: Fields;
}

/** As JSON whatever it came in, with values still encoded, so that other hints can read them. */
export function writeExcerpt(
  { event, wire, key, fields }: WholeEvent,
  columns: ColumnReader[],
  keyColumns: ColumnReader[],
  edited: Fields,
): Pick<Message, 'key' | 'value'> {
  const types = new Map<string, WireType>();
  const keptValue = (column: ColumnReader, value: unknown) => {
    const { name, role } = column;
    if (role === 'filter') return value === null || value === TOAST_PLACEHOLDER ? value : NOT_NULL;
    const isEdited = edited[name] !== fields[name];
    const type = isEdited ? ({ kind: 'plain' } as const) : column.typeIn(wire);
    if (type) types.set(name, type);
    if (!isEdited) return value;
    return typeof edited[name] === 'string' ? edited[name] : TOAST_PLACEHOLDER;
  };
  const pick = (row: JsonObject | null, wanted: ColumnReader[]) =>
    row &&
    Object.fromEntries(
      wanted.flatMap((column) => {
        const value = column.valueIn(row);
        return value === undefined ? [] : [[column.name, keptValue(column, value)]];
      }),
    );

  const payload = {
    op: event.op,
    before: pick(event.before, keyColumns),
    after: pick(event.after, columns),
    source: Object.fromEntries(
      Object.entries(event.source).filter(([name]) => OF_SOURCE.includes(name)),
    ),
  };
  const value = types.size > 0 ? { schema: connectSchema(types), payload } : payload;
  return {
    key: key && Buffer.from(toJson(pick(key, keyColumns))),
    value: Buffer.from(toJson(value)),
  };
}
