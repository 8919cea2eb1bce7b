import { isUtf8 } from 'node:buffer';
import { MAX_ID_BYTES, type Rejection } from '@trueup/mapping';
import { isObject, type JsonObject, parseJson } from './json';
import { JsonReader, parseText } from './json-reader';
import { connectWireTypes, type WireTypes } from './wire-type';

export const MAX_MESSAGE_BYTES = 8 * 1024 * 1024;

export interface Parsed {
  payload: unknown;
  /** Absent where the message came without a schema. */
  wire?: WireTypes;
}

export interface AvroSchema {
  wire: WireTypes;
  decode(body: Buffer): unknown;
}

/** The schemas fetched so far, or why one is not to be had. */
export type AvroSchemas = (id: number) => AvroSchema | string;

const CONFLUENT_HEADER_BYTES = 5;

/** The schema id of a message in Confluent's wire format. JSON never starts with a zero byte. */
export function avroSchemaId(value: Buffer | null): number | undefined {
  return value?.[0] === 0 && value.length > CONFLUENT_HEADER_BYTES
    ? value.readInt32BE(1)
    : undefined;
}

const SCHEMA_START = '{"schema":';
const PAYLOAD_START = ',"payload":';
const CLOSING_BRACE = 0x7d;

const unreadable = (detail: string): Rejection => ({ reason: 'message_unreadable', detail });

/** Parses one topic's or one file's messages, finding the format of each. */
export class MessageParser {
  /** JSON with schemas repeats the same few kilobytes before every payload. */
  private lastSchema?: { prefix: Buffer; wire: WireTypes };
  private readonly json = new JsonReader();

  constructor(private readonly avroSchemas: AvroSchemas) {}

  parse(value: Buffer, exactly: boolean): Parsed | Rejection {
    if (value.length > MAX_MESSAGE_BYTES) {
      const detail = `The message is over ${MAX_MESSAGE_BYTES} bytes. Leave large columns out with the connector's column.exclude.list.`;
      return { reason: 'message_too_large', detail };
    }
    const schemaId = avroSchemaId(value);
    if (schemaId !== undefined) return this.parseAvro(schemaId, value);
    if (!isUtf8(value)) return unreadable('The message is neither UTF-8 JSON nor Avro.');
    return this.parseUnderLastSchema(value, exactly) ?? this.parseWhole(value, exactly);
  }

  private parseAvro(id: number, value: Buffer): Parsed | Rejection {
    const schema = this.avroSchemas(id);
    if (typeof schema === 'string') return { reason: 'schema_unknown', detail: schema };
    try {
      return { payload: schema.decode(value.subarray(CONFLUENT_HEADER_BYTES)), wire: schema.wire };
    } catch {
      return unreadable(`The message does not fit Avro schema ${id}. Check the registry's URL.`);
    }
  }

  private parseUnderLastSchema(value: Buffer, exactly: boolean): Parsed | undefined {
    if (!this.lastSchema || value.at(-1) !== CLOSING_BRACE) return undefined;
    const { prefix, wire } = this.lastSchema;
    if (!prefix.equals(value.subarray(0, prefix.length))) return undefined;
    const parsed = this.json.read(value, prefix.length, value.length - 1, exactly);
    return 'reason' in parsed ? undefined : { payload: parsed.payload, wire };
  }

  private parseWhole(value: Buffer, exactly: boolean): Parsed | Rejection {
    const parsed = this.json.read(value, 0, value.length, exactly);
    if ('reason' in parsed) return parsed;
    const whole = parsed.payload;
    if (!isObject(whole) || !('schema' in whole && 'payload' in whole)) return parsed;
    if (!isObject(whole.schema)) return { payload: whole.payload };

    const wire = connectWireTypes(whole.schema);
    const text = value.toString();
    const schemaEnd = text.indexOf(PAYLOAD_START);
    const schemaText = text.slice(SCHEMA_START.length, schemaEnd);
    if (text.startsWith(SCHEMA_START) && !('reason' in parseText(schemaText, false))) {
      const prefix = Buffer.from(text.slice(0, schemaEnd + PAYLOAD_START.length));
      this.lastSchema = { prefix, wire };
    }
    return { payload: whole.payload, wire };
  }
}

/** The columns of a JSON message key, which may come with a schema. */
export function keyPayload(key: Buffer | null | undefined): JsonObject | null {
  if (!key || key.length > 64 * MAX_ID_BYTES) return null;
  try {
    const parsed = parseJson(key.toString(), true);
    if (!isObject(parsed)) return null;
    return 'schema' in parsed && isObject(parsed.payload) ? parsed.payload : parsed;
  } catch {
    return null;
  }
}
