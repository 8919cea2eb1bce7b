import type { LedgerInput } from '@trueup/decide';
import type { Rejection } from '@trueup/mapping';
import { type Envelope, type Place, readEnvelope, readPlace } from './envelope';
import { isObject, RoundedNumber } from './json';
import type { MessageParser } from './message-parser';
import type { ReceivedMessage, Stop, TableDecoder } from './table-decoder';

/** Finds the decoder for an event's table. A Kafka topic has one; a dump may mix many. */
export type Router = (event: Envelope | undefined) => TableDecoder | undefined;

export interface Decoded {
  inputs: LedgerInput[];
  /** Of every event, mapped or not. */
  places: Place[];
  /** Tombstones, heartbeats and transaction markers, which carry no row. */
  markers: number;
  /** Events by the name of their table, where no source maps it. */
  unmapped: Map<string, number>;
  /** The messages from this one on were left alone. */
  stop?: Stop & { message: ReceivedMessage };
}

const FLATTENED: Stop = {
  cause: 'events_flattened',
  detail:
    'The events are bare rows, with no position or no deletes. Remove the ExtractNewRecordState transform, or give it add.fields=op,source.lsn,source.sequence,source.txId,source.ts_ms,source.schema,source.table and delete.tombstone.handling.mode=rewrite. Then run: trueup resync',
};

/** Whatever the bytes are, each message gives changes, a rejection, a marker or a stop. */
export function decodeMessages(
  messages: readonly ReceivedMessage[],
  parser: MessageParser,
  route: Router,
): Decoded {
  const decoded: Decoded = { inputs: [], places: [], markers: 0, unmapped: new Map() };

  const reject = (message: ReceivedMessage, rejection: Rejection): void => {
    const sourceName = route(undefined)?.source.name ?? null;
    decoded.inputs.push({ action: 'unusable', sourceName, key: null, rejection, message });
  };

  const decodeOne = (message: ReceivedMessage, exactly: boolean): Stop | undefined => {
    const parsed = message.value?.length ? parser.parse(message.value, exactly) : { payload: null };
    if ('reason' in parsed) {
      reject(message, parsed);
      return;
    }
    const event = readEnvelope(parsed.payload);
    const table = route(event);
    if (!event || event.op === 'm') {
      if (event || isMarker(parsed.payload)) decoded.markers++;
      else if (table?.isBareRow(parsed.payload)) return FLATTENED;
      else reject(message, NOT_AN_EVENT);
      return;
    }

    const place = readPlace(event);
    const inputs = table?.decode(event, place, parsed.wire, message) ?? [];
    if ('cause' in inputs) return inputs;
    decoded.inputs.push(...inputs);
    decoded.places.push(place);
    if (!table) {
      const name = tableNameOf(event);
      decoded.unmapped.set(name, (decoded.unmapped.get(name) ?? 0) + 1);
    }
    return;
  };

  const decodeUnrounded = (message: ReceivedMessage): Stop | undefined => {
    for (const exactly of [false, true]) {
      try {
        return decodeOne(message, exactly);
      } catch (error) {
        if (!(error instanceof RoundedNumber)) throw error;
      }
    }
    reject(message, FLOAT_FOR_INTEGER);
    return;
  };

  for (const message of messages) {
    const stop = decodeUnrounded(message);
    if (stop) return { ...decoded, stop: { ...stop, message } };
  }
  return decoded;
}

const NOT_AN_EVENT: Rejection = {
  reason: 'not_a_change_event',
  detail: 'The message has no "op" and "source", so it is not a Debezium change event.',
};

const FLOAT_FOR_INTEGER: Rejection = {
  reason: 'message_unreadable',
  detail: "The message's Avro schema has a floating-point number where an exact one belongs.",
};

function isMarker(payload: unknown): boolean {
  if (!isObject(payload)) return payload === null;
  const isHeartbeat = 'ts_ms' in payload && Object.keys(payload).length === 1;
  return isHeartbeat || ('event_count' in payload && 'data_collections' in payload);
}

export function tableNameOf({ source: { schema, table } }: Envelope): string {
  return [schema, table].map((part) => (typeof part === 'string' ? part : '?')).join('.');
}
